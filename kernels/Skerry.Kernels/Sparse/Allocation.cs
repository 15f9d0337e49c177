namespace Skerry.Kernels.Sparse;

/// <summary>
/// Lian's step 5(b), which moves samples between the clusters that there are; then tau, and the densities that end a sweep.
/// </summary>
internal static class Allocation<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Scores every sample in every cluster against the baseline. Only the cluster's shifted variables count.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Score(in SparseLayout at, in Replica<TMemory> replica)
    {
        var state = replica.State;
        var start = replica.Team.First<T>();
        var stride = replica.Team.Stride<T>();
        var height = at.Height;
        for (int cluster = 0, clusters = (int)state[at.Clusters]; cluster < clusters && start < height; cluster++)
        {
            var scores = state.From(at.Scores(cluster));
            for (var i = start; i < height; i += stride)
            {
                T.Store(0.0, ref scores[i]);
            }

            var shifts = state.From(at.Values(at.Row(Kind.Shift, cluster)));
            var factors = state.From(at.Values(at.Row(at.Kinds - 1, cluster)));
            var hasFactors = at.Kinds > Kind.Factor;
            for (int j = 0, variables = at.Variables; j < variables; j++)
            {
                var shift = shifts[j];
                double factor = hasFactors ? factors[j] : 1.0;
                if (shift == 0 && factor == 1)
                {
                    continue;
                }

                // With r the residual from the baseline, the score is a quadratic in r.
                var level = state[at.Values(Kind.Mean) + j] - replica.Data[at.Centers + j];
                var precision = state[at.Values(Kind.Precision) + j];
                T square = 0.5 * precision * (1 - factor);
                T linear = precision * factor * shift;
                T constant = 0.5 * ((factor == 1 ? 0.0 : LaneMath.Log(factor)) - (precision * factor * shift * shift));
                var cells = replica.Data.From(at.ByVariable + (j * height));
                for (var i = start; i < height; i += stride)
                {
                    var cell = T.Load(ref cells[i]);
                    var residual = T.IfLess(cell, SparseLayout.Missing, cell - level, 0.0);
                    var score = T.Fma(residual, T.Fma(residual, square, linear), T.IfLess(cell, SparseLayout.Missing, constant, 0.0));
                    T.Store(T.Load(ref scores[i]) + score, ref scores[i]);
                }
            }
        }

        Exponentiate(at, replica);
        SumDensities(at, replica);
    }

    /// <summary>The leader's scan. A sample that is alone stays, since only a <see cref="PartitionMove{T, TMemory}"/> changes K.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Draw(in SparseLayout at, in Replica<TMemory> replica)
    {
        var state = replica.State;
        var sizes = state.From(at.Sizes);
        var clusters = (int)state[at.Clusters];
        var random = replica.Random.Stream(Purpose.Allocation);
        double energy = 0;
        for (var i = 0; i < at.Samples; i++)
        {
            var label = (int)state[at.Labels + i];
            if (sizes[label] > 1 && clusters > 1)
            {
                sizes[label] -= 1;
                double total = 0;
                for (var cluster = 0; cluster < clusters; cluster++)
                {
                    total += sizes[cluster] * state[at.Scores(cluster) + at.Height + i];
                }

                var target = random.Uniform() * total;
                for (label = 0; label < clusters - 1; label++)
                {
                    target -= sizes[label] * state[at.Scores(label) + at.Height + i];
                    if (target < 0)
                    {
                        break;
                    }
                }

                sizes[label] += 1;
                state[at.Labels + i] = label;
            }

            energy += state[at.Scores(label) + i];
        }

        var gain = RandomMeasure<TMemory>.Augment(state[at.Tau], at.Samples, clusters, ref random);
        state[at.Tau] = RandomMeasure<TMemory>.DrawGamma(at.Prior.Concentration, gain.Shape, gain.Rate, ref random);
        SetDensities(at, state, energy);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Exponentiate(in SparseLayout at, in Replica<TMemory> replica)
    {
        var state = replica.State;
        var clusters = (int)state[at.Clusters];
        for (var i = replica.Team.First<T>(); i < at.Height; i += replica.Team.Stride<T>())
        {
            T largest = LaneMath.LogZero;
            for (var cluster = 0; cluster < clusters; cluster++)
            {
                largest = T.Max(largest, T.Load(ref state[at.Scores(cluster) + i]));
            }

            for (var cluster = 0; cluster < clusters; cluster++)
            {
                var score = T.Load(ref state[at.Scores(cluster) + i]);
                T.Store(LaneMath.Exp((score - largest) * replica.Beta), ref state[at.Scores(cluster) + at.Height + i]);
            }
        }
    }

    /// <summary>This worker's share of the log likelihood with no shifts, and of the log prior of which pi_cj are zero.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void SumDensities(in SparseLayout at, in Replica<TMemory> replica)
    {
        var state = replica.State;
        var clusters = (int)state[at.Clusters];
        T likelihood = 0.0, prior = 0.0;
        for (var j = replica.Team.First<T>(); j < at.Width; j += replica.Team.Stride<T>())
        {
            var level = ClusterSums<T, TMemory>.Level(at, replica, j);
            var precision = T.Load(ref state[at.Values(Kind.Precision) + j]);
            var logPrecision = LaneMath.Log(precision) - LaneMath.Log2Pi;
            for (var cluster = 0; cluster < clusters; cluster++)
            {
                var data = ClusterSums<T, TMemory>.OfPrecision(at, state, cluster, j, level, precision, 1);
                likelihood += T.Fma(data.Weight, logPrecision, -data.Total);
            }

            for (var kind = Kind.Shift; kind < at.Kinds; kind++)
            {
                prior += Propensity<T>.Load(at, replica.Data, j).LogChance(T.Load(ref state[at.Active(kind) + j]), clusters);
            }
        }

        state[at.Partials + replica.Team.Rank] = T.Sum(likelihood);
        state[at.Partials + at.Workers + replica.Team.Rank] = T.Sum(prior);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void SetDensities(in SparseLayout at, TMemory state, double energy)
    {
        var tau = state[at.Tau];
        var prior = (state[at.Clusters] * (LaneMath.Log(tau) - at.Prior.Penalty)) + LaneMath.LogGamma(tau)
            - LaneMath.LogGamma(tau + at.Samples);
        for (int cluster = 0, clusters = (int)state[at.Clusters]; cluster < clusters; cluster++)
        {
            prior += LaneMath.LogGamma(state[at.Sizes + cluster]);
        }

        for (var worker = 0; worker < at.Workers; worker++)
        {
            energy += state[at.Partials + worker];
            prior += state[at.Partials + at.Workers + worker];
        }

        state[Replica.Energy] = energy;
        state[Replica.LogPosterior] = energy + prior;
    }
}
