using System.IO.Compression;
using System.Text;
using Skerry.Results;

namespace Skerry.Runs;

/// <summary>One file of a run folder, not yet written.</summary>
/// <param name="Path">Relative to the folder, with forward slashes.</param>
/// <param name="Write">Writes its bytes.</param>
internal sealed record Output(string Path, Action<Stream> Write)
{
    public static IEnumerable<Output> Of(ResultFile file) => file switch
    {
        ResultTable table => [Table(table.Path, table.Rows, table.Columns)],
        ResultText text => [Plain(text.Path, text.Content)],
        ResultDraws draws => new DrawWriter(draws).Outputs,
        _ => throw new ArgumentException($"{file.Path} is of no known kind.", nameof(file)),
    };

    public static Output Table(string path, int rows, IEnumerable<Column> columns) =>
        new(path, stream => Csv.Write(stream, rows, [.. columns]));

    public static Output Plain(string path, string text) => new(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static Output Tree(string path, object value, bool indented = true) => new(path, stream => Json.Write(value, stream, indented));

    public Output Zipped() => new(Path, stream =>
    {
        using var zip = new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true);
        Write(zip);
    });
}
