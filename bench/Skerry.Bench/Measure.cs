using System.Diagnostics;

namespace Skerry.Bench;

/// <summary>Timing and printing shared by the suites.</summary>
internal static class Measure
{
    private static readonly List<string[]> Headlines = [];

    /// <summary>The shortest of several runs, in seconds. The first run also warms the JIT, so ask for at least two.</summary>
    public static double Seconds(Action work, int runs = 3)
    {
        var best = double.PositiveInfinity;
        for (var run = 0; run < runs; run++)
        {
            var start = Stopwatch.GetTimestamp();
            work();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return best;
    }

    /// <summary>
    /// How many times faster the second way is than the first. They run in turn, so that a machine whose speed drifts affects both
    /// alike, and each is given its shortest time, since other work on the machine can only slow a run.
    /// </summary>
    public static double SpeedUp(Action first, Action second, int pairs = 100)
    {
        var times = Enumerable.Range(0, pairs).Select(_ => (First: Seconds(first, runs: 1), Second: Seconds(second, runs: 1))).ToList();
        return times.Min(pair => pair.First) / times.Min(pair => pair.Second);
    }

    /// <summary>Keeps a ratio for the comparison table that ends the run.</summary>
    public static double Headline(string model, string what, double ratio, double? target = null)
    {
        var verdict = ratio < target ? $"{target}, missed" : $"{target}";
        Headlines.Add([model, what, ratio.ToString(ratio < 10 ? "0.00" : "N0", null), verdict]);
        return ratio;
    }

    public static void PrintHeadlines()
    {
        if (Headlines.Count > 0)
        {
            Console.WriteLine("\n## Comparison");
            Header("model", "work compared", "ratio", "target");
            Headlines.ForEach(Row);
        }
    }

    public static void Header(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Row([.. columns.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
