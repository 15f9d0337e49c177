namespace Skerry.Kernels.Sparse;

/// <summary>
/// Only mu_j + mu_cj meets the data, so Gibbs steps seldom change which clusters count as the baseline. This Metropolis-Hastings move
/// does, for each variable on its own: it draws a mean to suit one cluster as if that had no shift, and then each cluster's shift in turn.
/// </summary>
internal static class RidgeMove<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Leaves the counts of active clusters out of date.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(in SparseLayout at, in Replica<TMemory> replica, in Share share)
    {
        var state = replica.State;
        var clusters = (int)state[at.Clusters];
        var pivot = (int)state[at.Labels + replica.Random.Stream(Purpose.RidgeCluster).Index(at.Samples)];
        var means = new AtomChoice<T, TMemory>(at, state, share, Kind.Mean, Kind.Mean);
        var head = Head.Of(at, state, Kind.Mean);
        for (var j = share.First; j < share.End; j += share.Step)
        {
            DrawUniforms(at, replica, share, j, clusters, out var meanUniform, out var decision);
            var center = T.Load(ref replica.Data[at.Centers + j]);
            var code = means.Sample(Statistic(at, replica, pivot, j), center, 1.0, head, meanUniform, out var mean);
            T logRatio = 0.0;
            for (var proposed = 0; proposed < 2; proposed++)
            {
                var level = proposed == 1 ? mean - center : ClusterSums<T, TMemory>.Level(at, replica, j);
                logRatio = LogWeight(at, replica, share, pivot, j, level, proposed) - logRatio;
            }

            var margin = logRatio - LaneMath.Log(decision);
            Keep(margin, code, ref state[at.Codes(Kind.Mean) + j]);
            Keep(margin, mean, ref state[at.Values(Kind.Mean) + j]);
            for (var cluster = 0; cluster < clusters; cluster++)
            {
                var row = at.Row(Kind.Shift, cluster);
                var trial = (cluster * share.Pitch) + share.Column;
                Keep(margin, T.Load(ref state[at.TrialCodes + trial]), ref state[at.Codes(row) + j]);
                Keep(margin, T.Load(ref state[at.TrialValues + trial]), ref state[at.Values(row) + j]);
            }
        }
    }

    /// <summary>Each cluster's uniform waits where its trial code will go. The first block of bits also gives the other two.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawUniforms(
        in SparseLayout at, in Replica<TMemory> replica, in Share share, int j, int clusters, out T forMean, out T forDecision)
    {
        var trials = replica.State.From(at.TrialCodes + share.Column);
        forMean = 0.0;
        forDecision = 0.0;
        for (var cluster = -2; cluster < clusters; cluster += 4)
        {
            var items = T.Sequence((((cluster + 2) >> 2) * at.Width) + j);
            replica.Random.CoarseUniforms(Purpose.RidgeChoice, items, out var a, out var b, out var c, out var d);
            if (cluster < 0)
            {
                forMean = a;
                forDecision = b;
            }
            else
            {
                T.Store(a, ref trials[cluster * share.Pitch]);
                T.Store(b, ref trials[(cluster + 1) * share.Pitch]);
            }

            T.Store(c, ref trials[(cluster + 2) * share.Pitch]);
            T.Store(d, ref trials[(cluster + 3) * share.Pitch]);
        }
    }

    /// <summary>The posterior over the proposal, for the present shifts or for new ones that it draws.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static T LogWeight(in SparseLayout at, in Replica<TMemory> replica, in Share share, int pivot, int j, T level, int proposed)
    {
        var state = replica.State;
        var propensity = Propensity<T>.Load(at, replica.Data, j);
        var logWeight = new LogProduct<T>();
        T active = 0.0;
        for (int cluster = 0, clusters = (int)state[at.Clusters]; cluster < clusters; cluster++)
        {
            var row = at.Row(Kind.Shift, cluster);
            var data = Statistic(at, replica, cluster, j);
            var shifts = new AtomChoice<T, TMemory>(at, state, share, Kind.Shift, row);
            shifts.Weigh(new(data.Weight, T.Fma(-level, data.Weight, data.Total)), 0.0, propensity.Chance(active, cluster));

            // The pivot's likelihood with no shift is in the proposal too, and cancels.
            logWeight.Add(T.Fma(data.At(level), cluster == pivot ? 0.0 : 1.0, shifts.Peak), shifts.Total);
            var code = T.Load(ref state[at.Codes(row) + j]);
            if (proposed == 1)
            {
                var trial = (cluster * share.Pitch) + share.Column;
                code = shifts.Draw(T.Load(ref state[at.TrialCodes + trial]), out var shift);
                T.Store(code, ref state[at.TrialCodes + trial]);
                T.Store(shift, ref state[at.TrialValues + trial]);
            }

            active += AtomChoice<T, TMemory>.IsActive(code);
        }

        return logWeight.Sum();
    }

    [MethodImpl(Inline)]
    private static Statistic<T> Statistic(in SparseLayout at, in Replica<TMemory> replica, int cluster, int j)
    {
        var state = replica.State;
        var precision = T.Load(ref state[at.Values(Kind.Precision) + j]) * replica.Beta;
        if (at.Kinds > Kind.Factor)
        {
            precision *= T.Load(ref state[at.Values(at.Row(Kind.Factor, cluster)) + j]);
        }

        return ClusterSums<T, TMemory>.OfLocation(state.From(at.Sums(cluster) + j), at.Width, 0.0, precision);
    }

    [MethodImpl(Inline)]
    private static void Keep(T margin, T proposed, ref double present) =>
        T.Store(T.IfLess(0.0, margin, proposed, T.Load(ref present)), ref present);
}
