namespace Skerry.Kernels.Sparse;

/// <summary>Each cluster's counts, sums and squares, and the statistics that follow from them.</summary>
internal static class ClusterSums<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Sums the samples that have a label into a cluster.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Add(in SparseLayout at, in Replica<TMemory> replica, in Share share, int labels, int label, int cluster)
    {
        var width = at.Width;
        var samples = at.Samples;
        var labelOf = replica.State.From(labels);
        var cells = replica.Data.From(at.BySample);
        var counts = replica.State.From(at.Sums(cluster));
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
            for (int j = share.First, end = share.End, step = share.Step; j < end; j += step)
            {
                T count = 0.0;
                T sum = 0.0;
                T square = 0.0;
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

    /// <summary>Makes the sums of a move's proposed clusters out of the present ones, reading only the samples that change sides.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Propose(in SparseLayout at, in Replica<TMemory> replica, in Share share, int type)
    {
        var state = replica.State;
        var first = state.From(at.Sums((int)state[at.Move + Plan.Present]));
        var second = state.From(at.Sums((int)state[at.Move + Plan.Present + 1]));
        var newFirst = state.From(at.Sums(at.MostClusters));
        var newSecond = state.From(at.Sums(at.MostClusters + 1));
        if (type != Plan.Merge)
        {
            Add(at, replica, share, at.Sides, label: 1, at.MostClusters + 1);
        }

        var moved = state.From(at.Sums(type == Plan.Merge ? (int)state[at.Move + Plan.Present + 1] : at.MostClusters + 1));
        T sign = type == Plan.Merge ? 1.0 : -1.0;
        for (int j = share.First, end = share.End, step = share.Step, width = at.Width; j < end; j += step)
        {
            // Where no cell is left, no rounding error may be.
            var count = T.Fma(sign, T.Load(ref moved[j]), T.Load(ref first[j]));
            for (var cell = j; cell < 3 * width; cell += width)
            {
                var change = T.Load(ref moved[cell]);
                T.Store(T.IfEqual(count, 0.0, 0.0, T.Fma(sign, change, T.Load(ref first[cell]))), ref newFirst[cell]);
                if (type == Plan.Transfer)
                {
                    T.Store(T.Load(ref second[cell]) + change, ref newSecond[cell]);
                }
            }
        }
    }

    /// <summary>The baseline mean, measured like the cells from the column's own mean.</summary>
    [MethodImpl(Inline)]
    public static T Level(in SparseLayout at, in Replica<TMemory> replica, int j) =>
        T.Load(ref replica.State[at.Values(Kind.Mean) + j]) - T.Load(ref replica.Data[at.Centers + j]);

    /// <summary>What a cluster's sums say about a location that is added to <paramref name="level"/>.</summary>
    [MethodImpl(Inline)]
    public static Statistic<T> OfLocation(TMemory sums, int width, T level, T precision)
    {
        var count = T.Load(ref sums[0]);
        return new(precision * count, precision * T.Fma(-level, count, T.Load(ref sums[width])));
    }

    /// <summary>What a cluster's sums, at this mean, say about a precision that is multiplied by <paramref name="precision"/>.</summary>
    [MethodImpl(Inline)]
    public static Statistic<T> OfPrecision(TMemory sums, int width, T mean, T precision, double beta)
    {
        var count = T.Load(ref sums[0]);
        var residual = T.Max(T.Fma(mean, T.Fma(mean, count, T.Load(ref sums[width]) * -2.0), T.Load(ref sums[2 * width])), 0.0);
        return new(count * (0.5 * beta), precision * residual * (0.5 * beta));
    }

    /// <summary>Stores what the data say about every value of one kind, given all the other kinds.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Reduce(in SparseLayout at, in Replica<TMemory> replica, in Share share, int kind)
    {
        var state = replica.State;
        var width = at.Width;
        var beta = replica.Beta;
        var means = state.From(at.Values(Kind.Mean));
        var centers = replica.Data.From(at.Centers);
        var precisions = state.From(at.Values(Kind.Precision));
        var hasFactors = at.Kinds > Kind.Factor && kind != Kind.Factor;
        for (int cluster = 0, clusters = (int)state[at.Clusters]; cluster < clusters; cluster++)
        {
            var sums = state.From(at.Sums(cluster));
            var shifts = state.From(at.Values(at.Row(Kind.Shift, cluster)));
            var factors = state.From(at.Values(at.Row(at.Kinds - 1, cluster)));
            var statistics = state.From(at.Statistics(kind < Kind.Shift ? 0 : cluster));
            var adds = kind < Kind.Shift && cluster > 0;
            for (int j = share.First, end = share.End, step = share.Step; j < end; j += step)
            {
                var mean = (kind == Kind.Mean ? 0.0 : T.Load(ref means[j]) - T.Load(ref centers[j]))
                    + (kind == Kind.Shift ? 0.0 : T.Load(ref shifts[j]));
                var precision = (kind == Kind.Precision ? 1.0 : T.Load(ref precisions[j])) * (hasFactors ? T.Load(ref factors[j]) : 1.0);
                var own = Kind.IsLocation(kind)
                    ? OfLocation(sums.From(j), width, mean, precision * beta)
                    : OfPrecision(sums.From(j), width, mean, precision, beta);
                T.Store(own.Weight + (adds ? T.Load(ref statistics[j]) : 0.0), ref statistics[j]);
                T.Store(own.Total + (adds ? T.Load(ref statistics[width + j]) : 0.0), ref statistics[width + j]);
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
