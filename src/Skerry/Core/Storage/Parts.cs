using Skerry.Kernels;

namespace Skerry.Core;

/// <summary>Splits a pass over a table among threads. The parts depend on the table alone, so no result depends on the threads.</summary>
internal static class Parts
{
    private const int MostParts = 16;
    private const long LeastCellsInPart = 1 << 20;

    /// <summary>Runs the work on consecutive ranges of lines, and gives the results in order.</summary>
    /// <param name="lines">The number of rows or other lines to share out.</param>
    /// <param name="cells">The size of the whole pass. A small one stays on the caller's thread.</param>
    /// <param name="threads">The most threads to use; null for one on each core.</param>
    /// <param name="work">Takes the first line of a part, and the line after its last.</param>
    public static T[] Run<T>(int lines, long cells, int? threads, Func<int, int, T> work)
    {
        var count = (int)Math.Clamp(Math.Min(lines, cells / LeastCellsInPart), 1, MostParts);
        if (count == 1)
        {
            return [work(0, lines)];
        }

        var results = new T[count];
        int Start(int part) => (int)((long)lines * part / count);
        using var pool = new WorkerPool(Math.Max(1, threads ?? Environment.ProcessorCount));
        pool.For(count, part => results[part] = work(Start(part), Start(part + 1)));
        return results;
    }

    /// <summary>The same for work that has no result.</summary>
    public static void Run(int lines, long cells, int? threads, Action<int, int> work) => Run(lines, cells, threads, (from, to) =>
    {
        work(from, to);
        return true;
    });
}
