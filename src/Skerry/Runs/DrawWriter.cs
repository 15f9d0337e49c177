using System.Buffers;
using System.Text;
using Skerry.Results;

namespace Skerry.Runs;

/// <summary>
/// Writes each chain as CmdStan would, and all chains as one table with no comments. Turning numbers into text takes most of the time,
/// so a number is turned once, although a covariance has it twice and it stands in two files.
/// </summary>
internal sealed class DrawWriter
{
    /// <summary>With more numbers than this, the text is made again for the second file and not kept in memory.</summary>
    private const long MostKeptNumbers = 10_000_000;

    /// <summary>Stan's readers ask for these lines. The real times would make equal runs differ, and are in run.json.</summary>
    private const string Closing = "#\n#  Elapsed Time: 0 seconds (Warm-up)\n#                0 seconds (Sampling)\n"
        + "#                0 seconds (Total)\n#\n";

    private readonly ResultDraws draws;
    private readonly Lazy<List<StanColumn>> columns;
    private readonly Lazy<bool[]> isWhole;
    private readonly Lazy<List<byte[]>>[]? keptLines;

    public DrawWriter(ResultDraws draws)
    {
        this.draws = draws;
        columns = new(() => StanColumn.Arrange(draws.Quantities.Select(quantity => quantity.Name)));
        isWhole = new(() => [.. draws.Quantities.Select(quantity => IsWhole(quantity.Name, quantity.Of))]);
        var numbers = draws.Chains.Sum(chain => (long)chain.Draws.Count) * draws.Quantities.Count;
        keptLines = numbers > MostKeptNumbers ? null : [.. draws.Chains.Select(chain => new Lazy<List<byte[]>>(() => [.. Format(chain)]))];
    }

    public IEnumerable<Output> Outputs => draws.Chains
        .Select((chain, place) => new Output(Text.Invariant($"{draws.Path}/chain-{chain.Number}.csv"), stream => WriteChain(stream, place)))
        .Append(new Output($"{draws.Path}/all.csv", WriteAll));

    private static void Write(Stream stream, string text) => stream.Write(Encoding.UTF8.GetBytes(text));

    /// <summary>Counts and switches are written without a decimal point, and a weight with one even if it is always 1.</summary>
    private bool IsWhole(string name, Func<Draw, double> of) => name.Split('.')[0] is not ("lp__" or "weight" or "p")
        && draws.Chains.All(chain => chain.Draws.All(draw => double.IsInteger(of(draw))));

    private void WriteChain(Stream stream, int place)
    {
        Write(stream, Opening(draws.Chains[place]) + string.Join(',', columns.Value.Select(column => column.StanName)) + "\n");
        foreach (var line in Lines(place))
        {
            stream.Write(line);
        }

        Write(stream, Closing);
    }

    private void WriteAll(Stream stream)
    {
        Write(stream, $".chain,.iteration,{string.Join(',', columns.Value.Select(column => column.Name))}\n");
        foreach (var (place, chain) in draws.Chains.Index())
        {
            foreach (var (draw, line) in Lines(place).Index())
            {
                Write(stream, Text.Invariant($"{chain.Number},{draw + 1},"));
                stream.Write(line);
            }
        }
    }

    /// <summary>
    /// The settings, in the words of the CmdStan release named. Of its algorithms, only fixed_param has no step size to report.
    /// </summary>
    private string Opening(Chain chain) => Text.Invariant($"""
        # Written by Skerry in the format of CmdStan. Its own sampler made the draws, and run.json has the times.
        # stan_version_major = 2
        # stan_version_minor = 32
        # stan_version_patch = 0
        # model = skerry_{draws.Model}
        # method = sample
        #   sample
        #     num_samples = {(long)chain.Draws.Count * chain.Thin}
        #     num_warmup = {draws.Options.BurnIn ?? 0}
        #     save_warmup = 0
        #     thin = {chain.Thin}
        #     algorithm = fixed_param
        # id = {chain.Number}
        # random
        #   seed = {draws.Options.Seed}
        # output
        #   file = chain-{chain.Number}.csv

        """).ReplaceLineEndings("\n");

    private IEnumerable<byte[]> Lines(int place) => keptLines?[place].Value ?? Format(draws.Chains[place]);

    private IEnumerable<byte[]> Format(Chain chain)
    {
        var quantities = draws.Quantities.Select(quantity => quantity.Of).ToArray();
        var sources = columns.Value.ConvertAll(column => column.Source).ToArray();
        var line = new ArrayBufferWriter<byte>();
        var places = new (int Start, int Length)[quantities.Length];
        foreach (var draw in chain.Draws)
        {
            line.ResetWrittenCount();
            Array.Clear(places);
            foreach (var source in sources)
            {
                var text = line.GetSpan(CsvNumber.LongestText + 1);
                var length = 1;
                if (source == StanColumn.Filler)
                {
                    text[0] = (byte)'0';
                }
                else if (places[source].Length > 0)
                {
                    length = places[source].Length;
                    line.WrittenSpan.Slice(places[source].Start, length).CopyTo(text);
                }
                else
                {
                    length = CsvNumber.Write(quantities[source](draw), isWhole.Value[source], text);
                    places[source] = (line.WrittenCount, length);
                }

                text[length] = (byte)',';
                line.Advance(length + 1);
            }

            var bytes = line.WrittenSpan.ToArray();
            bytes[^1] = (byte)'\n';
            yield return bytes;
        }
    }
}
