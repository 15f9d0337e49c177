using System.Text.Json;
using System.Text.Json.Serialization;

namespace Skerry.Cli;

internal sealed class GaussianCommand()
    : FitCommand<GaussianOptions>("gaussian", "Gaussian mixture with an optional deviant cluster, for few variables.", 45)
{
    /// <summary>A misspelt key must not pass for a default.</summary>
    private static readonly Lazy<JsonSerializerOptions> Strict =
        new(() => new(Json.Options) { UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow });

    protected override void Declare(OptionSet<GaussianOptions> options) => options
        .Choice<DeviantCluster>("--deviant", "Whether one of the clusters is a wide one for strays. Default: auto.",
            (o, deviant) => o with { Deviant = deviant })
        .Choice<CovarianceForm>("--covariance", "One for each cluster, or one for all. Default: separate.",
            (o, form) => o with { Covariance = form })
        .Integer("--factors", "Fit N principal components in place of the variables.", (o, n) => o with { Factors = n })
        .Choice<Criterion>("--criterion", "What chooses among candidates. Default: laplace.",
            (o, criterion) => o with { Criterion = criterion })
        .Choice<PriorShape>("--shrink-to", "The shape that the prior expects of a covariance. Default: pooled.",
            (o, shape) => o with { ShrinkTo = shape })
        .Pairs("--prior", "The prior of the ordinary clusters.", Keys((o, change) => o with { Prior = change(o.Prior) }))
        .Pairs("--deviant-prior", "The prior of the deviant cluster.", Keys(
            (o, change) => o with { DeviantPrior = change(o.DeviantPrior) }))
        .Text("--cluster-priors", "FILE", "A JSON list with a prior for each cluster.",
            (o, path) => o with { ClusterPriors = ReadPriors(path) })
        .Integer("--starts", "Partitions that each chain tries before it starts; 1 is k-means. Default: 48.",
            (o, n) => o with { Starts = n })
        .Sampling();

    private static (string, Func<GaussianOptions, double, GaussianOptions>)[] Keys(
        Func<GaussianOptions, Func<GaussianPrior, GaussianPrior>, GaussianOptions> set) =>
    [
        ("degrees", (o, x) => set(o, prior => prior with { Degrees = x })),
        ("spread", (o, x) => set(o, prior => prior with { Spread = x })),
        ("tau", (o, x) => set(o, prior => prior with { MeanPrecision = x })),
        ("alpha", (o, x) => set(o, prior => prior with { Concentration = x })),
    ];

    private static GaussianPrior[] ReadPriors(string path)
    {
        try
        {
            return JsonSerializer.Deserialize<GaussianPrior?[]>(File.ReadAllText(path), Strict.Value) is { } priors
                ? Array.ConvertAll(priors, prior => prior ?? new GaussianPrior())
                : throw new JsonException("It is empty.");
        }
        catch (Exception failure) when (failure is JsonException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw SkerryException.Input($"--cluster-priors {path} cannot be read: {failure.Message}", failure);
        }
    }
}
