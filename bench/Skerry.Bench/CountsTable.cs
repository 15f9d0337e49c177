using Skerry.Ptx;

namespace Skerry.Bench;

/// <summary>The table of counts that the suites on GPU code print. Registers and spills need ptxas on the PATH.</summary>
internal static class CountsTable
{
    private static readonly string Filter = Environment.GetEnvironmentVariable("SKERRY_CHECK") ?? "";
    private static readonly Assembler? Ptxas = Assembler.Find();
    private static readonly Dictionary<Type, Resources[]> Assembled = [];

    public static bool IsFiltered => Filter.Length > 0;

    public static bool IsChosen(string name) => name.Contains(Filter, StringComparison.OrdinalIgnoreCase);

    public static void Header(string first, string second)
    {
        Console.WriteLine($"Registers and spilled bytes are the most for any of {string.Join(", ", Assembler.Chosen)}.");
        Measure.Header(
            first, second, "most groups", "critical path", "barriers", "threads at work", "of a warp's 32", "instructions", "double",
            "single", "shared", "shuffles", "coalescing", "registers", "spilled");
    }

    /// <summary>A row for counts that hold so many repeats of some work, done by these kernels.</summary>
    public static void Row(string first, string second, Counts counts, int repeats, IEnumerable<Type> kernels)
    {
        var needs = kernels.Distinct().SelectMany(Assemble).ToList();
        Measure.Row(
            first, second, $"{counts.MostGroups:N0}", Each(counts.CriticalPath), Each(counts.Barriers), $"{counts.ThreadsAtWork:N0}",
            $"{counts.LanesAtWork:0.0}", Each(counts.Instructions), Share(counts.Doubles), Share(counts.Singles),
            Share(counts.SharedAccesses), Share(counts.Shuffles), $"{counts.Coalescing:0%}",
            $"{needs.Max(need => (int?)need.Registers)}", $"{needs.Max(need => (int?)need.SpillBytes)}");

        string Each(long count) => $"{(double)count / repeats:N0}";

        string Share(long count) => $"{(double)count / counts.Instructions:0.0%}";
    }

    private static Resources[] Assemble(Type kernel) => Ptxas is null ? []
        : Assembled.TryGetValue(kernel, out var known) ? known
        : Assembled[kernel] = [.. Assembler.Chosen.Select(architecture => Ptxas.Assemble(PtxDriver.TextOf(kernel), architecture))];
}
