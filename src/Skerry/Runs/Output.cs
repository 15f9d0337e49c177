using System.IO.Compression;
using System.Text;
using Skerry.Kernels;
using Skerry.Results;

namespace Skerry.Runs;

/// <summary>One file of a run folder, not yet written.</summary>
/// <param name="Path">Relative to the folder, with forward slashes.</param>
/// <param name="Write">Writes its bytes.</param>
internal sealed record Output(string Path, Action<Stream> Write)
{
    /// <summary>A table of more cells than this is worth all the threads.</summary>
    private const int FewestCellsShared = 200_000;

    /// <summary>For a large table, the same file written by a pool's threads together; otherwise null.</summary>
    public Func<WorkerPool, Output>? Shared { get; private init; }

    public static IEnumerable<Output> Of(ResultFile file) => file switch
    {
        ResultTable table => [Table(table.Path, table.Rows, table.Columns)],
        ResultText text => [Plain(text.Path, text.Content)],
        ResampledPartitions resamples => [ResamplesFile.Of(resamples)],
        ResultDraws draws => new DrawWriter(draws).Outputs,
        _ => throw new ArgumentException($"{file.Path} is of no known kind.", nameof(file)),
    };

    public static Output Table(string path, int rows, IEnumerable<Column> columns) =>
        Table(path, rows, [.. columns], pool: null);

    public static Output Plain(string path, string text) => new(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static Output Tree(string path, object value, bool indented = true) => new(path, stream => Json.Write(value, stream, indented));

    public Output Zipped() => new(Path, stream =>
    {
        using var zip = new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true);
        Write(zip);
    });

    private static Output Table(string path, int rows, Column[] columns, WorkerPool? pool) =>
        new(path, stream => Csv.Write(stream, rows, columns, pool))
        {
            Shared = (long)rows * columns.Length > FewestCellsShared ? threads => Table(path, rows, columns, threads) : null,
        };
}
