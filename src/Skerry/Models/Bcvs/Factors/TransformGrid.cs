namespace Skerry.Models.Bcvs;

/// <summary>
/// The transformations on offer. Given that a factor is transformed, all its shifts and powers are equally likely beforehand.
/// </summary>
/// <param name="Gaps">For each factor, where each shift puts its lowest value, in standard deviations above 0.</param>
/// <param name="Powers">The Box-Cox powers.</param>
/// <param name="Chances">For each factor, the prior probability that it is transformed.</param>
internal sealed record TransformGrid(double[][] Gaps, double[] Powers, double[] Chances)
{
    /// <summary>The widest gap for which a transformed factor keeps enough digits.</summary>
    private const double WidestGap = 1e6;

    /// <summary>From a thousandth of a standard deviation, the strongest of logs, to 32, where a log is all but straight.</summary>
    public static double[] SampledGaps { get; } = [.. Enumerable.Range(0, 61).Select(step => Math.Pow(2, (step / 4.0) - 10))];

    public int Shifts => Gaps[0].Length;

    /// <summary>Null if transformations are off. A factor that a fixed shift does not make positive has no chance of one.</summary>
    public static TransformGrid? For(double[][] factors, BcvsOptions options)
    {
        if (options.Transform == FactorTransform.None)
        {
            return null;
        }

        double[] powers = options.Transform == FactorTransform.Log ? [0] : [.. Enumerable.Range(-4, 13).Select(quarter => quarter / 4.0)];
        double[][] gaps = [.. factors.Select(factor => options.FactorShift is { } shift && FactorScale.Of(factor) is var scale
            ? [(scale.Lowest + shift) / scale.Spread]
            : SampledGaps)];
        return new TransformGrid(gaps, powers,
            Array.ConvertAll(gaps, own => own[0] is > 1 / WidestGap / WidestGap and < WidestGap ? options.Prior.Transform : 0));
    }
}
