using PureHDF;

namespace Skerry.Reading;

/// <summary>The data frames of an h5ad file, obs and var, in each layout that AnnData has used.</summary>
internal sealed class AnnDataFrames(Hdf5File file)
{
    /// <param name="path">The frame.</param>
    /// <param name="isWanted">Which columns to read beside the index.</param>
    public Axis Read(string path, Func<string, bool> isWanted) =>
        file.IsGroup(path) ? ReadGroup(path, isWanted) : ReadRecords(path, isWanted);

    /// <summary>A code of -1 is missing.</summary>
    private static string?[] Decode(IEnumerable<int> codes, string?[] categories, string path) =>
    [
        .. codes.Select(code => code == -1 ? null
            : (uint)code < categories.Length ? categories[code]
            : throw Hdf5File.Damaged(path, "has a code that is not one of its categories")),
    ];

    /// <summary>Older versions write a missing word as "nan".</summary>
    private static Annotation Labels(string name, string?[] values) =>
        new(name, Array.ConvertAll(values, value => value is null or "" or "nan" ? null : value));

    /// <summary>From version 0.7: a group with an element for each column.</summary>
    private Axis ReadGroup(string path, Func<string, bool> isWanted)
    {
        var index = file.TextAttribute(path, "_index") is [var given] ? given : throw Hdf5File.Damaged(path, "does not name its index");
        var names = Column(path, index) ?? throw Hdf5File.Damaged($"{path}/{index}", "is not a list of names");
        var columns = new List<Annotation>();
        var unread = new List<string>();
        foreach (var name in (file.TextAttribute(path, "column-order") ?? []).Where(name => name != index && isWanted(name)))
        {
            if (Column(path, name) is { } values)
            {
                columns.Add(Labels(name, values));
            }
            else
            {
                unread.Add(name);
            }
        }

        if (unread.Count > 0)
        {
            file.Request.Log.Warn($"Columns of {path} that are not plain lists were left out: {Text.List(unread, 12)}.");
        }

        return new Axis(Array.ConvertAll(names, name => name ?? ""), columns);
    }

    private string?[]? Column(string frame, string name)
    {
        var path = $"{frame}/{name}";
        if (file.IsGroup(path) && file.Has($"{path}/codes"))
        {
            return Categorical($"{path}/codes", $"{path}/categories");
        }

        // Version 0.7 keeps the categories of all columns together.
        var shared = $"{frame}/__categories";
        return file.Has(shared) && file.Has($"{shared}/{name}") ? Categorical(path, $"{shared}/{name}") : List(path);
    }

    private string?[] Categorical(string codes, string categories) =>
        Decode(file.Numbers(codes).ReadIndices(1), List(categories) ?? throw Hdf5File.Damaged(categories, "is not a list"), codes);

    /// <summary>A plain list, or one with a mask that marks what is missing. Null for anything else.</summary>
    private string?[]? List(string path)
    {
        if (!file.IsGroup(path))
        {
            return file.Dataset(path) is { Space.Rank: 1, Type.Class: not H5DataTypeClass.Compound } ? file.Texts(path) : null;
        }

        if (!file.Has($"{path}/values") || !file.Has($"{path}/mask"))
        {
            return null;
        }

        var values = file.Texts($"{path}/values");
        var mask = file.Numbers($"{path}/mask").ReadIndices(1);
        if (mask.Length != values.Length)
        {
            throw Hdf5File.Damaged(path, "has a mask of another length than its values");
        }

        return [.. values.Select((value, k) => mask[k] == 0 ? value : null)];
    }

    /// <summary>Before version 0.7: one array of records, with the index first and the categories under uns.</summary>
    private Axis ReadRecords(string path, Func<string, bool> isWanted)
    {
        var dataset = file.Dataset(path);
        if (dataset is not { Type.Class: H5DataTypeClass.Compound, Space.Dimensions: [var length] } || dataset.Type.Compound.Members is [])
        {
            throw Hdf5File.Damaged(path, "is not a data frame");
        }

        var members = dataset.Type.Compound.Members;
        Limits.RequireSize((long)length, members.Length);
        var records = file.Read<Dictionary<string, object?>[]>(path);
        string?[] Values(CompoundMember member)
        {
            var categories = $"uns/{member.Name}_categories";
            return member.Type.Class == H5DataTypeClass.FixedPoint && file.IsGroup("uns") && file.Has(categories)
                ? Decode(records.Select(record => Convert.ToInt32(record[member.Name], null)), file.Texts(categories), path)
                : Array.ConvertAll(records, record => Hdf5File.Spell(record[member.Name]));
        }

        var wanted = members.Skip(1).Where(member => member.Type.Class != H5DataTypeClass.Array && isWanted(member.Name));
        return new Axis(
            Array.ConvertAll(Values(members[0]), name => name ?? ""), [.. wanted.Select(member => Labels(member.Name, Values(member)))]);
    }
}
