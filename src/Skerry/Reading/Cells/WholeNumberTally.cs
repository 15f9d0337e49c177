using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Skerry.Reading;

/// <summary>Tallies variables in one pass, on all cores. The numbers 0 to 15, which fill tables of counts, are only counted.</summary>
internal sealed class WholeNumberTally(int variableCount)
{
    /// <summary>Each part of a pass by samples has tallies of its own, which must stay small beside the cells that it reads.</summary>
    private const int FewestSamplesToShare = 1000;

    /// <summary>A row of counts for each small value, so that a sample's zeros go to neighbouring places; then a spare.</summary>
    private readonly int[] small = new int[(WholeNumbers.Bins * variableCount) + 1];
    private readonly int[] missing = new int[variableCount];
    private readonly WholeNumbers[] tallies = new WholeNumbers[variableCount];

    /// <summary>A tally for each of the given variables.</summary>
    public static WholeNumbers[] Of(CellStore store, int[] variables, int? threads)
    {
        var isBySample = store is SparseCells || (store is SingleCells { ByVariable: false } && 16 * variables.Length > store.Variables);
        if (!isBySample)
        {
            var parts = Parts.Run(
                variables.Length, (long)variables.Length * store.Samples, threads, (from, to) => ByVariable(store, variables[from..to]));
            return [.. parts.SelectMany(part => part)];
        }

        var work = store.Samples < FewestSamplesToShare ? 0 : (store as SparseCells)?.Entries ?? store.Count;
        var all = new WholeNumbers[variables.Length];
        foreach (var part in Parts.Run(store.Samples, work, threads, (from, to) => BySample(store, from, to)))
        {
            for (var k = 0; k < variables.Length; k++)
            {
                all[k].Add(part[variables[k]]);
            }
        }

        return all;
    }

    private static WholeNumbers[] ByVariable(CellStore store, int[] variables)
    {
        var cells = new double[store.Samples];
        var zeros = new int[store.Samples];
        return Array.ConvertAll(variables, variable =>
        {
            var tally = new WholeNumberTally(1);
            if (store is SingleCells { ByVariable: true } single)
            {
                tally.Add(single.Line(variable), zeros);
            }
            else
            {
                store.CopyColumn(variable, cells);
                tally.AddToFirst(cells);
            }

            return tally.Finish(store.Samples)[0];
        });
    }

    private static WholeNumbers[] BySample(CellStore store, int from, int to)
    {
        var tally = new WholeNumberTally(store.Variables);
        if (store is SparseCells sparse)
        {
            var first = sparse.RowStarts[from];
            var count = sparse.RowStarts[to] - first;
            tally.Add(sparse.Values.AsSpan(first, count), sparse.Columns.AsSpan(first, count));
        }
        else
        {
            int[] everyVariable = [.. Enumerable.Range(0, store.Variables)];
            for (var sample = from; sample < to; sample++)
            {
                tally.Add(((SingleCells)store).Line(sample), everyVariable);
            }
        }

        return tally.Finish(to - from);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(ReadOnlySpan<float> cells, ReadOnlySpan<int> variables)
    {
        var counts = small;
        var rowLength = Vector128.Create(tallies.Length);
        var elsewhere = Vector128.Create(counts.Length - 1);
        var k = 0;
        for (; k + Vector128<float>.Count <= cells.Length; k += Vector128<float>.Count)
        {
            var values = Vector128.Create(cells[k..]);
            var wholes = Vector128.ConvertToInt32Native(values) & Vector128.Create(WholeNumbers.Bins - 1);
            var isSmall = Vector128.Equals(Vector128.ConvertToSingle(wholes), values).AsInt32();
            var places = Vector128.ConditionalSelect(isSmall, (wholes * rowLength) + Vector128.Create(variables[k..]), elsewhere);
            counts[places[0]]++;
            counts[places[1]]++;
            counts[places[2]]++;
            counts[places[3]]++;
            for (var others = (~isSmall).ExtractMostSignificantBits(); others != 0; others &= others - 1)
            {
                var at = k + BitOperations.TrailingZeroCount(others);
                AddAny(variables[at], cells[at]);
            }
        }

        for (; k < cells.Length; k++)
        {
            AddAny(variables[k], cells[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToFirst(double[] cells)
    {
        for (var k = 0; k < cells.Length && !tallies[0].HasFractions; k++)
        {
            AddAny(0, cells[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddAny(int variable, double cell)
    {
        missing[variable] += double.IsNaN(cell) ? 1 : 0;
        tallies[variable].Add(cell, times: 1);
    }

    /// <summary>The cells that were not seen are the zeros of a sparse table.</summary>
    private WholeNumbers[] Finish(int samples)
    {
        for (var variable = 0; variable < tallies.Length; variable++)
        {
            for (var value = 0; value < WholeNumbers.Bins; value++)
            {
                tallies[variable].Add(value, times: small[(value * tallies.Length) + variable]);
            }

            tallies[variable].Add(0, times: samples - missing[variable] - tallies[variable].Count);
        }

        return tallies;
    }
}
