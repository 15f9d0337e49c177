namespace Skerry.Kernels.Bclust;

/// <summary>
/// The slab of one individual that holds all of a cluster's replicates. The weight is then their number N, and the sum is
/// Y = sum of (y - mu). Pooling multiplies the spike density by exp g(N, Y), so log B gains g of the cluster and loses g of each member.
/// </summary>
internal readonly struct PooledSlab<TEffects>(TEffects effects, double replicateVariance, double individualVariance) : ISlabRatio
    where TEffects : unmanaged, IEffects
{
    private readonly Constant replicateVariance = new(replicateVariance);
    private readonly Constant individualVariance = new(individualVariance);
    private readonly Constant varianceRatio = new(individualVariance / replicateVariance);

    public bool HasFactor
    {
        [MethodImpl(Inline)]
        get => effects.HasFactor;
    }

    public bool IsPooled
    {
        [MethodImpl(Inline)]
        get => true;
    }

    /// <summary>N and 1 / (eps + N eta).</summary>
    [MethodImpl(Inline)]
    public void Weigh<T, TPrecision>(T weight, out T first, out T second)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
    {
        first = weight;
        second = TPrecision.Of(1) / T.Fma(weight, TPrecision.Of(individualVariance), TPrecision.Of(replicateVariance));
    }

    /// <summary>g is the log B of a Gaussian effect of variance eta on replicates of variance eps.</summary>
    [MethodImpl(Inline)]
    public T LogRatio<T, TPrecision>(T sum, T first, T second, out T factor)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
    {
        var shrunk = sum * second;
        var logShrinkage = TPrecision.Log(second * TPrecision.Of(replicateVariance));
        var pooling = TPrecision.Of(0.5) * T.Fma(shrunk * TPrecision.Of(varianceRatio), sum, logShrinkage);
        effects.Weigh<T, TPrecision>(first * second, out var innerFirst, out var innerSecond);
        return pooling + effects.LogRatio<T, TPrecision>(shrunk, innerFirst, innerSecond, out factor);
    }
}
