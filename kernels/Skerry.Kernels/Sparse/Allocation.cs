namespace Skerry.Kernels.Sparse;

/// <summary>
/// Lian's step 5(b), which moves samples between the clusters that there are; then tau, and the densities that end a sweep.
/// </summary>
internal static class Allocation<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    [MethodImpl(Inline)]
    public static void Run(in SparseLayout at, in Replica<TMemory> replica, TGroup group, in Share share, ref Steps<TGroup> steps)
    {
        if (steps.Wide())
        {
            Score(at, replica, group, share);
            SumDensities(at, replica, group, share);
        }

        if (steps.Narrow())
        {
            Exponentiate(at, replica, group);
            group.Barrier();
            if (group.Rank == 0)
            {
                Draw(at, replica);
            }
        }
    }

    [MethodImpl(Hot)]
    public static void CountSizes(in SparseLayout at, TMemory state, TGroup group)
    {
        for (int cluster = group.Rank, clusters = (int)state[at.Clusters]; cluster < clusters; cluster += group.Size)
        {
            var size = 0;
            for (var i = 0; i < at.Samples; i++)
            {
                size += state[at.Labels + i] == cluster ? 1 : 0;
            }

            state[at.Sizes + cluster] = size;
        }
    }

    /// <summary>
    /// Scores every sample in every cluster against the baseline, on one tile. Only the cluster's shifted variables count.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Score(in SparseLayout at, in Replica<TMemory> replica, TGroup group, in Share share)
    {
        var state = replica.State;
        var start = group.Rank * Lane.Width<T>();
        var step = group.Size * Lane.Width<T>();
        var height = at.Height;
        var end = share.End < at.Variables ? share.End : at.Variables;
        var hasFactors = at.Kinds > Kind.Factor;
        for (int cluster = 0, clusters = (int)state[at.Clusters]; cluster < clusters; cluster++)
        {
            var scores = state.From(at.Scores(cluster, share.Tile));
            for (var i = start; i < height; i += step)
            {
                T.Store(0.0, ref scores[i]);
            }

            var shifts = state.From(at.Values(at.Row(Kind.Shift, cluster)));
            var factors = state.From(at.Values(at.Row(at.Kinds - 1, cluster)));
            var codes = state.From(at.Codes(at.Row(Kind.Shift, cluster)));
            for (var j = share.Start; j < end; j++)
            {
                if (!hasFactors && T.LessMask(Code.Idle, T.Load(ref codes[j & -Lane.Width<T>()])) == 0)
                {
                    j |= Lane.Width<T>() - 1;
                    continue;
                }

                var shift = shifts[j];
                var factor = hasFactors ? factors[j] : 1.0;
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
                for (var i = start; i < height; i += step)
                {
                    var cell = T.Load(ref cells[i]);
                    var residual = T.IfLess(cell, SparseLayout.Missing, cell - level, 0.0);
                    var score = T.Fma(residual, T.Fma(residual, square, linear), T.IfLess(cell, SparseLayout.Missing, constant, 0.0));
                    T.Store(T.Load(ref scores[i]) + score, ref scores[i]);
                }
            }
        }
    }

    /// <summary>A tile's share of the log likelihood with no shifts, and of the log prior of which pi_cj are zero.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void SumDensities(in SparseLayout at, in Replica<TMemory> replica, TGroup group, in Share share)
    {
        var state = replica.State;
        var clusters = (int)state[at.Clusters];
        T likelihood = 0.0;
        var prior = new LogProduct<T>();
        for (var j = share.First; j < share.End; j += share.Step)
        {
            var level = ClusterSums<T, TMemory>.Level(at, replica, j);
            var precision = T.Load(ref state[at.Values(Kind.Precision) + j]);
            var logPrecision = LaneMath.Log(precision) - LaneMath.Log2Pi;
            for (var cluster = 0; cluster < clusters; cluster++)
            {
                var data = ClusterSums<T, TMemory>.OfPrecision(state.From(at.Sums(cluster) + j), at.Width, level, precision, 1);
                likelihood += T.Fma(data.Weight, logPrecision, -data.Total);
            }

            for (var kind = Kind.Shift; kind < at.Kinds; kind++)
            {
                Propensity<T>.Load(at, replica.Data, j).AddLogChance(T.Load(ref state[at.Active(kind) + j]), clusters, ref prior);
            }
        }

        var logLikelihood = group.Sum(T.Sum(likelihood));
        var logPrior = group.Sum(T.Sum(prior.Sum()));
        if (group.Rank == 0)
        {
            state[at.Partials(Partial.LogLikelihood) + share.Tile] = logLikelihood;
            state[at.Partials(Partial.LogPrior) + share.Tile] = logPrior;
        }
    }

    /// <summary>Adds the tiles' scores to the first's, and turns them into tempered likelihood ratios.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Exponentiate(in SparseLayout at, in Replica<TMemory> replica, TGroup group)
    {
        var state = replica.State;
        var clusters = (int)state[at.Clusters];
        for (var i = group.Rank * Lane.Width<T>(); i < at.Height; i += group.Size * Lane.Width<T>())
        {
            T largest = LaneMath.LogZero;
            for (var cluster = 0; cluster < clusters; cluster++)
            {
                T score = 0.0;
                for (var tile = 0; tile < at.Tiles; tile++)
                {
                    score += T.Load(ref state[at.Scores(cluster, tile) + i]);
                }

                T.Store(score, ref state[at.Scores(cluster, 0) + i]);
                largest = T.Max(largest, score);
            }

            for (var cluster = 0; cluster < clusters; cluster++)
            {
                var score = T.Load(ref state[at.Scores(cluster, 0) + i]);
                T.Store(LaneMath.Exp((score - largest) * replica.Beta), ref state[at.Scores(cluster, at.Tiles) + i]);
            }
        }
    }

    /// <summary>
    /// One worker's scan. A sample that is alone stays, since only a <see cref="PartitionMove{T, TGroup, TMemory}"/> changes K.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Draw(in SparseLayout at, in Replica<TMemory> replica)
    {
        var state = replica.State;
        var sizes = state.From(at.Sizes);
        var clusters = (int)state[at.Clusters];
        var pitch = (at.Tiles + 1) * at.Height;
        var random = replica.Random.Stream(Purpose.Allocation);
        var energy = 0.0;
        for (var i = 0; i < at.Samples; i++)
        {
            var label = (int)state[at.Labels + i];
            if (sizes[label] > 1 && clusters > 1)
            {
                var ratios = state.From(at.Scores(0, at.Tiles) + i);
                sizes[label] -= 1;
                var total = 0.0;
                for (var cluster = 0; cluster < clusters; cluster++)
                {
                    total += sizes[cluster] * ratios[cluster * pitch];
                }

                var target = random.Uniform() * total;
                for (label = 0; label < clusters - 1; label++)
                {
                    target -= sizes[label] * ratios[label * pitch];
                    if (target < 0)
                    {
                        break;
                    }
                }

                sizes[label] += 1;
                state[at.Labels + i] = label;
            }

            energy += state[at.Scores(label, 0) + i];
        }

        var gain = Concentration.Augment(state[at.Tau], at.Samples, clusters, ref random);
        state[at.Tau] = Concentration.Draw(at.Prior.Concentration, gain.Shape, gain.Rate, ref random);
        SetDensities(at, state, energy);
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

        for (var tile = 0; tile < at.Tiles; tile++)
        {
            energy += state[at.Partials(Partial.LogLikelihood) + tile];
            prior += state[at.Partials(Partial.LogPrior) + tile];
        }

        state[Replica.Energy] = energy;
        state[Replica.LogPosterior] = energy + prior;
    }
}
