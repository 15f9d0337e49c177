using Skerry.Models.Bclust;
using Skerry.Oracles;

namespace Skerry.Tests.Models;

/// <summary>
/// A small random problem, in the library's form and the oracle's. Seeds mix replicates, gaps, duplicates and extreme values.
/// </summary>
internal sealed record BclustCase(double[][][] Individuals, PlainSpikeAndSlab Plain, bool Pooled)
{
    public Table Table
    {
        get
        {
            var rows = Individuals.SelectMany((replicates, t) => replicates.Select(row => (Row: row, Owner: $"i{t}"))).ToList();
            return new Table([.. rows.SelectMany(entry => entry.Row)], [.. rows.Select((_, i) => $"r{i}")],
                [.. rows[0].Row.Select((_, v) => new Variable($"v{v}"))])
                .With(new Annotation("individual", [.. rows.Select(entry => entry.Owner)]));
        }
    }

    public SpikeAndSlab Model => new(
        Plain.Right is null ? EffectFamily.Gaussian : EffectFamily.Laplace,
        Plain.Eps, Plain.Eta, Plain.Theta, Plain.Right ?? Plain.Theta, Plain.Mu, Plain.P, Plain.Q);

    public BclustOptions Options => new()
    {
        Replicates = "individual",
        Effects = Model.Effects,
        MergeScore = Pooled ? MergeScore.Pooled : MergeScore.Exact,
        Hyper = Model.ToHyperparameters(),
        Preparation = new() { Center = Centering.None },
        Threads = 1,
    };

    public Individuals Data => Skerry.Models.Bclust.Individuals.Of(Table, "individual");

    public static BclustCase Draw(int seed, int? individuals = null, int? variables = null, bool tame = false)
    {
        var random = new Random(seed);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

        var count = individuals ?? random.Next(2, 15);
        var width = variables ?? Any(1, 3, 8, 13, 30);
        var mostReplicates = Any(1, 3);
        var gaps = tame ? Any(0, 0.15) : Any(0, 0, 0.1, 0.6);
        var size = tame ? 1.5 : Any(0, 1, 3, 3, 60, 1000);
        var duplicates = tame ? 0 : Any(0, 0, 0.4);
        var coarse = !tame && random.Next(5) == 0;
        double[][] centres =
            [.. Enumerable.Range(0, 3).Select(_ => Enumerable.Range(0, width).Select(v => v % 3 == 2 ? 0 : size * Normal()).ToArray())];
        double Cell(double centre) => random.NextDouble() < gaps ? double.NaN : Math.Round(centre + Normal(), coarse ? 0 : 8);
        var data = new List<double[][]>();
        while (data.Count < count)
        {
            var centre = Any(centres);
            data.Add(data.Count > 0 && random.NextDouble() < duplicates ? data[random.Next(data.Count)]
                : [.. Enumerable.Range(0, random.Next(mostReplicates) + 1).Select(_ => Array.ConvertAll(centre, Cell))]);
        }

        var model = tame
            ? new PlainSpikeAndSlab(0.8, 0.3, 3, Any<double?>(null, 1.5), 0.1, 0.5, 0.4)
            : new PlainSpikeAndSlab(Any(0.2, 1), Any(0, 0.4), Any(0.05, 4, 900), Any<double?>(null, 2), Any(0, 0.3),
                Any(0.01, 0.5, 0.97, 1), Any(0.02, 0.5, 1));
        return new BclustCase([.. data], model, Pooled: !tame && random.Next(4) == 0);
    }

    /// <summary>The clusters that labels make, in the order of the labels' values.</summary>
    public double[][][][] Partition(IEnumerable<int> labels) =>
        [.. labels.Zip(Individuals).GroupBy(pair => pair.First, pair => pair.Second).OrderBy(group => group.Key)
            .Select(group => group.ToArray())];

    public static void Close(double expected, double actual, double tolerance = 1e-9) =>
        Assert.True(Math.Abs(actual - expected) <= tolerance * Math.Max(1, Math.Abs(expected)), $"expected {expected:R}, got {actual:R}");

    public static double[] Softmax(IEnumerable<double> logs)
    {
        var values = logs.ToArray();
        var total = values.Aggregate(PlainSpikeAndSlab.LogSum);
        return Array.ConvertAll(values, value => Math.Exp(value - total));
    }
}
