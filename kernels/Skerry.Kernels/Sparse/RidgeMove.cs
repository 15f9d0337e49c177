namespace Skerry.Kernels.Sparse;

/// <summary>
/// Only mu_j + mu_cj meets the data, so Gibbs steps seldom change which clusters count as the baseline. This Metropolis-Hastings move
/// does, for each variable on its own: it draws a mean to suit one cluster as if that had no shift, and then each cluster's shift in turn.
/// </summary>
internal static class RidgeMove<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(in SparseLayout at, in Replica<TMemory> replica)
    {
        var state = replica.State;
        var random = replica.Random.Stream(Purpose.RidgeCluster);
        var pivot = (int)state[at.Labels + random.Index(at.Samples)];
        var means = new AtomChoice<T, TMemory>(at, replica, Kind.Mean, Kind.Mean);
        for (var j = replica.Team.First<T>(); j < at.Width; j += replica.Team.Stride<T>())
        {
            var center = T.Load(ref replica.Data[at.Centers + j]);
            means.Weigh(Statistic(at, replica, pivot, j), center, 1.0);
            var code = means.Draw(Uniforms<T>.Of(replica.Random, Purpose.RidgeChoice, j), out var mean);
            T logRatio = 0.0;
            for (var proposed = 0; proposed < 2; proposed++)
            {
                var level = proposed == 1 ? mean - center : ClusterSums<T, TMemory>.Level(at, replica, j);
                logRatio = LogWeight(at, replica, pivot, j, level, proposed) - logRatio;
            }

            var threshold = LaneMath.Log(Uniforms<T>.Of(replica.Random, Purpose.RidgeDecision, j));
            Keep(threshold, logRatio, code, ref state[at.Codes(Kind.Mean) + j]);
            Keep(threshold, logRatio, mean, ref state[at.Values(Kind.Mean) + j]);
            for (int cluster = 0, clusters = (int)state[at.Clusters]; cluster < clusters; cluster++)
            {
                var row = at.Row(Kind.Shift, cluster);
                var trial = (cluster * at.Pitch) + replica.Team.First<T>();
                Keep(threshold, logRatio, T.Load(ref state[at.TrialCodes + trial]), ref state[at.Codes(row) + j]);
                Keep(threshold, logRatio, T.Load(ref state[at.TrialValues + trial]), ref state[at.Values(row) + j]);
            }
        }

        VariableUpdate<T, TMemory>.CountActive(at, replica);
    }

    /// <summary>The posterior over the proposal, for the present shifts or for new ones that it draws.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static T LogWeight(in SparseLayout at, in Replica<TMemory> replica, int pivot, int j, T level, int proposed)
    {
        var state = replica.State;
        T logWeight = 0.0, active = 0.0;
        for (int cluster = 0, clusters = (int)state[at.Clusters]; cluster < clusters; cluster++)
        {
            var row = at.Row(Kind.Shift, cluster);
            var data = Statistic(at, replica, cluster, j);
            var shifts = new AtomChoice<T, TMemory>(at, replica, Kind.Shift, row);
            shifts.Weigh(new(data.Weight, T.Fma(-level, data.Weight, data.Total)), 0.0,
                Propensity<T>.Load(at, replica.Data, j).Chance(active, cluster));

            // The pivot's likelihood with no shift is in the proposal too, and cancels.
            logWeight += T.Fma(data.At(level), cluster == pivot ? 0.0 : 1.0, shifts.LogMarginal);
            var code = T.Load(ref state[at.Codes(row) + j]);
            if (proposed == 1)
            {
                var trial = (cluster * at.Pitch) + replica.Team.First<T>();
                code = shifts.Draw(Uniforms<T>.Of(replica.Random, Purpose.RidgeChoice, (row * at.Width) + j), out var shift);
                T.Store(code, ref state[at.TrialCodes + trial]);
                T.Store(shift, ref state[at.TrialValues + trial]);
            }

            active += AtomChoice<T, TMemory>.IsActive(code);
        }

        return logWeight;
    }

    [MethodImpl(Inline)]
    private static Statistic<T> Statistic(in SparseLayout at, in Replica<TMemory> replica, int cluster, int j)
    {
        var precision = T.Load(ref replica.State[at.Values(Kind.Precision) + j])
            * ClusterSums<T, TMemory>.Value(at, replica.State, Kind.Factor, cluster, j);
        return ClusterSums<T, TMemory>.OfLocation(at, replica.State, cluster, j, 0.0, precision * replica.Beta);
    }

    [MethodImpl(Inline)]
    private static void Keep(T threshold, T logRatio, T proposed, ref double present) =>
        T.Store(T.IfLess(threshold, logRatio, proposed, T.Load(ref present)), ref present);
}
