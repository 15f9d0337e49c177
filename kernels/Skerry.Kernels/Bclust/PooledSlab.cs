namespace Skerry.Kernels.Bclust;

/// <summary>
/// The slab of one individual that holds all of a cluster's replicates. The weight is then their number N, and the sum is
/// Y = sum of (y - mu). Pooling multiplies the spike density by exp g(N, Y), so log B gains g of the cluster and loses g of each member.
/// </summary>
internal readonly struct PooledSlab<TEffects>(TEffects effects, double replicateVariance, double individualVariance) : ISlabRatio
    where TEffects : unmanaged, IEffects
{
    public bool IsPooled
    {
        [MethodImpl(Inline)]
        get => true;
    }

    /// <summary>N and 1 / (eps + N eta).</summary>
    [MethodImpl(Inline)]
    public void Weigh<T, TPrecision>(T weight, out T first, out T second)
        where T : struct, ILane<T>
        where TPrecision : struct, IPrecision
    {
        first = weight;
        second = 1.0 / T.Fma(weight, individualVariance, replicateVariance);
    }

    /// <summary>g is the log B of a Gaussian effect of variance eta on replicates of variance eps.</summary>
    [MethodImpl(Inline)]
    public T LogRatio<T, TPrecision>(T sum, T first, T second)
        where T : struct, ILane<T>
        where TPrecision : struct, IPrecision
    {
        var shrunk = sum * second;
        var pooling = 0.5 * T.Fma(shrunk * (individualVariance / replicateVariance), sum, TPrecision.Log(second * replicateVariance));
        effects.Weigh<T, TPrecision>(first * second, out var innerFirst, out var innerSecond);
        return pooling + effects.LogRatio<T, TPrecision>(shrunk, innerFirst, innerSecond);
    }
}
