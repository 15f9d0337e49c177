namespace Skerry.Kernels.Bclust;

/// <summary>
/// Asymmetric Laplace effects, whose tails have rates l and r: B = [l M((l + S) / sqrt W) + r M((r - S) / sqrt W)] / (2 sqrt W),
/// where M is Mills' ratio. This is equation (8) without its matrices.
/// </summary>
internal readonly struct LaplaceEffects(double leftVariance, double rightVariance) : IEffects
{
    private const double Sqrt2Pi = 2.5066282746310002;

    /// <summary>The rates l and r.</summary>
    private readonly Constant leftTail = new(1 / Math.Sqrt(leftVariance));
    private readonly Constant rightTail = new(1 / Math.Sqrt(rightVariance));

    /// <summary>Stands for the W = 0 of a cluster with no data, where B tends to 1.</summary>
    private readonly Constant leastWeight = new(1e-20 / (leftVariance + rightVariance), 1e-7 / (leftVariance + rightVariance));

    public bool HasFactor
    {
        [MethodImpl(Inline)]
        get => true;
    }

    public bool IsPooled
    {
        [MethodImpl(Inline)]
        get => false;
    }

    /// <summary>1 / sqrt W and half of it.</summary>
    [MethodImpl(Inline)]
    public void Weigh<T, TPrecision>(T weight, out T first, out T second)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
    {
        first = TPrecision.Of(1) / T.Sqrt(T.Max(weight, TPrecision.Of(leastWeight)));
        second = first * TPrecision.Of(0.5);
    }

    [MethodImpl(Inline)]
    public T LogRatio<T, TPrecision>(T sum, T first, T second, out T factor)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
    {
        var leftRate = TPrecision.Of(leftTail);
        var rightRate = TPrecision.Of(rightTail);
        var growth = Tails<T, TPrecision>(
            (leftRate + sum) * first, (rightRate - sum) * first, out _, out var leftMills, out var rightMills);
        factor = T.Fma(leftMills, leftRate * second, rightMills * (rightRate * second));
        return growth;
    }

    [MethodImpl(Inline)]
    public EffectPosterior<T> Posterior<T>(T sum, T first, T second)
        where T : struct, ILane<T>
    {
        T leftRate = leftTail.Double, rightRate = rightTail.Double;
        T left = (leftRate + sum) * first, right = (rightRate - sum) * first;
        var growth = Tails<T, Precise<T>>(left, right, out var scale, out var leftMills, out var rightMills);
        var tails = T.Fma(leftMills, leftRate, rightMills * rightRate);
        var inverse = 1.0 / tails;
        var leftShare = inverse * leftRate;
        var rightShare = inverse * rightRate;

        // Each tail is a truncated normal, on which E |theta| = (1 / M(z) - z) / sqrt W. These are weighted by the tail's probability.
        var leftSize = leftShare * first * (scale - (left * leftMills));
        var rightSize = rightShare * first * (scale - (right * rightMills));
        var mean = rightSize - leftSize;
        return new EffectPosterior<T>
        {
            LogRatio = growth + Precise<T>.Log(tails * second),
            Mean = mean,

            // Stein's identity: W E theta^2 = 1 + S E theta - E (rate |theta|).
            MeanSquare = first * first * (T.Fma(sum, mean, 1.0) - T.Fma(leftSize, leftRate, rightSize * rightRate)),
            ByVariance = 0.5 * ((leftSize * leftRate) - (leftShare * leftMills)),
            ByRightVariance = 0.5 * ((rightSize * rightRate) - (rightShare * rightMills)),
        };
    }

    /// <summary>
    /// Mills' ratio at both arguments. At most one is negative, and there M(z) = sqrt(2 pi) exp(z^2 / 2) - M(-z). That exponent, the
    /// growth, is returned, and both ratios are multiplied by the scale exp(-growth).
    /// </summary>
    [MethodImpl(Inline)]
    private static T Tails<T, TPrecision>(T left, T right, out T scale, out T leftMills, out T rightMills)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
    {
        var zero = TPrecision.Of(0);
        var least = T.Min(T.Min(left, right), zero);
        var growth = TPrecision.Of(0.5) * least * least;
        scale = TPrecision.Exp(-growth);
        var leftRatio = T.Abs(left);
        var rightRatio = T.Abs(right);
        TPrecision.Mills(ref leftRatio, ref rightRatio);
        leftRatio *= scale;
        rightRatio *= scale;
        leftMills = T.IfLess(left, zero, TPrecision.Of(Sqrt2Pi) - leftRatio, leftRatio);
        rightMills = T.IfLess(right, zero, TPrecision.Of(Sqrt2Pi) - rightRatio, rightRatio);
        return growth;
    }
}
