using System.Globalization;
using Skerry.Runs;

namespace Skerry.Report;

/// <summary>One of a run's CSV files, read by column.</summary>
internal sealed class Sheet
{
    private readonly string path;
    private readonly List<string[]> rows = [];

    /// <param name="run">The run.</param>
    /// <param name="file">The file in its folder.</param>
    /// <param name="only">The rows to keep, in the order wanted; by default all.</param>
    public Sheet(StoredRun run, string file, int[]? only = null)
    {
        path = Path.Combine(run.Folder, file);
        var wanted = only?.ToHashSet();
        var row = -1;
        foreach (var cells in run.Rows(file))
        {
            if (row++ < 0)
            {
                Header = cells;
            }
            else
            {
                rows.Add(wanted?.Contains(row - 1) == false ? [] : cells);
            }
        }

        rows = only is null ? rows : [.. Array.ConvertAll(only, i => i < rows.Count ? rows[i] : throw Damaged("It has too few rows."))];
    }

    public string[] Header { get; } = [];

    public int Count => rows.Count;

    public static double Parse(ReadOnlySpan<char> cell, string path) =>
        NumberOrNaN(cell) is var number && (cell.IsEmpty || !double.IsNaN(number)) ? number
        : throw Formats.Damaged(path, $"'{cell}' is not a number.");

    public static double NumberOrNaN(ReadOnlySpan<char> cell) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    public int Column(string name) => Array.IndexOf(Header, name) is >= 0 and var at ? at : throw Damaged($"It has no column '{name}'.");

    /// <summary>The columns prefix1 to prefixK.</summary>
    public int[] Columns(string prefix, int count) => [.. Enumerable.Range(1, count).Select(k => Column(Text.Invariant($"{prefix}{k}")))];

    public string Word(int row, int column) => rows[row][column];

    /// <summary>NaN for an empty cell.</summary>
    public double Number(int row, int column) => Parse(rows[row][column], path);

    public string[] Words(string name)
    {
        var column = Column(name);
        return [.. rows.Select(row => row[column])];
    }

    public double[] Numbers(string name) => Array.ConvertAll(Words(name), cell => Parse(cell, path));

    public SkerryException Damaged(string how) => Formats.Damaged(path, how);
}
