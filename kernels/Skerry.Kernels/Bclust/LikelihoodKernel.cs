namespace Skerry.Kernels.Bclust;

/// <summary>
/// The log likelihood (6) over the spike's, with every individual a cluster of its own, and its gradient. The input has the variables in
/// blocks of eight: for each individual eight means, then eight replicate counts if cells are missing. Otherwise the state has the counts.
/// </summary>
/// <remarks>Nothing is summed across a block, so every lane width gives the same bits, and the optimiser takes the same steps.</remarks>
internal readonly struct LikelihoodKernel<TEffects>(TEffects effects, Selection selection, Noise noise, BlockLayout layout) : IKernel
    where TEffects : unmanaged, IEffects
{
    public int Workers => layout.Workers;

    public int Steps => 1;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var results = output.From(job * BlockLayout.Results * Lane.Widest);
        for (var lane = team.First<T>(); lane < Lane.Widest; lane += team.Stride<T>())
        {
            for (var result = 0; result < BlockLayout.Results; result++)
            {
                T.Store(0.0, ref results[(result * Lane.Widest) + lane]);
            }

            for (var block = job * layout.Blocks / layout.Jobs; block < (job + 1) * layout.Blocks / layout.Jobs; block++)
            {
                AddVariables<T, TMemory>(input.From((block * layout.BlockLength) + lane), state, results.From(lane), (block * Lane.Widest) + lane);
            }
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void AddVariables<T, TMemory>(TMemory cells, TMemory counts, TMemory results, int variable)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var (family, stride, lastCount) = (effects, layout.Stride, -1.0);
        T weight = 0.0, weightPerReplicate = 0.0, observed = 1.0, first = 0.0, second = 0.0, total = 0.0, product = 1.0;
        T byReplicate = 0.0, byIndividual = 0.0, byVariance = 0.0, byRightVariance = 0.0, byMean = 0.0, effectCount = 0.0;
        for (int t = 0, at = 0; t < layout.Individuals; t++, at += stride)
        {
            if (stride > Lane.Widest || counts[t] != lastCount)
            {
                lastCount = counts[t];
                var count = stride > Lane.Widest ? T.Load(ref cells[at + Lane.Widest]) : lastCount;
                weightPerReplicate = 1.0 / T.Fma(count, noise.Individual, noise.Replicate);
                (weight, observed) = (count * weightPerReplicate, T.Min(count, 1.0));
                family.Weigh<T, Precise>(weight, out first, out second);
            }

            var deviation = T.Load(ref cells[at]) - noise.Mean;
            var effect = family.Posterior(weight * deviation, first, second);
            T slabPart = effect.LogRatio + selection.LogP, spike = selection.LogNotP;
            var smaller = LaneMath.Exp(-T.Abs(slabPart - spike));
            var chance = T.IfLess(slabPart, spike, smaller, 1.0) / (1.0 + smaller);
            total += T.Max(slabPart, spike);
            product = T.Fma(product, smaller, product);
            if ((t & 511) == 511 || t == layout.Individuals - 1)
            {
                total += LaneMath.Log(product);
                product = 1.0;
            }

            // d log B / dw = deviation E theta - E theta^2 / 2, and dw / d(eta + eps / R) = -w^2.
            var byNoise = chance * weight * T.Fma(effect.MeanSquare, 0.5, -(deviation * effect.Mean));
            byReplicate = T.Fma(byNoise, weightPerReplicate, byReplicate);
            byIndividual = T.Fma(byNoise, weight, byIndividual);
            byVariance = T.Fma(chance * observed, effect.ByVariance, byVariance);
            byRightVariance = T.Fma(chance * observed, effect.ByRightVariance, byRightVariance);
            byMean = T.Fma(chance * weight, effect.Mean, byMean);
            effectCount += chance;
        }

        T active = total + selection.LogQ, inactive = selection.LogNotQ;
        var likelihood = T.Max(active, inactive) + LaneMath.Log(Selection.Excess(active, inactive));
        var known = T.IfLess(T.Sequence(variable), layout.Variables, 1.0, 0.0);
        var share = known * LaneMath.Exp(active - likelihood);
        Add(results, BlockLayout.Likelihood, known, likelihood);
        Add(results, BlockLayout.ByReplicateVariance, share, byReplicate);
        Add(results, BlockLayout.ByIndividualVariance, share, byIndividual);
        Add(results, BlockLayout.ByLogEffectVariance, share, byVariance);
        Add(results, BlockLayout.ByLogRightVariance, share, byRightVariance);
        Add(results, BlockLayout.ByMean, -share, byMean);
        Add(results, BlockLayout.ExpectedEffects, share, effectCount);
        Add<T, TMemory>(results, BlockLayout.ExpectedActive, share, 1.0);
    }

    [MethodImpl(Inline)]
    private static void Add<T, TMemory>(TMemory results, int result, T share, T value)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> =>
        T.Store(T.Fma(share, value, T.Load(ref results[result * Lane.Widest])), ref results[result * Lane.Widest]);
}

/// <summary>The spike: the variances eps and eta, and the mean mu.</summary>
internal readonly record struct Noise(double Replicate, double Individual, double Mean);

/// <summary>The input of <see cref="LikelihoodKernel{TEffects}"/>, and the sums that it gives for each job.</summary>
/// <param name="Individuals">T.</param>
/// <param name="Variables">V.</param>
/// <param name="Stride">The doubles of one individual in a block: 8, or 16 with counts.</param>
/// <param name="Workers">The size of a team.</param>
internal readonly record struct BlockLayout(int Individuals, int Variables, int Stride, int Workers)
{
    public const int Likelihood = 0, ByReplicateVariance = 1, ByIndividualVariance = 2, ByLogEffectVariance = 3, ByLogRightVariance = 4;
    public const int ByMean = 5, ExpectedEffects = 6, ExpectedActive = 7, Results = 8;

    public int Blocks => (Variables + Lane.Widest - 1) / Lane.Widest;

    public int BlockLength => Individuals * Stride;

    public int Jobs => Blocks < 64 ? Blocks : 64;
}
