using Skerry.Simulating;

namespace Skerry.Models.Bcvs;

/// <summary>
/// Section 5.1 of Liu et al.: the parameters are drawn too, so the two clusters are far apart for some seeds and overlap for others.
/// </summary>
internal sealed class LiuScenario : IScenario
{
    public string Name => "liu";

    public string Description => "Two clusters in the first two variables, and noise in the rest (Liu et al., section 5.1): 200 x 9.";

    public Simulation Draw(SimulationOptions options, ScenarioRandom random)
    {
        options.RequireClusters(2);
        var samples = options.Samples ?? 200;
        var variables = options.Variables ?? 9;
        Require.That(variables >= 2, "This scenario needs --variables of at least 2.");
        double Spread(double degrees, double scale) => Math.Sqrt(degrees * scale / (2 * random.Gamma(degrees / 2)));
        var share = 0.3 + (0.4 * random.Uniform());
        double[][] spreads = [[Spread(2, 4), Spread(8, 5)], [Spread(8, 5), Spread(2, 4)]];
        double[] correlations = [0.6 * random.Uniform(), 0.6 * random.Uniform()];
        double[][] means = [.. new double[][] { [3, 1], [0, 0] }.Select(
            (centre, k) => centre.Select((value, j) => value + (spreads[k][j] * random.Normal())).ToArray())];
        double[] noise = [.. Enumerable.Range(0, variables).Select(_ => Spread(8, 5))];

        var cells = new double[samples * variables];
        var labels = new int[samples];
        for (var i = 0; i < samples; i++)
        {
            var k = labels[i] = random.Uniform() < share ? 0 : 1;
            var first = random.Normal();
            var second = (correlations[k] * first) + (Math.Sqrt(1 - (correlations[k] * correlations[k])) * random.Normal());
            for (var j = 0; j < variables; j++)
            {
                cells[(i * variables) + j] = j < 2 ? means[k][j] + (spreads[k][j] * (j == 0 ? first : second)) : noise[j] * random.Normal();
            }
        }

        return new Simulation(cells, labels, [.. Enumerable.Range(0, variables).Select(j => j < 2)]);
    }
}

/// <summary>Section 4 of Liu et al.</summary>
internal sealed class LiuLogScenario : IScenario
{
    public string Name => "liu-log";

    public string Description => "One cluster of exp(Z + 4) - 60, which needs a shifted log (Liu et al., section 4): 400 x 1.";

    public Simulation Draw(SimulationOptions options, ScenarioRandom random)
    {
        options.RequireClusters(1);
        var samples = options.Samples ?? 400;
        var variables = options.Variables ?? 1;
        return new Simulation([.. Enumerable.Range(0, samples * variables).Select(_ => Math.Exp(random.Normal() + 4) - 60)],
            new int[samples], new bool[variables]);
    }
}
