namespace Skerry;

/// <summary>
/// A cluster's prior: covariance ~ inverse Wishart(m, psi), mean ~ N(xi, covariance / tau), and alpha in the Dirichlet prior of the
/// weights. Whatever is left null is set from the data, in a way that does not depend on their unit.
/// </summary>
public sealed record GaussianPrior
{
    /// <summary>
    /// m, above the dimension less one. By default the dimension plus 10; plus 2 if an ordinary cluster's shape is not pooled.
    /// </summary>
    public double? Degrees { get; init; }

    /// <summary>The expected covariance as a multiple of the shape. By default 1 if pooled, else K^(-2/dimension); 2 if deviant.</summary>
    public double? Spread { get; init; }

    /// <summary>tau. By default 0.1, or 1 for the deviant cluster.</summary>
    public double? MeanPrecision { get; init; }

    /// <summary>alpha. By default 4, or 2 for the deviant cluster.</summary>
    public double? Concentration { get; init; }

    /// <summary>xi, in the prepared data's units. By default their mean.</summary>
    public IReadOnlyList<double>? Mean { get; init; }

    /// <summary>psi row by row, in the prepared data's units, in place of <see cref="Spread"/>.</summary>
    public IReadOnlyList<double>? Scale { get; init; }

    internal void Validate(string option)
    {
        Require.Within(Degrees, 1e-3, 1e12, $"{option} degrees");
        Require.Within(Spread, 1e-12, 1e12, $"{option} spread");
        Require.Within(MeanPrecision, 1e-12, 1e12, $"{option} tau");
        Require.Within(Concentration, 1e-6, 1e12, $"{option} alpha");
        Require.That((Mean ?? []).Concat(Scale ?? []).All(double.IsFinite), $"The mean and scale of {option} must be finite.");
    }

    /// <summary>This prior, with its gaps filled from another.</summary>
    internal GaussianPrior Over(GaussianPrior other) => new()
    {
        Degrees = Degrees ?? other.Degrees,
        Spread = Spread ?? other.Spread,
        MeanPrecision = MeanPrecision ?? other.MeanPrecision,
        Concentration = Concentration ?? other.Concentration,
        Mean = Mean ?? other.Mean,
        Scale = Scale ?? (Spread is null ? other.Scale : null),
    };
}
