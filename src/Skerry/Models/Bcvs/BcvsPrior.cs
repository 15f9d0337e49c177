namespace Skerry;

/// <summary>
/// The priors of BCVS; the defaults are the paper's. On k factors, each standardised, a covariance is inverse Wishart with
/// k + <see cref="ExtraDegrees"/> degrees of freedom and the scale matrix <see cref="Scale"/> x identity, and a mean is normal about 0.
/// </summary>
public sealed record BcvsPrior
{
    /// <summary>rho_0: how many samples the prior of a mean is worth.</summary>
    public double MeanPrecision { get; init; } = 0.01;

    /// <summary>The diagonal of S_0, as a multiple of each factor's variance.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>nu_0 - k, above -1.</summary>
    public double ExtraDegrees { get; init; }

    /// <summary>The Dirichlet weight of each cluster, or the concentration of the Dirichlet process.</summary>
    public double Concentration { get; init; } = 1;

    /// <summary>The probability that a factor is informative, under free selection.</summary>
    public double Inclusion { get; init; } = 0.5;

    /// <summary>The probability that a factor is transformed, where transformations are on.</summary>
    public double Transform { get; init; } = 0.5;

    internal void Validate()
    {
        Require.Within(MeanPrecision, 1e-8, 1e8, "--prior rho");
        Require.Within(Scale, 1e-6, 1e6, "--prior scale");
        Require.That(ExtraDegrees is > -1 and <= 1e6, Text.Invariant(
            $"--prior extra-degrees must be above -1 and at most 1000000, not {ExtraDegrees}: ")
            + "a covariance of k factors needs more than k - 1 degrees of freedom.");
        Require.Within(Concentration, 1e-8, 1e6, "--prior concentration");
        Require.That(Inclusion is >= 1e-9 and < 1, Text.Invariant($"--prior inclusion must lie between 0 and 1, not {Inclusion}."));
        Require.That(Transform is >= 1e-9 and < 1, Text.Invariant($"--prior transform must lie between 0 and 1, not {Transform}."));
    }
}
