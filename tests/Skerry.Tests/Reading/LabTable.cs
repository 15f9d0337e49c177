using System.Globalization;

namespace Skerry.Tests.Reading;

/// <summary>Builds a made-up export column by column, and remembers what the signal in it is.</summary>
internal sealed class LabTable(int height = 80, int seed = 1)
{
    public static readonly string[] Samples = ["ctrl_1", "ctrl_2", "ctrl_3", "drug_1", "drug_2", "drug_3"];

    private readonly List<(string Heading, string[] Cells)> columns = [];
    private readonly List<double[]> signal = [];
    private double[]? levels;

    public Random Random { get; } = new(seed);

    /// <summary>The base-2 logarithm of a typical signal.</summary>
    public double Level { get; init; } = 20;

    public int Decimals { get; init; } = 1;

    public string Text => Join('\t');

    public LabTable Add(string heading, Func<int, object> cell)
    {
        columns.Add((heading, [.. Enumerable.Range(0, height).Select(row => Convert.ToString(cell(row), CultureInfo.InvariantCulture)!)]));
        return this;
    }

    /// <summary>
    /// Columns from a list such as "gene:id, len:whole, {}:*". In a heading {} is each sample in turn, a semicolon is a comma, and
    /// headings joined by &amp;&amp; go round together. After the last colon comes what the cells hold; * is the signal to be read.
    /// </summary>
    public LabTable Add(string list, params string[] samples)
    {
        foreach (var group in list.Split(", ").Select(item => item.Replace(";", ",", StringComparison.Ordinal)))
        {
            foreach (var sample in !group.Contains("{}", StringComparison.Ordinal) ? [""] : samples.Length > 0 ? samples : Samples)
            {
                foreach (var item in group.Split(" && "))
                {
                    var colon = item.LastIndexOf(':');
                    Add(item[..colon].Replace("{}", sample, StringComparison.Ordinal), Cells(item[(colon + 1)..]));
                }
            }
        }

        return this;
    }

    public string Join(char delimiter, bool transposed = false)
    {
        var lines = columns.ConvertAll(column => (string[])[column.Heading, .. column.Cells]);
        var rows = transposed ? lines : Enumerable.Range(0, height + 1).Select(row => lines.Select(line => line[row]).ToArray());
        return string.Concat(rows.Select(row => string.Join(delimiter, row) + "\n"));
    }

    /// <summary>Asserts that a table holds the signal and nothing else, but for the first rows of the file.</summary>
    public void IsRead(Table table, int skippedRows = 0)
    {
        var said = string.Join('\n', [string.Join(' ', table.SampleIds.Take(20)), .. table.Notes, .. table.Warnings]);
        Assert.True((signal.Count, height - skippedRows) == (table.SampleCount, table.VariableCount),
            $"{table.SampleCount} x {table.VariableCount}\n{said}");
        Assert.True(signal.SelectMany(column => column.Skip(skippedRows)).SequenceEqual(table.Cells), said);
    }

    private double Normal() => MathNet.Numerics.Distributions.Normal.Sample(Random, 0, 1);

    private double[] Intensities(double shift = 0)
    {
        levels ??= [.. Enumerable.Range(0, height).Select(_ => Level + (2 * Normal()))];
        return Array.ConvertAll(levels, level => Math.Round(Math.Pow(2, level + shift + (0.4 * Normal())), Decimals));
    }

    private Func<int, object> Cells(string kind)
    {
        var values = kind switch
        {
            "*" or "signal" => Intensities(),
            "less" => Intensities(shift: -3),
            "*beta" => Array.ConvertAll(Intensities(), value => Math.Round(value / (value + Math.Pow(2, Level)), 4)),
            "*noise" => [.. Enumerable.Range(0, height).Select(_ => Math.Round(Math.Pow(2, Level + (2 * Normal())), Decimals))],
            "*failed" => [.. Enumerable.Range(0, height).Select(_ => (double)Math.Max(0, Random.Next(-6, 3)))],
            _ => null,
        };
        if (kind[0] == '*')
        {
            signal.Add(values!);
        }

        return row => values?[row] ?? kind switch
        {
            "id" => $"P{10000 + (7 * row)}",
            "symbol" => $"{(char)('A' + (row % 26))}{(char)('A' + (row / 26 % 26))}K{row % 7}",
            "peak" => $"M{100 + (3 * row)}T{40 + (row * 7 % 300)}",
            "text" => $"protein number {row} of the cell",
            "word" => Random.GetItems<string>(["OK", "OK", "LOWDATA"], 1)[0],
            "call" => Random.GetString("PPAM", 1),
            "p" => Math.Round(Random.NextDouble(), 4),
            "few" => Random.Next(1, 5),
            "small" => Random.Next(1, 40),
            "whole" => Random.Next(300, 9000),
            "real" => Math.Round(10 + (Random.NextDouble() * 300), 2),
            "signed" => Math.Round(Normal(), 3),
            "sorted" => Math.Round(80 + (5.0137 * row), 4),
            "number" => row + 1,
            "empty" => "",
            ['=', .. var constant] => (object)constant,
            _ => throw new ArgumentException(kind),
        };
    }
}
