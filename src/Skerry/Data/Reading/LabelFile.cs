namespace Skerry.Data;

/// <summary>Reads known classes from a file of their own.</summary>
internal static class LabelFile
{
    public static Annotation Read(string path, Table table) => Read(path, table.SampleIds);

    public static Annotation Read(string path, IReadOnlyList<string> sampleIds)
    {
        using var stream = File.OpenRead(path);
        var rows = TableReader.Rows(stream);
        var labels = rows.Skip(1).ToDictionary(row => row[0], row => row[1] is "" or "NA" ? null : row[1]);
        return new Annotation(rows[0][1], [.. sampleIds.Select(labels.GetValueOrDefault)]);
    }
}
