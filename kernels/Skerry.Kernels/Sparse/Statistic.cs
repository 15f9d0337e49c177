namespace Skerry.Kernels.Sparse;

/// <summary>
/// All that the data say about one value of a lane of variables, already tempered. The log likelihood of a location x is
/// Total x - Weight x^2 / 2, and that of a precision x is Weight log x - Total x.
/// </summary>
[method: MethodImpl(Inline)]
internal readonly struct Statistic<T>(T weight, T total)
    where T : struct, ILane<T>
{
    public readonly T Weight = weight;
    public readonly T Total = total;

    [MethodImpl(Inline)]
    public static Statistic<T> Load<TMemory>(in SparseLayout at, TMemory state, int row, int j)
        where TMemory : struct, IMemory<TMemory> =>
        new(T.Load(ref state[at.Statistics(row) + j]), T.Load(ref state[at.Statistics(row) + at.Width + j]));

    [MethodImpl(Inline)]
    public void Store<TMemory>(in SparseLayout at, TMemory state, int row, int j)
        where TMemory : struct, IMemory<TMemory>
    {
        T.Store(Weight, ref state[at.Statistics(row) + j]);
        T.Store(Total, ref state[at.Statistics(row) + at.Width + j]);
    }

    /// <summary>The log likelihood of a location.</summary>
    [MethodImpl(Inline)]
    public T At(T location) => location * T.Fma(Weight * -0.5, location, Total);
}

/// <summary>Each cluster's counts, sums and squares, and the statistics that follow from them.</summary>
internal static class ClusterSums<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Sums the samples of label k into cluster <paramref name="first"/> + k, and skips those of negative label.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Add(in SparseLayout at, in Replica<TMemory> replica, int labels, int first, int clusters)
    {
        int width = at.Width, start = replica.Team.First<T>(), stride = replica.Team.Stride<T>();
        for (var part = 0; part < 3 * clusters; part++)
        {
            var sums = replica.State.From(at.Sums(first) + (part * width));
            for (var j = start; j < width; j += stride)
            {
                T.Store(0.0, ref sums[j]);
            }
        }

        for (var i = 0; i < at.Samples; i++)
        {
            var label = (int)replica.State[labels + i];
            if (label < 0)
            {
                continue;
            }

            TMemory cells = replica.Data.From(at.BySample + (i * width)), counts = replica.State.From(at.Sums(first + label));
            TMemory sums = counts.From(width), squares = sums.From(width);
            for (var j = start; j < width; j += stride)
            {
                var cell = T.Load(ref cells[j]);
                var seen = T.IfLess(cell, SparseLayout.Missing, 1.0, 0.0);
                cell *= seen;
                T.Store(T.Load(ref counts[j]) + seen, ref counts[j]);
                T.Store(T.Load(ref sums[j]) + cell, ref sums[j]);
                T.Store(T.Fma(cell, cell, T.Load(ref squares[j])), ref squares[j]);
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
        T count = T.Load(ref state[at.Sums(cluster) + j]), sum = T.Load(ref state[at.Sums(cluster) + at.Width + j]);
        return new(precision * count, precision * T.Fma(-level, count, sum));
    }

    /// <summary>What a cluster with this mean says about a precision that is multiplied by <paramref name="precision"/>.</summary>
    [MethodImpl(Inline)]
    public static Statistic<T> OfPrecision(in SparseLayout at, TMemory state, int cluster, int j, T mean, T precision, double beta)
    {
        var sums = state.From(at.Sums(cluster) + j);
        T count = T.Load(ref sums[0]), sum = T.Load(ref sums[at.Width]), squares = T.Load(ref sums[2 * at.Width]);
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
                var mean = (kind == Kind.Mean ? 0.0 : Level(at, replica, j)) + (kind == Kind.Shift ? 0.0 : Value(at, state, Kind.Shift, cluster, j));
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
}
