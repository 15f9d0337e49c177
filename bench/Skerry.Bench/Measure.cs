using System.Diagnostics;

namespace Skerry.Bench;

/// <summary>Timing and printing shared by the suites.</summary>
internal static class Measure
{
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

    public static void Header(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Row([.. columns.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
