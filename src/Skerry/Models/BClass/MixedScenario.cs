using Skerry.Simulating;

namespace Skerry.Models.BClass;

/// <summary>
/// A table from BClass's own model. The columns are in turn normal, categorical and Poisson, and every fourth is noise. In each of the
/// others the clusters take evenly spaced settings in a random order of that column's own, so that no single column tells them all apart.
/// </summary>
internal sealed class MixedScenario : IScenario
{
    private static readonly string[] Words = ["amber", "blue", "coral", "green"];

    public string Name => "mixed";

    public string Description => "Normal, categorical and count columns, a quarter of them noise: 400 x 12 in 4 clusters.";

    public Simulation Draw(SimulationOptions options, ScenarioRandom random)
    {
        options.RequireNoReplicates();
        var samples = options.Samples ?? Math.Max(400, options.Clusters ?? 0);
        var width = options.Variables ?? 12;
        var clusters = options.Clusters ?? Math.Min(4, samples);
        var labels = Enumerable.Range(0, samples).Select(i => (int)((long)i * clusters / samples)).ToArray();
        var informative = Enumerable.Range(0, width).Select(v => clusters > 1 && v % 4 != 3).ToArray();
        var cells = new double[checked(samples * width)];
        for (var v = 0; v < width; v++)
        {
            var ranks = Enumerable.Range(0, clusters).OrderBy(_ => random.Uniform()).ToArray();
            for (var i = 0; i < samples; i++)
            {
                cells[(i * width) + v] = Cell(v % 3, informative[v] ? ranks[labels[i]] : null, clusters, random);
            }
        }

        var variables = Enumerable.Range(0, width).Select(v => (v % 3) switch
        {
            0 => new Variable(Text.Invariant($"value{v + 1}")),
            1 => new Variable(Text.Invariant($"kind{v + 1}"), VariableType.Categorical) { Levels = Words },
            _ => new Variable(Text.Invariant($"count{v + 1}"), VariableType.Count),
        });
        return new Simulation(
            new Table(cells, [.. labels.Select((_, i) => Text.Invariant($"s{i + 1}"))], [.. variables]), labels, informative);
    }

    private static double Cell(int family, int? rank, int clusters, ScenarioRandom random)
    {
        var place = rank / (clusters - 1.0) ?? 0.5;
        return family switch
        {
            0 => (4.5 * place) + ((0.8 + (0.4 * place)) * random.Normal()),
            1 => rank is { } own && random.Uniform() < 0.6 ? own % Words.Length : random.Index(Words.Length),
            _ => Poisson(Math.Pow(1 + (2 * place), 2), random),
        };
    }

    /// <summary>Counts the arrivals of a unit-rate process.</summary>
    private static int Poisson(double mean, ScenarioRandom random)
    {
        var count = 0;
        for (var time = random.Gamma(1); time < mean; time += random.Gamma(1))
        {
            count++;
        }

        return count;
    }
}
