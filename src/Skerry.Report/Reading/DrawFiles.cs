using Skerry.Runs;

namespace Skerry.Report;

/// <summary>Reads a few columns and rows of the draws files, which can be 100,000 columns wide, without splitting the rest.</summary>
internal sealed class DrawFiles(RunView run)
{
    private const string AllocationsFile = "draws/allocations.csv";

    private readonly JsonView sampling = run.Summary["sampling"];

    /// <summary>The chains' numbers.</summary>
    public double[] Chains => sampling["chains"].Numbers;

    public int PerChain => (int)sampling["draws_per_chain"].Number;

    /// <summary>How many partitions are stored, over all chains.</summary>
    public int Partitions => (int)sampling["allocations_per_chain"].Number * Chains.Length;

    /// <summary>The step between draws that leaves at most <paramref name="most"/> of them.</summary>
    public static int Stride(int count, int most) => Math.Max((count + most - 1) / most, 1);

    public bool Has(string quantity) => Header(ChainFile(Chains[0])).Contains(quantity);

    /// <summary>Every <paramref name="stride"/>th draw of each named quantity in one chain.</summary>
    public double[][] Quantities(double chain, string[] names, int stride) =>
        Read(ChainFile(chain), stride, header => Array.ConvertAll(names, name => Array.IndexOf(header, name)));

    /// <summary>The cluster of each of the samples in every <paramref name="stride"/>th stored partition.</summary>
    public double[][] Allocations(int[] samples, int stride) => Read(AllocationsFile, stride, _ => samples);

    private static string ChainFile(double chain) => Text.Invariant($"draws/chain-{chain}.csv");

    /// <summary>Opens a file at its header. A chain's file may have comments above that; in the allocations # may start an id.</summary>
    private StreamReader Open(string file)
    {
        var path = Path.Combine(run.Stored.Folder, file);
        var reader = run.Stored.Has(file) ? new StreamReader(path, null, false, 1 << 16)
            : throw SkerryException.Input($"{path} is missing: this is not a whole run folder.");
        while (file != AllocationsFile && reader.Peek() == '#')
        {
            reader.ReadLine();
        }

        return reader;
    }

    private string[] Header(string file)
    {
        using var reader = Open(file);
        return Csv.Read(reader).FirstOrDefault() ?? throw Formats.Damaged(Path.Combine(run.Stored.Folder, file), "It is empty.");
    }

    private double[][] Read(string file, int stride, Func<string[], int[]> choose)
    {
        var path = Path.Combine(run.Stored.Folder, file);
        using var reader = Open(file);
        var header = Csv.Read(reader).FirstOrDefault() ?? [];
        var columns = choose(header);
        if (Array.Exists(columns, column => column < 0 || column >= header.Length))
        {
            throw Formats.Damaged(path, "A column is missing.");
        }

        var values = Array.ConvertAll(columns, _ => new List<double>());
        var starts = new int[columns.Max() + 2];
        for (var row = 0; reader.ReadLine() is { } line and not ['#', ..]; row++)
        {
            if (row % stride == 0)
            {
                FindStarts(line, starts, path);
                for (var c = 0; c < columns.Length; c++)
                {
                    values[c].Add(Sheet.Parse(line.AsSpan(starts[columns[c]]..(starts[columns[c] + 1] - 1)), path));
                }
            }
        }

        return values[0].Count > 0 ? Array.ConvertAll(values, column => column.ToArray()) : throw Formats.Damaged(path, "It has no draws.");
    }

    private static void FindStarts(string line, int[] starts, string path)
    {
        var found = 1;
        for (var at = 0; at <= line.Length && found < starts.Length; at++)
        {
            if (at == line.Length || line[at] == ',')
            {
                starts[found++] = at + 1;
            }
        }

        if (found < starts.Length)
        {
            throw Formats.Damaged(path, "Its rows differ in length.");
        }
    }
}
