using Skerry.Posterior;

namespace Skerry.Bench;

/// <summary>Franzen's two examples over many seeded data sets, with the paper's priors and with the defaults.</summary>
internal sealed class FranzenSuite : ISuite
{
    private const int DataSets = 20;

    public string Name => "gaussian-paper";

    public string Description => "the number of clusters and the classification rates of Franzen's examples";

    public bool IsDefault => false;

    public void Run()
    {
        var plain = new GaussianOptions
        {
            Clusters = new(2, 6),
            Deviant = DeviantCluster.Yes,
            Chains = 2,
            Sweeps = 1000,
            Temperatures = 1,
            Starts = 12,
        };

        // Example 1's two degrees of freedom are improper in three dimensions; five is the least whole number with a mean.
        // Its clusters all have that one prior, so none is set apart as deviant.
        var first = new GaussianPrior { Degrees = 5, Spread = 2, MeanPrecision = 1, Concentration = 5 };
        var second = new GaussianPrior { Degrees = 10, Scale = [15, 0, 0, 0, 15, 0, 0, 0, 15], MeanPrecision = 1, Concentration = 10 };
        var deviant = second with { Scale = [50, 0, 0, 0, 50, 0, 0, 0, 50], Concentration = 5 };
        Measure.Header("example", "priors", $"true K by Laplace, of {DataSets}", "by BIC",
            "% of draws in the true cluster, by cluster", "the paper's");
        Study("franzen-1", "the paper's", plain with { ShrinkTo = PriorShape.Data, Prior = first, Deviant = DeviantCluster.No },
            "98, 95, 70");
        Study("franzen-1", "default", plain, "");
        Study("franzen-2", "the paper's", plain with { Prior = second, DeviantPrior = deviant }, "73, 78, 77, 47");
        Study("franzen-2", "default", plain, "");
    }

    private static void Study(string scenario, string priors, GaussianOptions options, string paper)
    {
        var outcomes = Enumerable.Range(1, DataSets).Select(seed =>
        {
            var data = Simulation.Draw(scenario, new() { Seed = seed });
            var clusters = data.Labels.Max();
            var evidence = Gaussian.Fit(data.Table, options).Evidence;
            return (
                Laplace: evidence.MaxBy(candidate => candidate.Laplace)!.Clusters == clusters,
                Bic: evidence.MaxBy(candidate => candidate.Bic)!.Clusters == clusters,
                Rates: Rates(data, Gaussian.Fit(data.Table, options with { Clusters = clusters })));
        }).ToList();
        var rates = outcomes[0].Rates.Select((_, k) => $"{100 * outcomes.Average(outcome => outcome.Rates[k]):0}");
        Measure.Row(scenario, priors, $"{outcomes.Count(outcome => outcome.Laplace)}",
            $"{outcomes.Count(outcome => outcome.Bic)}", string.Join(", ", rates), paper);
    }

    /// <summary>The diagonal of the paper's Tables 4 and 7.</summary>
    private static double[] Rates(Simulation data, GaussianResult result)
    {
        var clusters = data.Labels.Max();
        double[] shares = [.. Enumerable.Range(0, clusters * clusters).Select(e => e % clusters >= result.Clusters ? 0
            : Enumerable.Range(0, data.Labels.Count).Where(i => data.Labels[i] == (e / clusters) + 1)
                .Average(i => result.Probabilities(i)[e % clusters]))];
        var matches = Assignment.Solve(Array.ConvertAll(shares, share => -share), clusters, clusters);
        return [.. matches.Select((found, truth) => shares[(truth * clusters) + found])];
    }
}
