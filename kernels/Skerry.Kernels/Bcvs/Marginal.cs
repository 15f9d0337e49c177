namespace Skerry.Kernels.Bcvs;

internal static class Marginal
{
    /// <summary>Keeps a pivot or a determinant ratio positive, should rounding error ever swamp it.</summary>
    public const double Tiny = 1e-100;

    /// <summary>For a block of so many samples.</summary>
    [MethodImpl(Inline)]
    public static Marginal<TMemory> For<TMemory>(in BcvsLayout at, TMemory data, int count)
        where TMemory : struct, IMemory<TMemory> => new(at, data, count);
}

/// <summary>
/// The normal-inverse-Wishart marginal likelihood (13) of a block. Since nu_0 rises by one with each factor, it is a product over
/// factors, each given those before it, and a factor can be added or dropped without touching the rest.
/// </summary>
internal readonly struct Marginal<TMemory>
    where TMemory : struct, IMemory<TMemory>
{
    private const double LogPi = 1.1447298858494002;

    private readonly TMemory halfGamma;
    private readonly int count;
    private readonly double constant, logScale, degrees;

    [MethodImpl(Inline)]
    public Marginal(in BcvsLayout at, TMemory data, int count)
    {
        halfGamma = data.From(at.Data.HalfGamma + 1);
        this.count = count;
        constant = 0.5 * (at.LogMeanPrecision + ((at.ExtraDegrees + 1) * at.LogScale) - (count * LogPi));
        logScale = at.LogScale;
        degrees = at.ExtraDegrees + (count + 1);
    }

    /// <summary>What one more factor adds to the log marginal likelihood.</summary>
    /// <param name="others">The factors that the block has already.</param>
    /// <param name="logDeterminant">log |A| over those.</param>
    /// <param name="logPivot">What the new factor adds to log |A|.</param>
    [MethodImpl(Inline)]
    public double Gain(int others, double logDeterminant, double logPivot) =>
        Constant(others) - (0.5 * (logDeterminant + ((degrees + others) * logPivot)));

    /// <summary>The log marginal likelihood on so many factors, less <see cref="DataLayout.SizeTerm"/>.</summary>
    [MethodImpl(Inline)]
    public double Of(int factors, double logDeterminant)
    {
        var sum = -0.5 * (degrees + (factors - 1)) * logDeterminant;
        for (var others = 0; others < factors; others++)
        {
            sum += Constant(others);
        }

        return sum;
    }

    [MethodImpl(Inline)]
    private double Constant(int others) => constant + (others * logScale) + (halfGamma[count + others] - halfGamma[others]);
}
