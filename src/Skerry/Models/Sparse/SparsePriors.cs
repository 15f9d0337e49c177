using MathNet.Numerics.Statistics;
using Skerry.Data;
using Skerry.Kernels.Sparse;

namespace Skerry;

/// <summary>The priors of a sparse mixture, in the units of the prepared data. Whatever is left null is set from the data.</summary>
public sealed record SparsePriors
{
    /// <summary>a: where it is not zero, the chance pi_cj of a shift is Beta(a, b).</summary>
    public double A { get; init; } = 9;

    /// <summary>b; see <see cref="A"/>.</summary>
    public double B { get; init; } = 1;

    /// <summary>c: a variable's propensity to be shifted, rho_j, is Beta(c, d).</summary>
    public double C { get; init; } = 0.2;

    /// <summary>d; see <see cref="C"/>. Larger is sparser. By default c + d is a tenth of the number of variables, and d at least 1.</summary>
    public double? D { get; init; }

    /// <summary>mu_0, the center of the baseline means; by default the mean of the variables' means.</summary>
    public double? Mean { get; init; }

    /// <summary>sigma_0^2, their spread; by default the variance of the variables' means plus the median of their variances.</summary>
    public double? MeanVariance { get; init; }

    /// <summary>alpha_0, the shape of the inverse gamma from which the variances sigma_j^2 come.</summary>
    public double VarianceShape { get; init; } = 0.5;

    /// <summary>beta_0, its scale; by default half the lowest decile of the variables' variances.</summary>
    public double? VarianceScale { get; init; }

    /// <summary>The shape of the inverse gamma prior on eta^2, the variance of shifts.</summary>
    public double ShiftShape { get; init; } = 0.5;

    /// <summary>Its scale; by default half the median of the variables' variances.</summary>
    public double? ShiftScale { get; init; }

    /// <summary>alpha_sigma, the shape of the inverse gamma from which the factors of variance shifts come.</summary>
    public double FactorShape { get; init; } = 1.5;

    /// <summary>beta_sigma, its scale.</summary>
    public double FactorScale { get; init; } = 0.5;

    /// <summary>The shape of the gamma prior on each Dirichlet process's concentration.</summary>
    public double ConcentrationShape { get; init; } = 0.5;

    /// <summary>Its rate.</summary>
    public double ConcentrationRate { get; init; } = 0.5;

    internal void Validate()
    {
        (string Key, double? Value)[] unitless =
        [
            ("a", A), ("b", B), ("c", C), ("d", D), ("variance-shape", VarianceShape), ("shift-shape", ShiftShape), ("factor-shape", FactorShape),
            ("factor-scale", FactorScale), ("concentration-shape", ConcentrationShape), ("concentration-rate", ConcentrationRate),
        ];
        Array.ForEach(unitless, prior => Require.Within(prior.Value, 1e-6, 1e9, $"--prior {prior.Key}"));
        Require.Finite(Mean, "--prior mean");
        Require.Positive(MeanVariance, "--prior mean-variance");
        Require.Positive(VarianceScale, "--prior variance-scale");
        Require.Positive(ShiftScale, "--prior shift-scale");
    }

    internal SparsePriors WithDefaults(Table table)
    {
        var moments = ColumnMoments.Of(table);
        var typical = moments.Variance.Median();
        return this with
        {
            D = D ?? Math.Max((table.VariableCount / 10.0) - C, 1),
            Mean = Mean ?? moments.Mean.Mean(),
            MeanVariance = MeanVariance ?? (moments.Mean.PopulationVariance() + typical),
            VarianceScale = VarianceScale ?? (moments.Variance.Quantile(0.1) / 2),
            ShiftScale = ShiftScale ?? (typical / 2),
        };
    }

    /// <summary>These priors, with their defaults filled in, for data that have been divided by <paramref name="unit"/>.</summary>
    internal SparsePrior InUnitsOf(double unit) => new(
        Scaled(MeanVariance, unit, "mean-variance"),
        new GammaPrior(VarianceShape, Scaled(VarianceScale, unit, "variance-scale")),
        new GammaPrior(ShiftShape, Scaled(ShiftScale, unit, "shift-scale")),
        new GammaPrior(FactorShape, FactorScale),
        new GammaPrior(ConcentrationShape, ConcentrationRate),
        A / (A + B),
        C,
        D!.Value);

    private static double Scaled(double? variance, double unit, string key)
    {
        var scaled = variance!.Value / unit / unit;
        Require.That(scaled is > 1e-40 and < 1e40, Text.Invariant(
            $"--prior {key} is {variance:G3}, out of all proportion to the variables' median variance of {unit * unit:G3}. Set it, or use --scale."));
        return scaled;
    }
}
