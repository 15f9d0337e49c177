using Skerry.Results;

namespace Skerry.Runs;

/// <summary>
/// The prepared table, which a run folder keeps so that it can be reported on, resumed and combined without the input. A run on
/// single-precision components never holds that table whole. It keeps an <see cref="Excerpt"/> for the report, and goes on from its
/// <see cref="SourceFile"/>.
/// </summary>
internal static class DataFile
{
    public const string Name = "state/data.bin";
    public const string ExcerptName = "state/excerpt.bin";

    private const string Tag = "SKERRYDT";
    private const string ExcerptTag = "SKERRYEX";

    public static Output Of(Table table) => new(Name, stream => SealedFile.Write(stream, Tag, writer =>
    {
        TableFrame.Write(writer, table);
        writer.WriteArray(table.Cells);
        TableFrame.WriteSymbols(writer, table);
    }));

    public static Output Of(ClusteringResult result) => result.Excerpt is not { } excerpt
        ? Of(result.Data)
        : new(ExcerptName, stream => SealedFile.Write(stream, ExcerptTag, writer =>
        {
            TableFrame.Write(writer, result.Data);
            writer.WriteArray(excerpt.Kept);
            writer.WriteArray(excerpt.Values);
            TableFrame.WriteSymbols(writer, result.Data);
        }));

    public static Table Read(string folder) => SealedFile.Read(Path.Combine(folder, Name), Tag, reader =>
    {
        var frame = TableFrame.Read(reader);
        return frame.Around(new DoubleCells(reader.ReadArray<double>(), frame.Ids.Length, frame.Variables.Length), reader);
    });

    public static Table ReadExcerpt(string folder) => SealedFile.Read(Path.Combine(folder, ExcerptName), ExcerptTag, reader =>
    {
        var frame = TableFrame.Read(reader);
        var excerpt = new Excerpt(reader.ReadArray<int>(), reader.ReadArray<float>(), frame.Ids.Length, frame.Variables.Length);
        return frame.Around(excerpt, reader);
    });
}
