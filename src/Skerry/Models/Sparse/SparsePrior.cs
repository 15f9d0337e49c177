using MathNet.Numerics.Statistics;
using Skerry.Kernels.Sparse;
using Skerry.Models.Sparse;

namespace Skerry;

/// <summary>The priors of a sparse mixture, in the units of the prepared data. Whatever is left null is set from the data.</summary>
public sealed record SparsePrior
{
    /// <summary>a: where it is not zero, the chance pi_cj of a shift is Beta(a, b).</summary>
    public double A { get; init; } = 9;

    /// <summary>b; see <see cref="A"/>.</summary>
    public double B { get; init; } = 1;

    /// <summary>c: a variable's propensity to be shifted, rho_j, is Beta(c, d).</summary>
    public double C { get; init; } = 0.2;

    /// <summary>
    /// d; see <see cref="C"/>. Larger is sparser. By default c + d is a tenth of the number of variables, and d at least 1.
    /// </summary>
    public double? D { get; init; }

    /// <summary>
    /// A variable is prominent if its log variance lies this many robust standard deviations above the median; by default sqrt(2 log p),
    /// which noise seldom reaches. A prominent variable is likelier to be shifted: the paper has none.
    /// </summary>
    public double? Prominence { get; init; }

    /// <summary>c for prominent variables.</summary>
    public double ProminentC { get; init; } = 1;

    /// <summary>d for prominent variables.</summary>
    public double ProminentD { get; init; } = 1;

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

    /// <summary>
    /// What each cluster takes from the log prior of a partition. The paper has 0. By default it is log n or, where cells have heavy
    /// tails, as much as an ordinary sample could gain by being a cluster of its own.
    /// </summary>
    public double? ClusterPenalty { get; init; }

    internal void Validate()
    {
        (string Key, double? Value)[] unitless =
        [
            ("a", A), ("b", B), ("c", C), ("d", D), ("prominent-c", ProminentC), ("prominent-d", ProminentD),
            ("variance-shape", VarianceShape), ("shift-shape", ShiftShape), ("factor-shape", FactorShape),
            ("factor-scale", FactorScale), ("concentration-shape", ConcentrationShape), ("concentration-rate", ConcentrationRate),
        ];
        Array.ForEach(unitless, prior => Require.Within(prior.Value, 1e-6, 1e9, $"--prior {prior.Key}"));
        Require.Within(ClusterPenalty, 0, 1e9, "--prior cluster-penalty");
        Require.AtLeast(Prominence, 0, "--prior prominence");
        Require.Finite(Mean, "--prior mean");
        Require.Positive(MeanVariance, "--prior mean-variance");
        Require.Positive(VarianceScale, "--prior variance-scale");
        Require.Positive(ShiftScale, "--prior shift-scale");
    }

    internal SparsePrior WithDefaults(Table table)
    {
        var moments = ColumnMoments.Of(table);
        var typical = moments.Variance.Median();
        var priors = this with
        {
            D = D ?? Math.Max((table.VariableCount / 10.0) - C, 1),
            Prominence = Prominence ?? Math.Sqrt(2 * Math.Log(table.VariableCount)),
            Mean = Mean ?? moments.Mean.Mean(),
            MeanVariance = MeanVariance ?? (moments.Mean.PopulationVariance() + typical),
            VarianceScale = VarianceScale ?? (moments.Variance.Quantile(0.1) / 2),
            ShiftScale = ShiftScale ?? (typical / 2),
        };
        return ClusterPenalty is not null ? priors
            : priors with { ClusterPenalty = Math.Max(Math.Log(table.SampleCount), LoneSamples.OrdinaryGain(table, moments, priors)) };
    }

    /// <summary>
    /// Each variable's c and d. In normal noise a variable's variance says nothing of how its cells lie about their mean, so favoring
    /// variables of large variance cannot make clusters out of noise (the independent filter of Bourgon et al. 2010).
    /// </summary>
    internal (double C, double D)[] Propensities(ColumnMoments moments)
    {
        var logs = Array.ConvertAll(moments.Variance, variance => Math.Log(variance));
        var (median, deviation) = Robust.Spread(logs);
        return
        [
            .. logs.Select((log, j) =>
                log - median > 1e-6 + (Prominence * Math.Max(deviation, Math.Sqrt(2.0 / (moments.Count[j] - 1))))
                    ? (ProminentC, ProminentD) : (C, D!.Value)),
        ];
    }

    /// <summary>These priors, with their defaults filled in, for data that have been divided by <paramref name="unit"/>.</summary>
    internal SparseHyperparameters InUnitsOf(double unit) => new(
        Scaled(MeanVariance, unit, "mean-variance"),
        new GammaPrior(VarianceShape, Scaled(VarianceScale, unit, "variance-scale")),
        new GammaPrior(ShiftShape, Scaled(ShiftScale, unit, "shift-scale")),
        new GammaPrior(FactorShape, FactorScale),
        new GammaPrior(ConcentrationShape, ConcentrationRate),
        A / (A + B),
        ClusterPenalty!.Value);

    private static double Scaled(double? variance, double unit, string key)
    {
        var scaled = variance!.Value / unit / unit;
        Require.That(scaled is > 1e-40 and < 1e40,
            Text.Invariant($"--prior {key} is {variance:G3}, out of all proportion to the variables' median variance of {unit * unit:G3}. ")
            + "Set it, or use --scale.");
        return scaled;
    }
}
