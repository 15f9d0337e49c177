using System.Globalization;

namespace Skerry.Bench;

/// <summary>
/// Reads a large text table beside pandas. The peak is that of a whole <c>skerry inspect</c> process, runtime included,
/// and so are the seconds beside it.
/// </summary>
internal sealed class ReadingSuite : ISuite
{
    private const int Samples = 1_000;
    private const int Variables = 20_000;

    public string Name => "reading";

    public string Description => "a 1,000 x 20,000 text table against pandas' read_csv";

    public bool IsDefault => true;

    public void Run()
    {
        Measure.Header("samples in", "file MB", "Skerry s", "pandas s", "pandas / Skerry", "skerry inspect s", "peak MB", "peak / matrix");
        var file = Path.GetTempFileName();
        try
        {
            foreach (var samplesIn in Enum.GetValues<SamplesIn>())
            {
                Write(file, samplesIn);
                Compare(file, samplesIn);
            }
        }
        finally
        {
            File.Delete(file);
        }
    }

    private static void Compare(string file, SamplesIn samplesIn)
    {
        Table? table = null;
        var seconds = Measure.Seconds(() => table = TableReader.Read(file), runs: 2);
        var peer = Enumerable.Range(0, 2)
            .Select(_ => External.Output(External.Python, External.PeerScript("read_csv.py"), file)?.Trim().Split(' '))
            .OfType<string[]>()
            .Select(words => Array.ConvertAll(words, word => double.Parse(word, CultureInfo.InvariantCulture)))
            .MinBy(figures => figures[0]);
        if (table!.SampleCount != Samples || (peer is not null && Math.Abs(peer[1] - table.Cells.Sum()) > 1e-6))
        {
            throw new InvalidOperationException("Skerry and pandas read different tables.");
        }

        var process = External.Footprint(External.Skerry, "inspect", file);
        if (peer is not null)
        {
            Measure.Headline("reading", $"1,000 x 20,000, samples in {Reading.Orientation.Word(samplesIn)}: against pandas",
                peer[0] / seconds, 1);
        }

        static string Figure(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? "not run";
        Measure.Row(
            Reading.Orientation.Word(samplesIn),
            Figure(new FileInfo(file).Length / 1e6, "0"),
            Figure(seconds, "0.00"),
            Figure(peer?[0], "0.00"),
            Figure(peer?[0] / seconds, "0.0"),
            Figure(process?.Seconds, "0.00"),
            Figure(process?.Megabytes, "0"),
            Figure(process?.Megabytes / (Samples * Variables * sizeof(double) / 1e6), "0.00"));
    }

    /// <summary>Centred values of six significant digits, drawn from a pool because formatting them all would take longest.</summary>
    private static void Write(string file, SamplesIn samplesIn)
    {
        var random = new Random(1);
        var pool = Enumerable.Range(0, 1 << 14).Select(_ => Text.Invariant($",{(6 * random.NextDouble()) - 3:G6}")).ToArray();
        var (rows, rowStem, columns, columnStem) = samplesIn == SamplesIn.Rows
            ? (Samples, "s", Variables, "g")
            : (Variables, "g", Samples, "s");
        using var writer = new StreamWriter(file);
        writer.WriteLine(string.Concat(Enumerable.Range(1, columns).Select(j => Text.Invariant($",{columnStem}{j}")).Prepend("id")));
        for (var i = 1; i <= rows; i++)
        {
            writer.Write(Text.Invariant($"{rowStem}{i}"));
            writer.WriteLine(string.Concat(random.GetItems<string>(pool, columns)));
        }
    }
}
