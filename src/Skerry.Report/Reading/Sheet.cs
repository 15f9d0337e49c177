using System.Globalization;
using Skerry.Runs;

namespace Skerry.Report;

/// <summary>One of a run's CSV files. Rows are kept as their lines, and a cell is cut out only when it is asked for.</summary>
internal sealed class Sheet
{
    private readonly string path;
    private readonly List<string> lines = [];

    /// <param name="run">The run.</param>
    /// <param name="file">The file in its folder.</param>
    /// <param name="only">The rows to keep, in the order wanted; by default all.</param>
    public Sheet(StoredRun run, string file, int[]? only = null)
        : this(run, file, Among(only))
    {
        if (only is not null)
        {
            var kept = only.Distinct().Order().Zip(lines).ToDictionary();
            lines = [.. only.Select(row => kept.GetValueOrDefault(row) ?? throw Damaged("It has too few rows."))];
        }
    }

    private Sheet(StoredRun run, string file, Func<int, string, bool> isWanted)
    {
        path = Path.Combine(run.Folder, file);
        using var reader = run.OpenText(file);
        Header = Csv.Split(Csv.NextRow(reader) ?? throw Damaged("It is empty."));
        for (var row = 0; Csv.NextRow(reader) is { } line; row++)
        {
            var width = IsQuoted(line) ? Csv.Split(line).Length : line.AsSpan().Count(',') + 1;
            if (width != Header.Length)
            {
                throw Damaged("Its rows differ in length.");
            }

            if (isWanted(row, line))
            {
                lines.Add(line);
            }
        }
    }

    public string[] Header { get; }

    public int Count => lines.Count;

    /// <summary>Of a file that is sorted by its first column, the first rows with each value there.</summary>
    public static Sheet Leading(StoredRun run, string file, int most)
    {
        var group = "";
        var seen = 0;
        return new Sheet(run, file, (_, line) =>
        {
            var first = Cell(line, 0);
            if (!first.SequenceEqual(group))
            {
                group = first.ToString();
                seen = 0;
            }

            return ++seen <= most;
        });
    }

    public static double Parse(ReadOnlySpan<char> cell, string path) =>
        NumberOrNaN(cell) is var number && (cell.IsEmpty || !double.IsNaN(number)) ? number
        : throw Formats.Damaged(path, $"'{cell}' is not a number.");

    public static double NumberOrNaN(ReadOnlySpan<char> cell) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    public int Column(string name) => Array.IndexOf(Header, name) is >= 0 and var at ? at : throw Damaged($"It has no column '{name}'.");

    /// <summary>The columns prefix1 to prefixK.</summary>
    public int[] Columns(string prefix, int count) => [.. Enumerable.Range(1, count).Select(k => Column(Text.Invariant($"{prefix}{k}")))];

    public string Word(int row, int column) => Cell(lines[row], column).ToString();

    /// <summary>NaN for an empty cell.</summary>
    public double Number(int row, int column) => Parse(Cell(lines[row], column), path);

    public string[] Words(string name)
    {
        var column = Column(name);
        return Array.ConvertAll(Order.UpTo(Count), row => Word(row, column));
    }

    public double[] Numbers(string name)
    {
        var column = Column(name);
        return Array.ConvertAll(Order.UpTo(Count), row => Number(row, column));
    }

    public SkerryException Damaged(string how) => Formats.Damaged(path, how);

    private static Func<int, string, bool> Among(int[]? rows)
    {
        var wanted = rows?.ToHashSet();
        return (row, _) => wanted is null || wanted.Contains(row);
    }

    /// <summary>Whether a cell may be in quotes, or behind the apostrophe that keeps a spreadsheet from running it.</summary>
    private static bool IsQuoted(string line) => line.AsSpan().ContainsAny('"', '\'');

    private static ReadOnlySpan<char> Cell(string line, int column)
    {
        if (IsQuoted(line))
        {
            return Csv.Split(line)[column];
        }

        var rest = line.AsSpan();
        for (var skipped = 0; skipped < column; skipped++)
        {
            rest = rest[(rest.IndexOf(',') + 1)..];
        }

        return rest.IndexOf(',') is >= 0 and var end ? rest[..end] : rest;
    }
}
