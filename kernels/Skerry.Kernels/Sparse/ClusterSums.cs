namespace Skerry.Kernels.Sparse;

/// <summary>Each cluster's counts, sums and squares, and the statistics that follow from them.</summary>
internal static class ClusterSums<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Sums the samples of label k into cluster <paramref name="first"/> + k, for so many labels.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Add(in SparseLayout at, in Replica<TMemory> replica, int labels, int first, int clusters)
    {
        var width = at.Width;
        var samples = at.Samples;
        var start = replica.Team.First<T>();
        var stride = replica.Team.Stride<T>();
        var labelOf = replica.State.From(labels);
        var cells = replica.Data.From(at.BySample);
        for (var label = 0; label < clusters; label++)
        {
            var counts = replica.State.From(at.Sums(first + label));
            var sums = counts.From(width);
            var squares = sums.From(width);

            // Four samples at a time spare most of the stores. Past the last sample lies a row of missing cells.
            var a = Next(labelOf, label, -1, samples);
            for (var opens = true; opens || a < samples; opens = false)
            {
                var b = Next(labelOf, label, a, samples);
                var c = Next(labelOf, label, b, samples);
                var d = Next(labelOf, label, c, samples);
                var rowA = cells.From(a * width);
                var rowB = cells.From(b * width);
                var rowC = cells.From(c * width);
                var rowD = cells.From(d * width);
                for (var j = start; j < width; j += stride)
                {
                    T count = 0.0, sum = 0.0, square = 0.0;
                    if (!opens)
                    {
                        count = T.Load(ref counts[j]);
                        sum = T.Load(ref sums[j]);
                        square = T.Load(ref squares[j]);
                    }

                    AddCell(T.Load(ref rowA[j]), ref count, ref sum, ref square);
                    AddCell(T.Load(ref rowB[j]), ref count, ref sum, ref square);
                    AddCell(T.Load(ref rowC[j]), ref count, ref sum, ref square);
                    AddCell(T.Load(ref rowD[j]), ref count, ref sum, ref square);
                    T.Store(count, ref counts[j]);
                    T.Store(sum, ref sums[j]);
                    T.Store(square, ref squares[j]);
                }

                a = Next(labelOf, label, d, samples);
            }
        }
    }

    /// <summary>The baseline mean, measured like the cells from the column's own mean.</summary>
    [MethodImpl(Inline)]
    public static T Level(in SparseLayout at, in Replica<TMemory> replica, int j) =>
        T.Load(ref replica.State[at.Values(Kind.Mean) + j]) - T.Load(ref replica.Data[at.Centers + j]);

    [MethodImpl(Inline)]
    public static T Value(in SparseLayout at, TMemory state, int kind, int cluster, int j) =>
        kind < at.Kinds ? T.Load(ref state[at.Values(at.Row(kind, cluster)) + j]) : 1.0;

    /// <summary>What a cluster says about a location that is added to <paramref name="level"/>.</summary>
    [MethodImpl(Inline)]
    public static Statistic<T> OfLocation(in SparseLayout at, TMemory state, int cluster, int j, T level, T precision)
    {
        var count = T.Load(ref state[at.Sums(cluster) + j]);
        var sum = T.Load(ref state[at.Sums(cluster) + at.Width + j]);
        return new(precision * count, precision * T.Fma(-level, count, sum));
    }

    /// <summary>What a cluster with this mean says about a precision that is multiplied by <paramref name="precision"/>.</summary>
    [MethodImpl(Inline)]
    public static Statistic<T> OfPrecision(in SparseLayout at, TMemory state, int cluster, int j, T mean, T precision, double beta)
    {
        var sums = state.From(at.Sums(cluster) + j);
        var count = T.Load(ref sums[0]);
        var sum = T.Load(ref sums[at.Width]);
        var squares = T.Load(ref sums[2 * at.Width]);
        var residual = T.Max(T.Fma(mean, T.Fma(mean, count, sum * -2.0), squares), 0.0);
        return new(count * (0.5 * beta), precision * residual * (0.5 * beta));
    }

    /// <summary>Stores what the data say about every value of one kind, given all the other kinds.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Reduce(in SparseLayout at, in Replica<TMemory> replica, int kind)
    {
        var state = replica.State;
        var clusters = (int)state[at.Clusters];
        for (var cluster = 0; cluster < clusters; cluster++)
        {
            var row = at.Row(kind, cluster);
            for (var j = replica.Team.First<T>(); j < at.Width; j += replica.Team.Stride<T>())
            {
                var mean = (kind == Kind.Mean ? 0.0 : Level(at, replica, j))
                    + (kind == Kind.Shift ? 0.0 : Value(at, state, Kind.Shift, cluster, j));
                var precision = (kind == Kind.Precision ? 1.0 : Value(at, state, Kind.Precision, 0, j))
                    * (kind == Kind.Factor ? 1.0 : Value(at, state, Kind.Factor, cluster, j));
                var own = Kind.IsLocation(kind)
                    ? OfLocation(at, state, cluster, j, mean, precision * replica.Beta)
                    : OfPrecision(at, state, cluster, j, mean, precision, replica.Beta);
                if (kind < Kind.Shift && cluster > 0)
                {
                    var before = Statistic<T>.Load(at, state, row, j);
                    own = new(before.Weight + own.Weight, before.Total + own.Total);
                }

                own.Store(at, state, row, j);
            }
        }
    }

    /// <summary>The next sample with a label, or the number of samples if there is none.</summary>
    [MethodImpl(Inline)]
    private static int Next(TMemory labels, double label, int after, int samples)
    {
        var i = after < samples ? after + 1 : samples;
        while (i < samples && labels[i] != label)
        {
            i++;
        }

        return i;
    }

    [MethodImpl(Inline)]
    private static void AddCell(T cell, ref T count, ref T sum, ref T square)
    {
        var seen = T.IfLess(cell, SparseLayout.Missing, 1.0, 0.0);
        var value = cell * seen;
        count += seen;
        sum += value;
        square = T.Fma(value, value, square);
    }
}
