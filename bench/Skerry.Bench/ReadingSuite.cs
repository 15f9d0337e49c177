using System.Globalization;
using System.IO.Compression;
using Skerry.Reading;

namespace Skerry.Bench;

/// <summary>
/// Reads large text tables beside pandas. The peak is that of a whole <c>skerry inspect</c> process, runtime included,
/// and so are the seconds beside it.
/// </summary>
internal sealed class ReadingSuite : ISuite
{
    private const int Samples = 1_000;
    private const int Variables = 20_000;

    private static readonly Work[] Works =
    [
        new("six digits, samples in rows", SamplesIn.Rows, random => Text.Invariant($"{(6 * random.NextDouble()) - 3:G6}")),
        new("four decimals, samples in columns", SamplesIn.Columns, random => Text.Invariant($"{4 + (8 * random.NextDouble()):F4}")),
        new("fifteen digits, samples in columns", SamplesIn.Columns, random => Text.Invariant($"{4 + (8 * random.NextDouble()):G15}")),
        new("counts, 70% zeros", SamplesIn.Rows, random => Count(random, 0.3)),
        new("counts, 92% zeros, gzipped", SamplesIn.Columns, random => Count(random, 0.08), IsGzipped: true),
    ];

    public string Name => "reading";

    public string Description => "1,000 x 20,000 text tables against pandas' read_csv";

    public bool IsDefault => true;

    public void Run()
    {
        Measure.Header("values", "file MB", "Skerry s", "one thread s", "pandas s", "pandas / Skerry", "skerry inspect s", "peak MB");
        var folder = Directory.CreateTempSubdirectory("skerry-reading-");
        try
        {
            foreach (var work in Works)
            {
                var file = Path.Combine(folder.FullName, work.IsGzipped ? "table.csv.gz" : "table.csv");
                Write(file, work);
                Compare(file, work);
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Geometric, so that the given share is above zero.</summary>
    private static string Count(Random random, double aboveZero) =>
        Text.Invariant($"{(int)(Math.Log(1 - random.NextDouble()) / Math.Log(aboveZero))}");

    private static void Compare(string file, Work work)
    {
        Table? table = null;
        var seconds = Measure.Seconds(() => table = TableReader.Read(file));
        var oneThread = Measure.Seconds(() => TableReader.Read(file, new ReadOptions { Tuning = new ReadTuning { Threads = 1 } }), runs: 2);
        var words = External.Output(External.Python, External.PeerScript("read_csv.py"), file)?.Trim().Split(' ');
        var peer = words is null ? null : Array.ConvertAll(words, word => double.Parse(word, CultureInfo.InvariantCulture));

        // Single precision moves each value by up to 2^-24 of its size.
        var summary = new TableSummary(table!);
        var allowed = table!.Store.Count * Math.Max(-summary.Least, summary.Most) / (1 << 24);
        if (table.SampleCount != Samples || (peer is not null && Math.Abs(peer[1] - summary.Sum) > allowed))
        {
            throw new InvalidOperationException("Skerry and pandas read different tables.");
        }

        var process = External.Footprint(External.Skerry, "inspect", file);
        if (peer is not null)
        {
            Measure.Headline("reading", $"1,000 x 20,000, {work.Name}: against pandas", peer[0] / seconds, 1);
        }

        static string Figure(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? "not run";
        Measure.Row(
            work.Name,
            Figure(new FileInfo(file).Length / 1e6, "0"),
            Figure(seconds, "0.00"),
            Figure(oneThread, "0.00"),
            Figure(peer?[0], "0.00"),
            Figure(peer?[0] / seconds, "0.0"),
            Figure(process?.Seconds, "0.00"),
            Figure(process?.Megabytes, "0"));
    }

    /// <summary>The values are drawn from a pool, because formatting them all would take longest.</summary>
    private static void Write(string file, Work work)
    {
        var random = new Random(1);
        var pool = Enumerable.Range(0, 1 << 14).Select(_ => "," + work.Value(random)).ToArray();
        var (rows, rowStem, columns, columnStem) = work.SamplesIn == SamplesIn.Rows
            ? (Samples, "s", Variables, "g")
            : (Variables, "g", Samples, "s");
        using var stream = File.Create(file);
        using var writer = new StreamWriter(work.IsGzipped ? new GZipStream(stream, CompressionLevel.Optimal) : stream);
        var corner = work.SamplesIn == SamplesIn.Rows ? "sample_id" : "gene_id";
        writer.WriteLine(string.Concat(Enumerable.Range(1, columns).Select(j => Text.Invariant($",{columnStem}{j}")).Prepend(corner)));
        for (var i = 1; i <= rows; i++)
        {
            writer.Write(Text.Invariant($"{rowStem}{i}"));
            writer.WriteLine(string.Concat(random.GetItems<string>(pool, columns)));
        }
    }

    private sealed record Work(string Name, SamplesIn SamplesIn, Func<Random, string> Value, bool IsGzipped = false);
}
