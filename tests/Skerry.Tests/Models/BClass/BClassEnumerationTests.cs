using MathNet.Numerics;
using Skerry.Models.BClass;
using Skerry.Oracles;
using Skerry.Tests.Sampling;

namespace Skerry.Tests.Models;

/// <summary>Five samples with every family and three gaps. A state is a partition together with the number of groups alive.</summary>
public sealed class BClassEnumerationTests
{
    private const int Groups = 4;
    private const double Entropy = 6;
    private const int Sweeps = 150_000;

    /// <summary>Sampling noise alone gives a distance of about 0.01.</summary>
    private const double Limit = 0.02;

    private static readonly double[][] Columns =
    [
        [-1.1, -0.7, 0.4, double.NaN, 1.6],
        [0.2, 1.0, 0.7, 2.9, 2.4],
        [0, 0, double.NaN, 1, 2],
        [1, double.NaN, 0, 4, 3],
    ];

    private static readonly PlainFamily[] Families = Enum.GetValues<PlainFamily>();

    private static readonly Lazy<(int[] Labels, double Log)[]> Likelihoods = new(() =>
    [
        .. Enumeration.Partitions(5)
            .Select(labels => (labels, Columns.Zip(Families, (x, f) => ExactBClass.LogLikelihood(x, f, labels)).Sum())),
    ]);

    private static readonly Dictionary<string, double> Priors = [];

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 1)]
    [InlineData(3, 2)]
    public void VisitsMatchThePosteriorWithDormantGroups(int rungs, int splitMergeEvery) =>
        Assert.InRange(Distance(Options(0.5) with { SplitMergeEvery = splitMergeEvery }, Exact(Binomial), rungs), 0, Limit);

    [Fact]
    public void VisitsMatchThePosteriorUnderTheDefaultPriorOnARange()
    {
        var exact = Exact(alive => alive is 2 or 3 ? Math.Pow(5, -alive / 5.0) / SpecialFunctions.Factorial(alive) : 0);
        Assert.InRange(Distance(Options(null) with { Clusters = new ClusterRange(2, 3) }, exact), 0, Limit);
    }

    [Fact]
    public void VisitsMatchThePosteriorWithAllGroupsAlive() =>
        Assert.InRange(Distance(Options(null) with { Clusters = Groups }, Exact(alive => alive == Groups ? 1 : 0)), 0, Limit);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void VisitsMatchThePosteriorWhereTiesMeetTheFloorOfTheVariance(int rungs)
    {
        double[] tied = [0, 0, 0, 1, 3];
        var sampler = new BClassSampler(MixedTables.Of([tied]), Options(null) with { Clusters = Groups });
        var family = (NormalFamily)sampler.Design.Families[0];
        Assert.Equal(1, family.Scale * Math.Sqrt(2 * Math.PI * family.LeastVariance), 1e-12);
        var exact = Enumeration.Partitions(5).Where(labels => labels.Max() < Groups).Select(labels => (Enumeration.PartitionKey(labels),
            ExactBClass.LogLikelihood(tied, PlainFamily.Normal, labels, interval: 1) + Math.Log(Prior(labels, Groups, Entropy, true))));
        Assert.InRange(Enumeration.Distance(sampler, exact, draw => Enumeration.PartitionKey(draw.Labels), rungs, Sweeps), 0, Limit);
    }

    [Fact]
    public void ThePrintedRatioMissesTheStatedModel() =>
        Assert.InRange(Distance(Options(0.5), Exact(Binomial, normalised: false)), 4 * Limit, 1);

    [Fact]
    public void TheHarnessSeesTheEntropyFactorDropped() =>
        Assert.InRange(Distance(Options(0.5) with { Prior = new() { Alive = 0.5, Entropy = 0 } }, Exact(Binomial)), 1.5 * Limit, 1);

    [Fact]
    public void ThePlainSamplerMatchesThePosteriorToo()
    {
        var plain = new PlainBClass(
            [.. Enumerable.Range(0, 5).Select(i => Array.ConvertAll(Columns, column => column[i]))], Families, Groups, seed: 1);
        var exact = Exact(alive => alive == Groups ? 1 : 0, entropy: 1).ToList();
        var total = exact.Sum(state => Math.Exp(state.LogWeight));
        var gaps = exact.ToDictionary(state => state.Key, state => Math.Exp(state.LogWeight) / total);
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            plain.Sweep();
            gaps[Enumeration.PartitionKey(plain.Labels) + Groups] -= 1.0 / Sweeps;
        }

        Assert.InRange(gaps.Values.Sum(Math.Abs) / 2, 0, Limit);
    }

    private static double Binomial(int alive) => SpecialFunctions.Binomial(Groups, alive);

    private static BClassOptions Options(double? alive) =>
        new() { Groups = Groups, SplitMergeEvery = 1, Prior = new BClassPrior { Alive = alive, Entropy = Entropy } };

    private static double Distance(BClassOptions options, IEnumerable<(string, double)> exact, int rungs = 1)
    {
        var table =
            MixedTables.Of(Columns, VariableType.Continuous, VariableType.Homoscedastic, VariableType.Categorical, VariableType.Count);
        var distance = Enumeration.Distance(
            new BClassSampler(table, options), exact, draw => Enumeration.PartitionKey(draw.Labels) + (int)draw.Values[1], rungs, Sweeps);
        TestContext.Current.TestOutputHelper?.WriteLine($"distance {distance:0.0000}");
        return distance;
    }

    private static IEnumerable<(string Key, double LogWeight)> Exact(
        Func<int, double> alivePrior, bool normalised = true, double entropy = Entropy) =>
        from partition in Likelihoods.Value
        from alive in Enumerable.Range(1, Groups)
        where alive > partition.Labels.Max() && alivePrior(alive) > 0
        let prior = alivePrior(alive) * Prior(partition.Labels, alive, entropy, normalised)
        select (Enumeration.PartitionKey(partition.Labels) + alive, partition.Log + Math.Log(prior));

    private static double Prior(int[] labels, int alive, double entropy, bool normalised)
    {
        var sizes = labels.CountBy(label => label).Select(entry => entry.Value).Order().ToArray();
        var name = $"{string.Concat(sizes)} {alive} {entropy} {normalised}";
        return Priors.TryGetValue(name, out var known) ? known
            : Priors[name] = ExactBClass.Prior(sizes, alive, Groups, entropy, normalised);
    }
}
