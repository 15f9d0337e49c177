using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Skerry.Kernels.BClass;

namespace Skerry.Models.BClass;

/// <summary>
/// A continuous column, heteroscedastic or not. The kernel sees it less its median and over its standard deviation. Each value stands for
/// an interval of width delta, and no group may give a tie a density above 1 / delta, which is a probability of 1. For a group's own
/// variance that is a floor of delta^2 / (2 pi); a shared variance gets the same bound from delta^2 / (2 pi e) for each cell in its prior.
/// </summary>
internal sealed class NormalFamily : ColumnFamily
{
    /// <summary>As a share of the range. It keeps lambda x^2 within the digits of a double.</summary>
    private const double NarrowestInterval = 1e-6;

    private readonly double precisionShape;

    /// <param name="sorted">The cells that are not missing, in rising order.</param>
    /// <param name="prior">The priors.</param>
    /// <param name="homoscedastic">Whether the groups share one variance.</param>
    public NormalFamily(double[] sorted, BClassPrior prior, bool homoscedastic)
    {
        Center = SortedArrayStatistics.Median(sorted);
        var (mean, sd) = Array.ConvertAll(sorted, cell => cell - Center).MeanStandardDeviation();
        var range = (sorted[^1] - sorted[0]) / sd;
        var middle = ((sorted[0] - Center) + (sorted[^1] - Center)) / 2;
        var interval = Math.Max((prior.Rounding ?? 1) * TieWidth(sorted, sd) / sd, NarrowestInterval * range);
        Scale = sd;
        LeastVariance = interval * interval / (2 * Math.PI);
        precisionShape = prior.PrecisionShape ?? 2;
        Kind = homoscedastic ? FamilyKind.Homoscedastic : FamilyKind.Normal;

        var unit = prior.Paper ? range * range : 1;
        var (shape, rate) = homoscedastic
            ? (prior.SharedShape ?? (prior.Paper ? 0 : 0.5), (prior.SharedRate ?? (prior.Paper ? 0 : 0.005)) * unit)
            : (prior.ScaleShape ?? 0.2, (prior.ScaleRate ?? (prior.Paper ? 10 : 0.4)) / unit);
        var meanPrecision = 1 / (Math.Pow(prior.MeanSpread ?? (prior.Paper ? 1 : 3), 2) * unit);
        rate += homoscedastic ? 0.5 * sorted.Length * LeastVariance / Math.E : 0;
        var priorMean = (prior.Paper ? middle : mean) / sd;
        Prior = [shape, rate, precisionShape, -SpecialFunctions.GammaLn(precisionShape), priorMean, meanPrecision, LeastVariance];
    }

    public double Center { get; }

    public double Scale { get; }

    /// <summary>delta^2 / (2 pi), on the kernel's scale.</summary>
    public double LeastVariance { get; }

    public override FamilyKind Kind { get; }

    public override int Width => 2;

    public override int FreeParameters => Kind == FamilyKind.Normal ? 2 : 1;

    public override IReadOnlyList<double> Prior { get; }

    public override double StartingHyper => 1;

    public override IEnumerable<VariateRecipe> Variates =>
        Kind == FamilyKind.Normal ? [new(0), new(FamilyRow.Observed, precisionShape, 0.5), new(1, Shape: 1)] : [new(0)];

    public override void Encode(double cell, Span<double> statistics)
    {
        var x = statistics[0] = (cell - Center) / Scale;
        statistics[1] = x * x;
    }

    public override IEnumerable<string> ParameterNames(int number) => [Text.Invariant($"mu.{number}"), Text.Invariant($"sigma.{number}")];

    public override void Parameters(ReadOnlySpan<double> coefficients, Span<double> parameters)
    {
        var variance = -0.5 / coefficients[1];
        parameters[0] = Center + (Scale * coefficients[0] * variance);
        parameters[1] = Scale * Math.Sqrt(variance);
    }

    public override void Moments(ReadOnlySpan<double> coefficients, Span<double> moments)
    {
        var variance = -0.5 / coefficients[1];
        var mean = moments[0] = coefficients[0] * variance;
        moments[1] = (mean * mean) + variance;
    }

    public override ColumnLaw Law(ReadOnlySpan<double> moments) => new NormalLaw(
        Center + (Scale * moments[0]),
        Scale * Math.Sqrt(Math.Max(moments[1] - (moments[0] * moments[0]), 0.1 * LeastVariance)));

    /// <summary>
    /// The width over which the column's largest tie would be no denser than its surroundings, which is the distance within which as many
    /// other values lie. For rounded values that is the step, and for a heap of zeros it is wider. A tie far from all else is spread no
    /// wider than a normal curve with the column's spread needs to hold it at its peak.
    /// </summary>
    private static double TieWidth(double[] sorted, double sd)
    {
        var tie = 0.0;
        var repeats = 0;
        var step = double.PositiveInfinity;
        for (int i = 1, run = 0; i < sorted.Length; i++)
        {
            var gap = sorted[i] - sorted[i - 1];
            (run, step) = gap == 0 ? (run + 1, step) : (0, Math.Min(step, gap));
            (tie, repeats) = run > repeats ? (sorted[i], run) : (tie, repeats);
        }

        if (repeats == 0)
        {
            return 0;
        }

        var others = sorted.Where(cell => cell != tie).Select(cell => Math.Abs(cell - tie)).ToArray();
        var local = ArrayStatistics.OrderStatisticInplace(others, Math.Min(repeats, (others.Length + 1) / 2));
        var robust = SortedArrayStatistics.InterquartileRange(sorted) / 1.349;
        var spread = robust > 0 ? Math.Min(robust, sd) : sd;
        return Math.Max(step, Math.Min(local, Constants.Sqrt2Pi * spread * repeats / sorted.Length));
    }
}

internal sealed record NormalLaw(double Mean, double Sd) : ColumnLaw
{
    public override double LogDensity(double cell) => -Math.Log(Sd) - (0.5 * Misfit(cell).Value);

    public override (double Value, double Mean, double Variance) Misfit(double cell)
    {
        var z = Math.Min(Math.Abs(cell - Mean) / Sd, 1e100);
        return (z * z, 1, 2);
    }

    public override ImputedCell Guess(int sample, int variable) => new(sample, variable, Mean, Sd);
}
