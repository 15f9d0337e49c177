using MathNet.Numerics;
using Skerry.Kernels;
using Skerry.Kernels.BClass;

namespace Skerry.Models.BClass;

/// <summary>A column of counts.</summary>
internal sealed class PoissonFamily : ColumnFamily
{
    /// <summary>Beyond this, x log lambda has too few digits left to tell groups apart.</summary>
    private const double LargestCount = 1e12;

    private readonly double shape;

    public PoissonFamily(Variable column, double[] cells, BClassPrior prior)
    {
        if (Array.FindIndex(cells, cell => cell is < 0 or > LargestCount || !double.IsInteger(cell)) is >= 0 and var at)
        {
            throw SkerryException.Input(Text.Invariant($"Variable {column.Name} is a count, but holds {cells[at]}. ")
                + "Counts are whole numbers from 0 to 1e12; --types can make it continuous.");
        }

        shape = prior.CountShape ?? 1;
        StartingHyper = shape / cells.Average();
        var hyperShape = prior.CountScaleShape ?? (prior.Paper ? 0 : 1);
        Prior = [hyperShape, hyperShape / StartingHyper, shape, -SpecialFunctions.GammaLn(shape)];
    }

    public override FamilyKind Kind => FamilyKind.Poisson;

    public override int Width => 1;

    public override IReadOnlyList<double> Prior { get; }

    public override double StartingHyper { get; }

    public override IEnumerable<VariateRecipe> Variates => [new(0, shape, 1)];

    public override int MomentCount => 2;

    public override void Encode(double cell, Span<double> statistics) => statistics[0] = cell;

    public override IEnumerable<string> ParameterNames(int number) => [Text.Invariant($"rate.{number}")];

    public override void Parameters(ReadOnlySpan<double> coefficients, Span<double> parameters) =>
        parameters[0] = LaneMath.Exp(coefficients[0]);

    public override void Moments(ReadOnlySpan<double> coefficients, Span<double> moments)
    {
        var rate = moments[0] = LaneMath.Exp(coefficients[0]);
        moments[1] = rate * (rate + 1);
    }

    public override ColumnLaw Law(ReadOnlySpan<double> moments)
    {
        var mean = Math.Max(moments[0], 1e-12);
        return new PoissonLaw(mean, Math.Sqrt(Math.Max(moments[1] - (mean * mean), mean)));
    }
}

/// <param name="Mean">The mean.</param>
/// <param name="Sd">The standard deviation, which the uncertainty of the mean makes more than a Poisson's.</param>
internal sealed record PoissonLaw(double Mean, double Sd) : ColumnLaw
{
    public override double LogDensity(double cell) => (Math.Clamp(cell, 0, 1e100) * Math.Log(Mean)) - Mean;

    /// <summary>On Anscombe's square-root scale, where a count of 1 under a small mean is no outlier.</summary>
    public override (double Value, double Mean, double Variance) Misfit(double cell)
    {
        var z = 2 * (double.CopySign(Math.Sqrt(Math.Abs(cell) + 0.375), cell < 0 ? -1 : 1) - Math.Sqrt(Mean + 0.375));
        return (z * z * Mean / (Sd * Sd), 1, 2);
    }

    public override ImputedCell Guess(int sample, int variable) => new(sample, variable, Mean, Sd);
}
