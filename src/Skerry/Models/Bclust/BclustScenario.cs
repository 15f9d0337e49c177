using Skerry.Simulating;

namespace Skerry.Models.Bclust;

/// <summary>Model (3) as in the paper's Figure 6: eps = 1, eta = 1, theta = 25, mu = 0 and p = q = 1/2.</summary>
internal sealed class BclustScenario : IScenario
{
    private const double EffectSize = 5;

    public string Name => "bclust";

    public string Description =>
        "Spike-and-slab effects: 10 individuals x 50 variables in 4 clusters, with 4 replicates each unless --samples is given.";

    public Simulation Draw(SimulationOptions options, ScenarioRandom random)
    {
        var individuals = options.Samples ?? 10;
        var variables = options.Variables ?? 50;
        var clusters = options.Clusters ?? Math.Min(4, individuals);
        var replicates = options.Replicates ?? (options.Samples is null ? 4 : 1);
        Require.Within(clusters, 1, individuals, "--clusters");
        Require.That((double)individuals * replicates * variables < Array.MaxLength, "A table can have at most two billion cells.");
        var (effects, informative) = Effects(clusters, variables, random);
        var clusterOf = Simulation.Blocks(individuals, [.. Enumerable.Repeat(1.0, clusters)]);
        var cells = new double[individuals * replicates * variables];
        for (var t = 0; t < individuals; t++)
        {
            for (var v = 0; v < variables; v++)
            {
                var level = effects[clusterOf[t], v] + random.Normal();
                for (var row = t * replicates; row < (t + 1) * replicates; row++)
                {
                    cells[(row * variables) + v] = level + random.Normal();
                }
            }
        }

        int[] owners = [.. Enumerable.Range(0, individuals * replicates).Select(row => row / replicates)];
        var labels = Array.ConvertAll(owners, t => clusterOf[t]);
        var plain = new Simulation(cells, labels, informative);
        var individual = new Annotation("individual", Array.ConvertAll(owners, t => Text.Invariant($"i{t + 1}")));
        return replicates == 1 ? plain : new Simulation(plain.Table.With(individual), labels, informative);
    }

    private static (double[,] Effects, bool[] Informative) Effects(int clusters, int variables, ScenarioRandom random)
    {
        var effects = new double[clusters, variables];
        var informative = new bool[variables];
        for (var v = 0; v < variables; v++)
        {
            var isActive = random.Uniform() < 0.5;
            for (var k = 0; k < clusters && isActive; k++)
            {
                effects[k, v] = random.Uniform() < 0.5 ? EffectSize * random.Normal() : 0;
                informative[v] |= effects[k, v] != effects[0, v];
            }
        }

        return (effects, informative);
    }
}
