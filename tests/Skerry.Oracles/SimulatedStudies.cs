using MathNet.Numerics.Distributions;

namespace Skerry.Oracles;

/// <summary>Tables whose structure is known: many kinds with no groups, and some with a rare one. Samples are in rows.</summary>
public sealed class SimulatedStudies(int samples, int variables, int seed)
{
    private readonly Random random = new(seed);

    public static IReadOnlyList<string> KindsWithoutGroups { get; } =
    [
        "noise", "factors", "heavy-tailed cells", "heavy-tailed samples", "heavy-tailed factors", "counts", "counts with factors",
        "counts at two depths", "time course", "tumour purity",
    ];

    /// <summary>Each sample's place along the gradient, for the kinds that have one.</summary>
    public double[] Times { get; } = [.. ContinuousUniform.Samples(new Random(~seed * 7919), 0, 1).Take(samples)];

    public double[,] WithoutGroups(string kind)
    {
        var levels = Draw(variables, Gaussian);
        var depths = Draw(samples, () => Math.Exp(0.5 * Gaussian()));
        var scales = Draw(samples, () => Math.Sqrt(4 / ChiSquared.Sample(random, 4)));
        var peaks = Draw(variables, random.NextDouble);
        var changes = Draw(variables, () => random.NextDouble() < 0.3 ? 3 * Gaussian() : 0);
        var factors = Factors(kind == "heavy-tailed factors" ? HeavyTailed : Gaussian);
        return Fill(kind switch
        {
            "noise" => (_, j) => Gaussian() * Math.Exp(0.3 * levels[j]),
            "factors" or "heavy-tailed factors" => (i, j) => (0.4 * factors(i, j)) + Gaussian(),
            "heavy-tailed cells" => (_, _) => HeavyTailed(),
            "heavy-tailed samples" => (i, j) => scales[i] * ((0.4 * factors(i, j)) + Gaussian()),
            "counts" => (i, j) => Count(depths[i] * Math.Exp(1 + (1.5 * levels[j])) * Gamma.Sample(random, 3, 3)),
            "counts with factors" => (i, j) => Count(depths[i] * Math.Exp(1 + (1.5 * levels[j]) + (0.25 * factors(i, j)))),
            "counts at two depths" => (i, j) => Count((i % 2 == 0 ? 0.5 : 6) * Math.Exp((1.5 * levels[j]) - 1)),
            "time course" => (i, j) => (3 * Math.Exp(-Math.Pow((Times[i] - peaks[j]) / 0.25, 2))) + (0.6 * Gaussian()),
            "tumour purity" => (i, j) => 8 + (1.5 * levels[j]) + (0.3 * Gaussian())
                + Math.Log2(1 + ((0.02 + (0.96 * Times[i])) * (Math.Pow(2, changes[j]) - 1))),
            _ => throw new ArgumentException($"There is no kind '{kind}'.", nameof(kind)),
        });
    }

    /// <summary>Log intensities in which each group shifts a twentieth of the variables.</summary>
    /// <param name="labels">Each sample's group, from 0.</param>
    /// <param name="shift">The standard deviation of a shift; that of the noise is 0.6.</param>
    public double[,] WithGroups(int[] labels, double shift)
    {
        var levels = Draw(variables, Gaussian);
        double[][] shifts = [.. Enumerable.Range(0, labels.Max() + 1)
            .Select(_ => Draw(variables, () => random.NextDouble() < 0.05 ? shift * Gaussian() : 0))];
        return Fill((i, j) => 8 + levels[j] + shifts[labels[i]][j] + (0.6 * Gaussian()));
    }

    /// <summary>Overdispersed counts of one population, of which a few variables take most.</summary>
    /// <param name="depth">The mean total of a sample.</param>
    public double[,] ShallowCounts(double depth)
    {
        var levels = Draw(variables, () => Math.Exp(2 * Gaussian()));
        var total = levels.Sum();
        var depths = Draw(samples, () => depth * Math.Exp(0.5 * Gaussian()));
        return Fill((i, j) => Count(depths[i] * levels[j] / total * Gamma.Sample(random, 2, 2)));
    }

    private static double[] Draw(int count, Func<double> next) => [.. Enumerable.Range(0, count).Select(_ => next())];

    private double Gaussian() => Normal.Sample(random, 0, 1);

    private double HeavyTailed() => StudentT.Sample(random, 0, 1, 3);

    private double Count(double mean) => Poisson.Sample(random, mean);

    /// <summary>The sum of one to eight factors, as a function of the sample and the variable.</summary>
    private Func<int, int, double> Factors(Func<double> score)
    {
        var factors = Enumerable.Range(0, random.Next(1, 9))
            .Select(_ => (Scores: Draw(samples, score), Loadings: Draw(variables, Gaussian)))
            .ToList();
        return (i, j) => factors.Sum(factor => factor.Scores[i] * factor.Loadings[j]);
    }

    private double[,] Fill(Func<int, int, double> cell)
    {
        var cells = new double[samples, variables];
        for (var i = 0; i < samples; i++)
        {
            for (var j = 0; j < variables; j++)
            {
                cells[i, j] = cell(i, j);
            }
        }

        return cells;
    }
}
