namespace Skerry.Kernels.Bclust;

/// <summary>
/// The slab-to-spike ratio B = f1 / f0 of one variable in one cluster. It depends on the data only through the cluster's weight
/// W = sum of w_t and its sum S = sum of w_t (mean_t - mu), where w_t = 1 / (eta + eps / R_t): B = E exp(S theta - W theta^2 / 2).
/// </summary>
internal interface ISlabRatio
{
    /// <summary>Whether clusters carry a third statistic, to be subtracted from log B. It is a constant of the type.</summary>
    bool IsPooled { get; }

    /// <summary>Whether <see cref="LogRatio"/> leaves a factor. It is a constant of the type.</summary>
    bool HasFactor { get; }

    /// <summary>The part of the formula that depends on W alone, which all variables share where no cell is missing.</summary>
    void Weigh<T, TPrecision>(T weight, out T first, out T second)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>;

    /// <summary>
    /// log B, from S and the two numbers that <see cref="Weigh"/> gave, but for the log of a factor, which <see cref="SlabRatio"/> adds.
    /// </summary>
    T LogRatio<T, TPrecision>(T sum, T first, T second, out T factor)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>;
}

/// <summary>Completes log B. A loop may do that a turn later, so that the processor has other work while it waits for the factor.</summary>
internal static class SlabRatio
{
    [MethodImpl(Inline)]
    public static T WithFactor<TSlab, T, TPrecision>(TSlab slab, T logRatio, T factor)
        where TSlab : unmanaged, ISlabRatio
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T> => slab.HasFactor ? logRatio + TPrecision.Log(factor) : logRatio;
}

/// <summary>A family of distributions for the cluster effect theta.</summary>
internal interface IEffects : ISlabRatio
{
    /// <summary>log B with its derivatives, which are moments of theta given that it is not zero.</summary>
    EffectPosterior<T> Posterior<T>(T sum, T first, T second)
        where T : struct, ILane<T>;
}

/// <summary>What the data of one variable in one cluster say of its effect.</summary>
internal struct EffectPosterior<T>
    where T : struct, ILane<T>
{
    public T LogRatio;

    /// <summary>E theta = d log B / dS.</summary>
    public T Mean;

    /// <summary>E theta^2 = -2 d log B / dW.</summary>
    public T MeanSquare;

    /// <summary>The derivative of log B in the log of the effects' variance, or of their left tail's.</summary>
    public T ByVariance;

    /// <summary>The same for the right tail.</summary>
    public T ByRightVariance;
}
