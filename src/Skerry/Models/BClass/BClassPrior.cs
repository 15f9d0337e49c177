namespace Skerry;

/// <summary>
/// The priors of <see cref="BClass"/>. Whatever is left null has its default, or the paper's value under <see cref="Paper"/>. Those of a
/// continuous column are in units of its spread: its standard deviation by default, and its range in the paper.
/// </summary>
public sealed record BClassPrior
{
    /// <summary>Takes the paper's priors in place of the defaults.</summary>
    public bool Paper { get; init; }

    /// <summary>
    /// The probability alpha that each group is alive; 1/2 in the paper. By default the number alive is instead Poisson within the
    /// range allowed, with a mean of 1 or, where categorical columns are many and samples few, less.
    /// </summary>
    public double? Alive { get; init; }

    /// <summary>The power of the entropy factor exp(sum of pi_j log pi_j) on the weights: 1.</summary>
    public double? Entropy { get; init; }

    /// <summary>The parameter of the Dirichlet density on the weights that the entropy factor multiplies: 1.</summary>
    public double? Weights { get; init; }

    /// <summary>The Dirichlet parameter of each level of a categorical column: 1/2, and 1/(2 n L) in the paper.</summary>
    public double? Levels { get; init; }

    /// <summary>The standard deviation of a group's mean, about the column's mean: 3; and in the paper 1, about the mid-range.</summary>
    public double? MeanSpread { get; init; }

    /// <summary>The shape alpha of a group's precision, which is Gamma(alpha, b): 2.</summary>
    public double? PrecisionShape { get; init; }

    /// <summary>The shape g of that b, which is Gamma(g, h): 0.2.</summary>
    public double? ScaleShape { get; init; }

    /// <summary>The rate h of that b: 0.4, and 10 in the paper.</summary>
    public double? ScaleRate { get; init; }

    /// <summary>The shape of the Gamma prior on a homoscedastic column's precision: 0.5, and 0 in the paper.</summary>
    public double? SharedShape { get; init; }

    /// <summary>The rate of that prior: 0.005, and 0 in the paper.</summary>
    public double? SharedRate { get; init; }

    /// <summary>The shape alpha of a group's Poisson mean, which is Gamma(alpha, b): 1.</summary>
    public double? CountShape { get; init; }

    /// <summary>The shape of the Gamma prior on that b, centred on alpha over the column's mean: 1, and 0 in the paper.</summary>
    public double? CountScaleShape { get; init; }

    /// <summary>Multiplies the width over which tied continuous values are spread: 1. With 0 a group can collapse onto a tie.</summary>
    public double? Rounding { get; init; }

    internal void Validate()
    {
        Require.Within(Alive, 1e-9, 1 - 1e-9, "--prior alive");
        Require.Within(Entropy, 0, 20, "--prior entropy");
        Require.Within(Weights, 0.01, 1e4, "--prior weights");
        Require.Within(Levels, 1e-9, 1e6, "--prior levels");
        Require.Within(MeanSpread, 1e-3, 1e3, "--prior mean-spread");
        Require.Within(PrecisionShape, 0.1, 1e6, "--prior precision-shape");
        Require.Within(ScaleShape, 0.01, 1e9, "--prior scale-shape");
        Require.Within(ScaleRate, 1e-6, 1e12, "--prior scale-rate");
        Require.Within(SharedShape, 0, 1e9, "--prior shared-shape");
        Require.Within(SharedRate, 0, 1e12, "--prior shared-rate");
        Require.Within(CountShape, 0.1, 1e6, "--prior count-shape");
        Require.Within(CountScaleShape, 0, 1e9, "--prior count-scale-shape");
        Require.Within(Rounding, 0, 100, "--prior rounding");
    }
}
