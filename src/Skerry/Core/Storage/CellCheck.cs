using System.Numerics;
using System.Runtime.CompilerServices;

namespace Skerry.Core;

/// <summary>Refuses cells that a table cannot hold: an infinity, or a code that is not one of its variable's levels.</summary>
internal static class CellCheck
{
    public static void Require(Table table, int? threads = null)
    {
        if (FirstInfinity(table.Store, threads) is var (infiniteSample, infiniteVariable))
        {
            throw Refusal(table, infiniteSample, infiniteVariable);
        }

        for (var variable = 0; variable < table.VariableCount; variable++)
        {
            var levels = table.Variables[variable].Levels.Count;
            for (var sample = 0; levels > 0 && sample < table.SampleCount; sample++)
            {
                var cell = table[sample, variable];
                if (!double.IsNaN(cell) && !(double.IsInteger(cell) && cell >= 0 && cell < levels))
                {
                    throw Refusal(table, sample, variable);
                }
            }
        }
    }

    private static SkerryException Refusal(Table table, int sample, int variable) => SkerryException.Input(
        $"Sample {table.SampleIds[sample]}, variable {table.Variables[variable].Name}: "
        + Text.Invariant($"{table[sample, variable]} is not a value that the column can hold."));

    private static (int Sample, int Variable)? FirstInfinity(CellStore store, int? threads)
    {
        var at = store switch
        {
            SparseCells sparse => IndexOfInfinity(sparse.Values, sparse.Entries, threads),
            SingleCells single => IndexOfInfinity(single.Values, (int)store.Count, threads),
            _ => Array.FindIndex(store.Dense(), double.IsInfinity),
        };
        return at < 0 ? null : store switch
        {
            SparseCells sparse => (Array.FindIndex(sparse.RowStarts, start => start > at) - 1, sparse.Columns[at]),
            SingleCells { ByVariable: true } => (at % store.Samples, at / store.Samples),
            _ => (at / store.Variables, at % store.Variables),
        };
    }

    private static int IndexOfInfinity(float[] values, int count, int? threads) =>
        Parts.Run(count, count, threads, (from, to) => IndexOfInfinity(values.AsSpan(0, to), from)).FirstOrDefault(at => at >= 0, -1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int IndexOfInfinity(ReadOnlySpan<float> values, int from)
    {
        var at = from;
        var infinity = new Vector<float>(float.PositiveInfinity);
        while (at + Vector<float>.Count <= values.Length && !Vector.EqualsAny(Vector.Abs(new Vector<float>(values[at..])), infinity))
        {
            at += Vector<float>.Count;
        }

        while (at < values.Length && !float.IsInfinity(values[at]))
        {
            at++;
        }

        return at < values.Length ? at : -1;
    }
}
