using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Skerry.Reading;

/// <summary>A list or matrix of numbers in an HDF5 file. Each block opens the file anew, so that threads share nothing.</summary>
internal sealed class Hdf5Numbers : NumberArray
{
    /// <summary>The library makes a new array for every chunk. Left alone, those would pile up to the size of the table.</summary>
    private const long BytesBetweenCollections = 32 << 20;

    private readonly MatrixRequest request;
    private readonly string path;
    private readonly int rowLength;
    private readonly int size;
    private readonly bool isChunked;
    private long chunkBytes;

    private Hdf5Numbers(MatrixRequest request, string path, NativeDataset dataset, NumberKind kind)
        : base((int)Hdf5File.Product(dataset.Space.Dimensions), kind, dataset.Type.Size)
    {
        this.request = request;
        this.path = path;
        size = dataset.Type.Size;
        Shape = Array.ConvertAll(dataset.Space.Dimensions, long.CreateSaturating);
        rowLength = Shape is [_, var columns] ? (int)Math.Clamp(columns, 1, int.MaxValue) : 1;
        isChunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;

        // A block is whole rows of whole chunks, so that no chunk is unpacked twice.
        var band = Math.Max(1, isChunked ? (double)Hdf5File.ChunkShape(dataset)[0] : 1) * rowLength;
        BlockLength = (int)Math.Clamp(Math.Ceiling(UsualBlockLength / band) * band, 1, Math.Max(1, Length));
    }

    public long[] Shape { get; }

    protected override int BlockLength { get; }

    public static Hdf5Numbers Of(Hdf5File file, string path, int rank)
    {
        var dataset = file.Dataset(path);
        if (dataset.Space.Rank != rank)
        {
            throw Hdf5File.Damaged(path, rank == 1 ? "is not a list" : "is not a matrix");
        }

        if (Hdf5File.Product(dataset.Space.Dimensions) > Limits.Cells)
        {
            throw Limits.Exceeded(path, Limits.Cells, "stored value");
        }

        var kind = dataset.Type.Class switch
        {
            H5DataTypeClass.FloatingPoint => NumberKind.Floating,
            H5DataTypeClass.FixedPoint => dataset.Type.FixedPoint.IsSigned ? NumberKind.Signed : NumberKind.Unsigned,

            // This is how truth values are stored.
            H5DataTypeClass.Enumerated => NumberKind.Unsigned,
            _ => throw SkerryException.Input($"{path} does not hold numbers."),
        };
        return new Hdf5Numbers(file.Request, path, dataset, kind);
    }

    protected override void Read<TStored>(int start, Span<TStored> destination)
    {
        var firstRow = (ulong)(start / rowLength);
        var rows = (ulong)(destination.Length / rowLength);
        var selection = Shape.Length == 1
            ? new HyperslabSelection(firstRow, rows)
            : new HyperslabSelection(rank: 2, starts: [firstRow, 0], blocks: [rows, (ulong)rowLength]);
        using (var file = new Hdf5File(request))
        {
            file.Read(path, selection, destination);
        }

        var bytes = isChunked ? (long)destination.Length * size : 0;
        var total = Interlocked.Add(ref chunkBytes, bytes);
        if (total / BytesBetweenCollections != (total - bytes) / BytesBetweenCollections)
        {
            GC.Collect();
        }
    }
}
