using Skerry.Simulating;

namespace Skerry.Models.Gaussian;

/// <summary>Normal clusters with diagonal covariances. Variables beyond the recipe's are standard normal noise.</summary>
internal abstract class NormalScenario : IScenario
{
    public abstract string Name { get; }

    public abstract string Description { get; }

    public Simulation Draw(SimulationOptions options, ScenarioRandom random)
    {
        var clusters = Clusters(options, random);
        var dimension = clusters[0].Mean.Length;
        var samples = options.Samples ?? clusters.Sum(cluster => cluster.Size);
        var variables = options.Variables ?? dimension;
        options.RequireClusters(clusters.Length);
        var labels = Simulation.Blocks(samples, [.. clusters.Select(cluster => (double)cluster.Size)]);
        var cells = new double[(long)samples * variables];
        for (var at = 0; at < cells.Length; at++)
        {
            var cluster = clusters[labels[at / variables]];
            var j = at % variables;
            cells[at] = j < dimension ? cluster.Mean[j] + (Math.Sqrt(cluster.Variance[j]) * random.Normal()) : random.Normal();
        }

        return new Simulation(cells, labels, [.. Enumerable.Range(0, variables).Select(j => j < dimension && clusters.Length > 1)]);
    }

    protected abstract (int Size, double[] Mean, double[] Variance)[] Clusters(SimulationOptions options, ScenarioRandom random);
}

internal sealed class FranzenExample1 : NormalScenario
{
    public override string Name => "franzen-1";

    public override string Description => "Franzen's Example 1: 350 x 3, two clusters and a deviant one";

    protected override (int Size, double[] Mean, double[] Variance)[] Clusters(SimulationOptions options, ScenarioRandom random) =>
        [(100, [4, 0, 2], [1, 1, 1]), (200, [0, 1, -1], [1, 1, 1]), (50, [0, 0, 0], [9, 9, 25])];
}

internal sealed class FranzenExample2 : NormalScenario
{
    public override string Name => "franzen-2";

    public override string Description => "Franzen's Example 2: 500 x 3, three overlapping clusters and a deviant one";

    protected override (int Size, double[] Mean, double[] Variance)[] Clusters(SimulationOptions options, ScenarioRandom random) =>
        [(150, [1, 0, 0], [1, 1, 1]), (150, [-1, -2, 0], [4, 1, 1]), (150, [-2, 1, 1], [1, 1, 4]), (50, [0, 0, 0], [9, 9, 9])];
}

internal sealed class Blobs : NormalScenario
{
    public override string Name => "blobs";

    public override string Description =>
        "round normal clusters of equal size, about 6 standard deviations apart; one cluster is pure noise";

    protected override (int Size, double[] Mean, double[] Variance)[] Clusters(SimulationOptions options, ScenarioRandom random)
    {
        var variables = Enumerable.Range(0, options.Variables ?? 4).ToArray();
        return [.. Enumerable.Range(0, options.Clusters ?? 3).Select(_ => (
            100,
            Array.ConvertAll(variables, _ => random.Normal() * Math.Sqrt(18.0 / variables.Length)),
            Array.ConvertAll(variables, _ => 1.0)))];
    }
}
