namespace Skerry.Kernels.Bclust;

/// <summary>Gaussian effects of variance theta: log B = -log(1 + theta W) / 2 + theta S^2 / (2 (1 + theta W)).</summary>
internal readonly struct GaussianEffects(double variance) : IEffects
{
    private readonly Constant precision = new(1 / variance);
    private readonly Constant twicePrecision = new(2 / variance);

    public bool HasFactor
    {
        [MethodImpl(Inline)]
        get => false;
    }

    public bool IsPooled
    {
        [MethodImpl(Inline)]
        get => false;
    }

    /// <summary>The slope and the intercept of log B in S^2.</summary>
    [MethodImpl(Inline)]
    public void Weigh<T, TPrecision>(T weight, out T first, out T second)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
    {
        first = TPrecision.Of(0.5) / (weight + TPrecision.Of(precision));
        second = TPrecision.Of(0.5) * TPrecision.Log(first * TPrecision.Of(twicePrecision));
    }

    [MethodImpl(Inline)]
    public T LogRatio<T, TPrecision>(T sum, T first, T second, out T factor)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
    {
        factor = TPrecision.Of(1);
        return T.Fma(sum * first, sum, second);
    }

    [MethodImpl(Inline)]
    public EffectPosterior<T> Posterior<T>(T sum, T first, T second)
        where T : struct, ILane<T>
    {
        var spread = first + first;
        var mean = sum * spread;
        var meanSquare = T.Fma(mean, mean, spread);
        return new EffectPosterior<T>
        {
            LogRatio = LogRatio<T, Precise<T>>(sum, first, second, out _),
            Mean = mean,
            MeanSquare = meanSquare,
            ByVariance = T.Fma(meanSquare, 0.5 * precision.Double, -0.5),
            ByRightVariance = 0.0,
        };
    }
}
