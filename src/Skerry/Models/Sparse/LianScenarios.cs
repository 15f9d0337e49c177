using Skerry.Simulating;

namespace Skerry.Models.Sparse;

/// <summary>The examples of Lian's section 5.1: independent normal cells about a mean for each cluster and variable.</summary>
internal abstract class LianScenario(int paperVariables, int fewestVariables, params double[] shares) : IScenario
{
    public abstract string Name { get; }

    public abstract string Description { get; }

    /// <summary>The true mean; clusters and variables count from 0.</summary>
    public abstract double Mean(int cluster, int variable, int variables);

    public Simulation Draw(SimulationOptions options, ScenarioRandom random)
    {
        options.RequireClusters(shares.Length);
        var samples = options.Samples ?? 20;
        var variables = options.Variables ?? paperVariables;
        Require.AtLeast(samples, Math.Ceiling(shares.Sum() / shares.Min()), "--samples");
        Require.AtLeast(variables, fewestVariables, "--variables");
        var labels = Simulation.Blocks(samples, shares);
        var cells = new double[checked(samples * variables)];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            var (i, j) = Math.DivRem(cell, variables);
            cells[cell] = Mean(labels[i], j, variables) + (Deviation(j) * random.Normal());
        }

        var informative = Enumerable.Range(0, variables).Select(j => shares.Select((_, k) => Mean(k, j, variables)).Distinct().Count() > 1);
        return new Simulation(cells, labels, [.. informative]);
    }

    protected virtual double Deviation(int variable) => 0.1;
}

/// <summary>Five variables tell all four clusters apart, five the first, and five the last.</summary>
internal abstract class LianMarkers(int paperVariables) : LianScenario(paperVariables, 15, 1, 1, 1, 1)
{
    private static readonly double[][] Blocks = [[0.25, 0.1, -0.1, -0.25], [0.2, 0, 0, 0], [0, 0, 0, -0.15]];

    public override double Mean(int cluster, int variable, int variables) => variable < 15 ? Blocks[variable / 5][cluster] : 0;

    protected override double Deviation(int variable) => variable < 15 ? 0.1 : 0.05;
}

internal sealed class Lian1() : LianMarkers(200)
{
    public override string Name => "lian-1";

    public override string Description => "Lian's example 1: 20 x 200, four clusters; 15 variables, of which ten mark one cluster only.";
}

internal sealed class Lian2() : LianMarkers(1000)
{
    public override string Name => "lian-2";

    public override string Description => "Lian's example 2: example 1 among 1,000 variables.";
}

internal sealed class Lian3() : LianScenario(50, 10, 3, 3, 7, 7)
{
    public override string Name => "lian-3";

    public override string Description => "Lian's example 3: 20 x 50, clusters of 3, 3, 7 and 7 that differ in ten variables.";

    public override double Mean(int cluster, int variable, int variables) => variable < 10 ? (cluster + 1) / 4.0 : 0;
}

internal sealed class Lian4() : LianScenario(50, 1, 1, 1)
{
    public override string Name => "lian-4";

    public override string Description =>
        "Lian's example 4: 20 x 50, two clusters that differ in all variables but one, each by its own amount.";

    public override double Mean(int cluster, int variable, int variables) =>
        (cluster == 0 ? variable + 1.0 : variables - variable - 1) / variables;
}
