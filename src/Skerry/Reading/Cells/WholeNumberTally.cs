using System.Numerics;
using System.Runtime.CompilerServices;

namespace Skerry.Reading;

/// <summary>What a variable's cells add up to, as long as all are whole numbers.</summary>
internal struct WholeNumbers
{
    public const int Bins = 16;

    public int Count;
    public bool HasFractions;
    public double Least;
    public double Most;
    public double Sum;
    public double Squares;

    /// <summary>By value modulo the number of bins, which tells values apart wherever they span less than that.</summary>
    public Frequencies Histogram;

    public void Add(double value, int times)
    {
        if (times == 0 || HasFractions || double.IsNaN(value))
        {
            return;
        }

        HasFractions = value != Math.Floor(value);
        Cover(value, value);
        Count += times;
        Sum += times * value;
        Squares += times * value * value;
        Histogram[(int)((long)value & (Bins - 1))] += times;
    }

    public void Add(in WholeNumbers other)
    {
        if (other.Count == 0)
        {
            return;
        }

        HasFractions |= other.HasFractions;
        Cover(other.Least, other.Most);
        Count += other.Count;
        Sum += other.Sum;
        Squares += other.Squares;
        for (var bin = 0; bin < Bins; bin++)
        {
            Histogram[bin] += other.Histogram[bin];
        }
    }

    private void Cover(double least, double most)
    {
        Least = Count == 0 ? least : double.MinNative(Least, least);
        Most = Count == 0 ? most : double.MaxNative(Most, most);
    }

    [InlineArray(Bins)]
    public struct Frequencies
    {
        private int first;
    }
}

/// <summary>Tallies variables in one pass, on all cores. The numbers 0 to 15, which fill tables of counts, are only counted.</summary>
internal sealed class WholeNumberTally
{
    /// <summary>A row of counts for each small value, so that a sample's zeros go to neighbouring places.</summary>
    private readonly int[] small;
    private readonly WholeNumbers[] tallies;

    private WholeNumberTally(int variables)
    {
        small = new int[WholeNumbers.Bins * variables];
        tallies = new WholeNumbers[variables];
    }

    /// <summary>A tally for each of the given variables, which are in ascending order.</summary>
    public static WholeNumbers[] Of(CellStore store, int[] variables, int? threads)
    {
        if (store is SingleCells { ByVariable: true } byVariable)
        {
            var all = new WholeNumbers[variables.Length];
            Parts.Run(variables.Length, (long)variables.Length * store.Samples, threads, (from, to) =>
            {
                for (var k = from; k < to; k++)
                {
                    all[k] = OfLine(byVariable.Line(variables[k]));
                }
            });
            return all;
        }

        // Each part has tallies of its own, which must stay small beside the cells that it reads.
        var work = store is SparseCells { Entries: var entries } ? entries : (long)variables.Length * store.Samples;
        var parts = Parts.Run(store.Samples, store.Samples < 1000 ? 0 : work, threads, (from, to) => store switch
        {
            SparseCells sparse => OfSparse(sparse, from, to, variables),
            SingleCells single => OfRows(single.Values, store.Variables, from, to, variables),
            _ => OfRows(store.Dense(), store.Variables, from, to, variables),
        });
        foreach (var part in parts.AsSpan(1))
        {
            for (var k = 0; k < variables.Length; k++)
            {
                parts[0][k].Add(part[k]);
            }
        }

        return parts[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WholeNumbers OfLine(ReadOnlySpan<float> cells)
    {
        var tally = new WholeNumberTally(1);
        foreach (var cell in cells)
        {
            Add(tally.small, tally.tallies, 0, cell);
        }

        return tally.Finish()[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WholeNumbers[] OfRows<T>(T[] cells, int width, int from, int to, int[] variables)
        where T : INumberBase<T>
    {
        var tally = new WholeNumberTally(variables.Length);
        var small = tally.small;
        var tallies = tally.tallies;
        for (var sample = from; sample < to; sample++)
        {
            ReadOnlySpan<T> row = cells.AsSpan(sample * width, width);
            for (var k = 0; k < variables.Length; k++)
            {
                Add(small, tallies, k, double.CreateTruncating(row[variables[k]]));
            }
        }

        return tally.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WholeNumbers[] OfSparse(SparseCells store, int from, int to, int[] variables)
    {
        var tally = new WholeNumberTally(store.Variables);
        var small = tally.small;
        var tallies = tally.tallies;
        var missing = new int[store.Variables];
        var entries = store.RowStarts[from]..store.RowStarts[to];
        ReadOnlySpan<int> columns = store.Columns.AsSpan(entries);
        ReadOnlySpan<float> values = store.Values.AsSpan(entries);
        for (var k = 0; k < columns.Length; k++)
        {
            if (float.IsNaN(values[k]))
            {
                missing[columns[k]]++;
            }

            Add(small, tallies, columns[k], values[k]);
        }

        tally.Finish();
        return Array.ConvertAll(variables, variable =>
        {
            tallies[variable].Add(0, times: to - from - missing[variable] - tallies[variable].Count);
            return tallies[variable];
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(int[] small, WholeNumbers[] tallies, int variable, double cell)
    {
        var whole = double.ConvertToIntegerNative<int>(cell);
        if ((uint)whole < WholeNumbers.Bins && whole == cell)
        {
            small[(whole * tallies.Length) + variable]++;
        }
        else if (!tallies[variable].HasFractions)
        {
            tallies[variable].Add(cell, times: 1);
        }
    }

    private WholeNumbers[] Finish()
    {
        for (var variable = 0; variable < tallies.Length; variable++)
        {
            for (var value = 0; value < WholeNumbers.Bins; value++)
            {
                tallies[variable].Add(value, times: small[(value * tallies.Length) + variable]);
            }
        }

        return tallies;
    }
}
