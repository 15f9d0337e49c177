using System.Runtime.CompilerServices;

namespace Skerry.Reading;

/// <summary>Changes to a store that no table holds yet. They are made in its own arrays, so a large one is never held twice.</summary>
internal static class StoreEdits
{
    /// <summary>Keeps some samples and variables, each in ascending order. The old store cannot be used afterwards.</summary>
    public static CellStore Keep(CellStore store, int[] samples, int[] variables)
    {
        if (samples.Length == store.Samples && variables.Length == store.Variables)
        {
            return store;
        }

        switch (store)
        {
            case SparseCells sparse:
                return KeepSparse(sparse, samples, variables);
            case SingleCells { ByVariable: true } single:
                KeepDense(single.Values, store.Samples, variables, samples);
                return new SingleCells(single.Values, samples.Length, variables.Length, byVariable: true);
            case SingleCells single:
                KeepDense(single.Values, store.Variables, samples, variables);
                return new SingleCells(single.Values, samples.Length, variables.Length, byVariable: false);
            default:
                KeepDense(store.Dense(), store.Variables, samples, variables);
                return new DoubleCells(store.Dense()[..(samples.Length * variables.Length)], samples.Length, variables.Length);
        }
    }

    /// <summary>Makes a stored value missing, and returns how often it stood there.</summary>
    public static int MakeMissing(CellStore store, double value) => store switch
    {
        SparseCells sparse => Replace(sparse.Values.AsSpan(0, sparse.Entries), (float)value, float.NaN),
        SingleCells single => Replace(single.Values.AsSpan(0, (int)store.Count), (float)value, float.NaN),
        _ => Replace(store.Dense().AsSpan(), value, double.NaN),
    };

    private static int Replace<T>(Span<T> cells, T value, T missing)
        where T : IEquatable<T>
    {
        var count = cells.Count(value);
        if (count > 0)
        {
            cells.Replace(value, missing);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void KeepDense<T>(T[] cells, int lineLength, int[] lines, int[] positions)
    {
        var kept = 0;
        foreach (var line in lines)
        {
            foreach (var position in positions)
            {
                cells[kept++] = cells[(line * lineLength) + position];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SparseCells KeepSparse(SparseCells store, int[] samples, int[] variables)
    {
        var newColumns = new int[store.Variables];
        Array.Fill(newColumns, -1);
        for (var j = 0; j < variables.Length; j++)
        {
            newColumns[variables[j]] = j;
        }

        var rowStarts = new int[samples.Length + 1];
        var kept = 0;
        for (var i = 0; i < samples.Length; i++)
        {
            for (var k = store.RowStarts[samples[i]]; k < store.RowStarts[samples[i] + 1]; k++)
            {
                if (newColumns[store.Columns[k]] is >= 0 and var column)
                {
                    store.Columns[kept] = column;
                    store.Values[kept++] = store.Values[k];
                }
            }

            rowStarts[i + 1] = kept;
        }

        return new SparseCells(rowStarts, store.Columns, store.Values, samples.Length, variables.Length);
    }
}
