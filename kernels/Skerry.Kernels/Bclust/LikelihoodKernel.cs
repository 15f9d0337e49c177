namespace Skerry.Kernels.Bclust;

/// <summary>
/// The log likelihood (6) over the spike's, with every individual a cluster of its own, and its gradient. The input has the variables in
/// blocks of eight: for each individual eight means, then eight replicate counts if cells are missing. Otherwise the state has the counts.
/// </summary>
/// <remarks>Nothing is summed across a block, so every lane width gives the same bits, and the optimiser takes the same steps.</remarks>
internal readonly struct LikelihoodKernel<TEffects>(TEffects effects, Selection selection, Noise noise, BlockLayout layout) : IKernel
    where TEffects : unmanaged, IEffects
{
    private const int Block = Lane.Widest;

    public int Workers => layout.Workers;

    public int Steps => 1;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var lanes = layout.StretchesPerJob * Block;
        var end = Math.Min((job + 1) * lanes, layout.Stretches * Block);
        for (var place = (job * lanes) + team.First<T>(); place < end; place += team.Stride<T>())
        {
            var stretch = place / Block;
            var lane = place - (stretch * Block);
            var results = output.From((stretch * BlockLayout.Results * Block) + lane);
            var sums = output.From(layout.ResultsLength + (stretch * BlockLayout.ScratchLength) + lane);
            var terms = sums.From(BlockLayout.Results * Block);
            Clear<T, TMemory>(results);
            for (var block = layout.FirstBlock(stretch); block < layout.FirstBlock(stretch + 1); block++)
            {
                Clear<T, TMemory>(sums);
                for (var t = 0; t < layout.Individuals; t += BlockLayout.Chunk)
                {
                    var count = Math.Min(BlockLayout.Chunk, layout.Individuals - t);
                    var cells = input.From((block * layout.BlockLength) + (t * layout.Stride) + lane);
                    Differentiate<T, TMemory>(cells, state.From(t), count, terms);
                    MixOverEffects<T, TMemory>(terms, count, sums);
                }

                MixOverActivity<T, TMemory>(sums, (block * Block) + lane, results);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Clear<T, TMemory>(TMemory sums)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var at = 0; at < BlockLayout.Results * Block; at += Block)
        {
            T.Store(0.0, ref sums[at]);
        }
    }

    /// <summary>Each individual's log B and its derivatives, in the order of the results.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Differentiate<T, TMemory>(TMemory cells, TMemory counts, int count, TMemory terms)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var family = effects;
        var stride = layout.Stride;
        var lastCount = -1.0;
        T mean = noise.Mean;
        T weight = 0.0;
        T weightPerReplicate = 0.0;
        T observed = 1.0;
        T first = 0.0;
        T second = 0.0;
        for (var t = 0; t < count; t++, cells = cells.From(stride), terms = terms.From(BlockLayout.Terms * Block))
        {
            if (stride > Block || counts[t] != lastCount)
            {
                lastCount = counts[t];
                var replicates = stride > Block ? T.Load(ref cells[Block]) : lastCount;
                weightPerReplicate = 1.0 / T.Fma(replicates, noise.Individual, noise.Replicate);
                weight = replicates * weightPerReplicate;
                observed = T.Min(replicates, 1.0);
                family.Weigh<T, Precise<T>>(weight, out first, out second);
            }

            // d log B / dw = deviation E theta - E theta^2 / 2, and dw / d(eta + eps / R) = -w^2.
            var shortfall = mean - T.Load(ref cells[0]);
            var effect = family.Posterior(-(weight * shortfall), first, second);
            var byNoise = weight * T.Fma(effect.MeanSquare, 0.5, shortfall * effect.Mean);
            T.Store(effect.LogRatio, ref terms[BlockLayout.Likelihood * Block]);
            T.Store(byNoise * weightPerReplicate, ref terms[BlockLayout.ByReplicateVariance * Block]);
            T.Store(byNoise * weight, ref terms[BlockLayout.ByIndividualVariance * Block]);
            T.Store(observed * effect.ByVariance, ref terms[BlockLayout.ByLogEffectVariance * Block]);
            T.Store(observed * effect.ByRightVariance, ref terms[BlockLayout.ByLogRightVariance * Block]);
            T.Store(-(weight * effect.Mean), ref terms[BlockLayout.ByMean * Block]);
        }
    }

    /// <summary>Adds up a = log(1 - p + p B), and the derivatives of log B, each weighted by the chance p B / exp a of an effect.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void MixOverEffects<T, TMemory>(TMemory terms, int count, TMemory sums)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        const int Stride = BlockLayout.Terms * Block;
        T logP = selection.LogP;
        T spike = selection.LogNotP;
        T total = 0.0;
        T product = 1.0;
        T chances = 0.0;
        for (var at = 0; at < count * Stride; at += Stride)
        {
            var slabPart = T.Load(ref terms[at]) + logP;
            var smaller = LaneMath.Exp(-T.Abs(slabPart - spike));
            var chance = T.IfLess(slabPart, spike, smaller, 1.0) / (1.0 + smaller);
            T.Store(chance, ref terms[at]);
            total += T.Max(slabPart, spike);
            product = T.Fma(product, smaller, product);
            chances += chance;
        }

        Add(sums, BlockLayout.Likelihood, total + LaneMath.Log(product));
        Add(sums, BlockLayout.ExpectedEffects, chances);
        for (var term = 1; term < BlockLayout.Terms; term++)
        {
            T sum = 0.0;
            for (var at = 0; at < count * Stride; at += Stride)
            {
                sum += T.Load(ref terms[at]) * T.Load(ref terms[at + (term * Block)]);
            }

            Add(sums, term, sum);
        }
    }

    /// <summary>Adds log(1 - q + q exp A), and the sums weighted by the chance that the variable is active.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void MixOverActivity<T, TMemory>(TMemory sums, int variable, TMemory results)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var active = T.Load(ref sums[BlockLayout.Likelihood * Block]) + selection.LogQ;
        T inactive = selection.LogNotQ;
        var smaller = LaneMath.Exp(-T.Abs(active - inactive));
        var known = T.IfLess(T.Sequence(variable), layout.Variables, 1.0, 0.0);
        var chance = known * T.IfLess(active, inactive, smaller, 1.0) / (1.0 + smaller);
        Add(results, BlockLayout.Likelihood, known * (T.Max(active, inactive) + LaneMath.Log(1.0 + smaller)));
        Add(results, BlockLayout.ExpectedActive, chance);
        for (var result = 1; result < BlockLayout.ExpectedActive; result++)
        {
            Add(results, result, chance * T.Load(ref sums[result * Block]));
        }
    }

    [MethodImpl(Inline)]
    private static void Add<T, TMemory>(TMemory sums, int result, T value)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> => T.Store(value + T.Load(ref sums[result * Block]), ref sums[result * Block]);
}

