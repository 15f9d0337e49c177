using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Skerry.Reading;

/// <summary>An open HDF5 file. Parts are known by their paths, and every size that it states is checked before it is believed.</summary>
internal sealed class Hdf5File : IDisposable
{
    private readonly Hdf5Stream stream;
    private readonly NativeFile root;

    public Hdf5File(MatrixRequest request)
    {
        Request = request;
        stream = new Hdf5Stream(request.Path, request.Cancellation);
        try
        {
            root = H5File.Open(stream, leaveOpen: true);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public MatrixRequest Request { get; }

    public static MatrixFile Read(MatrixRequest request) => GuardedFile.Blaming("HDF5", () =>
    {
        Hdf5Filters.Register();
        using var file = new Hdf5File(request);
        return AnnDataFile.IsOne(file) ? new AnnDataFile(file).Read()
            : TenXFile.FindMatrix(file) is { } group ? TenXFile.Read(file, group)
            : throw SkerryException.Input("This HDF5 file is neither h5ad nor a 10x matrix. It holds: "
                + $"{Text.List(file.Children(""), 12)}. Save the table as h5ad or CSV.");
    });

    public bool Has(string path) => Allowed().LinkExists(path);

    public bool IsGroup(string path) => Has(path) && Get(path) is IH5Group;

    public List<string> Children(string path) =>
        [.. (path.Length == 0 ? Allowed() : Get(path) as IH5Group)?.Children().Select(child => child.Name).Order(StringComparer.Ordinal)
            ?? Enumerable.Empty<string>()];

    /// <summary>An attribute that holds text; null if there is none. An empty list is stored as one of numbers.</summary>
    public string[]? TextAttribute(string path, string name) =>
        Attribute(path, name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } attribute
            ? attribute.Read<string[]>()
            : null;

    public long[]? WholeAttribute(string path, string name) => Attribute(path, name) is { Type.Class: H5DataTypeClass.FixedPoint } attribute
        ? attribute.Type.Size == sizeof(long) ? attribute.Read<long[]>() : Array.ConvertAll(attribute.Read<int[]>(), number => (long)number)
        : null;

    public NativeDataset Dataset(string path)
    {
        var dataset = Get(path) as NativeDataset ?? throw Damaged(path, "is not an array");
        var isChunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        var mostBytes = isChunked ? Limits.MostUnpackedBytes(stream.Length) : stream.Length;
        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
        {
            throw SkerryException.Input($"{path} is a virtual array, whose numbers are in other files. Save it as an ordinary one.");
        }

        if (Product(dataset.Space.Dimensions) * dataset.Type.Size > mostBytes
            || (isChunked && Product(ChunkShape(dataset)) * dataset.Type.Size > mostBytes))
        {
            throw Damaged(path, "is larger than the file can hold");
        }

        stream.Allow((long)Math.Min(Product(dataset.Space.Dimensions), Limits.RowsOrColumns));
        return dataset;
    }

    /// <summary>A whole list of words or records.</summary>
    public T Read<T>(string path)
    {
        var dataset = Dataset(path);
        return dataset.Read<T>(Access(dataset));
    }

    public void Read<T>(string path, Selection selection, Span<T> destination)
    {
        var dataset = Dataset(path);
        var readsBefore = stream.DataReads;
        dataset.Read(Access(dataset), destination, selection);
        if (dataset.Layout.Class == H5DataLayoutClass.Contiguous && stream.DataReads == readsBefore)
        {
            throw Damaged(path, "was never written");
        }
    }

    public Hdf5Numbers Numbers(string path, int rank = 1) => Hdf5Numbers.Of(this, path, rank);

    /// <summary>A list of words, numbers or truth values, each as text; null for NaN.</summary>
    public string?[] Texts(string path)
    {
        var dataset = Dataset(path);
        Limits.RequireSides(dataset.Space.Dimensions is [var length] ? (long)length : throw Damaged(path, "is not a list"), 1);
        if (length == 0)
        {
            return [];
        }

        var type = dataset.Type;
        return type.Class switch
        {
            H5DataTypeClass.String or H5DataTypeClass.VariableLength => Read<string?[]>(path),
            H5DataTypeClass.Enumerated => Array.ConvertAll(Numbers(path).ReadIndices(1), flag => flag == 0 ? "False" : "True"),
            H5DataTypeClass.FixedPoint => Array.ConvertAll(Numbers(path).ReadAll<long>(1).Values, number => Spell(number)),
            _ when type.Size <= sizeof(float) => Array.ConvertAll(Numbers(path).ReadAll<float>(1).Values, number => Spell(number)),
            _ => Array.ConvertAll(Numbers(path).ReadAll<double>(1).Values, number => Spell(number)),
        };
    }

    public string[] Names(string path) => Array.ConvertAll(Texts(path), name => name ?? "");

    public static string? Spell(object? value) => value is null or float.NaN or double.NaN ? null : Text.Invariant($"{value}");

    /// <summary>The sides of a chunk. Some layouts list the size of an element after them.</summary>
    public static ulong[] ChunkShape(NativeDataset dataset) => dataset.Layout.Chunks[..dataset.Space.Rank];

    public static double Product(ulong[] sides) => sides.Aggregate(1.0, (product, side) => product * side);

    public static SkerryException Damaged(string path, string complaint) =>
        SkerryException.Input($"The file is truncated or damaged: {path} {complaint}.");

    public void Dispose()
    {
        root.Dispose();
        stream.Dispose();
    }

    private H5DatasetAccess Access(NativeDataset dataset) => new(ChunkCache: new ChunkBand(stream, dataset));

    private NativeFile Allowed()
    {
        stream.Allow(0);
        return root;
    }

    private IH5Object Get(string path) => Has(path) ? root.Get(path) : throw Damaged(path, "is missing");

    private IH5Attribute? Attribute(string path, string name)
    {
        var owner = Get(path);
        var attribute = owner.AttributeExists(name) ? owner.Attribute(name) : null;
        return attribute is null || Product(attribute.Space.Dimensions) * attribute.Type.Size <= stream.Length
            ? attribute
            : throw Damaged(path, "has an attribute that is larger than the file");
    }
}