/// <summary>The spike: the variances eps and eta, and the mean mu.</summary>
internal readonly record struct Noise(double Replicate, double Individual, double Mean);

/// <summary>The input of <see cref="LikelihoodKernel{TEffects}"/>, and the sums that it gives for each stretch of blocks.</summary>
/// <param name="Individuals">T.</param>
/// <param name="Variables">V.</param>
/// <param name="Stride">The doubles of one individual in a block: 8, or 16 with counts.</param>
/// <param name="Workers">The size of a team. On a device each eight workers have a stretch.</param>
internal readonly record struct BlockLayout(int Individuals, int Variables, int Stride, int Workers)
{
    public const int Likelihood = 0, ByReplicateVariance = 1, ByIndividualVariance = 2, ByLogEffectVariance = 3, ByLogRightVariance = 4;
    public const int ByMean = 5, ExpectedEffects = 6, ExpectedActive = 7, Results = 8;

    /// <summary>
    /// A stretch takes <see cref="Chunk"/> individuals at a time, and keeps the first <see cref="Terms"/> results of each in the cache.
    /// </summary>
    public const int Chunk = 48, Terms = 6, ScratchLength = (Results + (Chunk * Terms)) * Lane.Widest;

    public int Blocks => (Variables + Lane.Widest - 1) / Lane.Widest;

    public int BlockLength => Individuals * Stride;

    /// <summary>Enough to keep the CPU's threads, or a device's, at work. Their sums are added up on the host.</summary>
    public int Stretches => Math.Min(Blocks, Workers == 1 ? 32 : 2048);

    public int StretchesPerJob => (Workers + Lane.Widest - 1) / Lane.Widest;

    public int Jobs => (Stretches + StretchesPerJob - 1) / StretchesPerJob;

    /// <summary>The output has the results of every stretch, then their scratch space.</summary>
    public int ResultsLength => Stretches * Results * Lane.Widest;

    [MethodImpl(Inline)]
    public int FirstBlock(int stretch) => (int)((long)stretch * Blocks / Stretches);
}
