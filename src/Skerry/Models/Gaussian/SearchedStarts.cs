using Skerry.Factors;
using Skerry.Kernels;

namespace Skerry.Models.Gaussian;

/// <summary>A partition of some of the samples, from which a chain starts.</summary>
internal sealed record StartingPartition(int[] Samples, int[] Labels);

/// <summary>
/// The starting partitions of every candidate and chain, from one launch of the search kernel. Each chain still has a search of its own,
/// so that their agreement means something.
/// </summary>
internal sealed class SearchedStarts
{
    /// <summary>
    /// A larger table is searched on so many samples for each cluster, or on <see cref="FewestSearched"/> if that is more.
    /// </summary>
    private const int SamplesPerCluster = 200;

    private const int FewestSearched = 2000;

    private readonly Dictionary<(GaussianModel Model, int Chain), StartingPartition> partitions = [];

    /// <summary>
    /// Whether the search kernel's model is this one: a shared covariance whose prior is diagonal, and no deviant cluster.
    /// </summary>
    public static bool Suits(GaussianModel model)
    {
        var prior = model.Priors[0];
        return model is { Shared: true, Deviant: false, Exchangeable: true } && prior.Degrees > model.Dimension + 1
            && prior.Scale.Index().All(entry => entry.Item == 0 || entry.Index % (model.Dimension + 1) == 0);
    }

    /// <summary>Null for a model that was not searched.</summary>
    public StartingPartition? Of(GaussianModel model, int chain) => partitions.GetValueOrDefault((model, chain));

    public void Search(Backend backend, GaussianSpace space, IEnumerable<GaussianModel> models, GaussianOptions options)
    {
        int[] known = [.. Enumerable.Range(0, space.Samples).Where(i => !double.IsNaN(space.Row(i)[0]))];
        List<(GaussianModel Model, int[] Samples, PartitionRequest Request)> searches = [];
        foreach (var model in models.Where(model => Suits(model) && model.Clusters <= known.Length))
        {
            var wanted = Math.Max(FewestSearched, SamplesPerCluster * model.Clusters);
            var samples = Indexes.Choose(known, wanted, new RandomKey(seed: 0).Stream(0));
            var request = new PartitionRequest(ProblemOf(space, model.Priors[0], samples), model.Clusters)
            {
                Effort = (double)options.Starts / GaussianOptions.UsualStarts,
            };
            searches.AddRange(options.ChainNumbers.Select(chain => (model, samples, request with { Stream = chain })));
        }

        var found = PartitionFinder.Find(backend, [.. searches.Select(search => search.Request)], options.Seed);
        foreach (var ((model, samples, request), partition) in searches.Zip(found))
        {
            partitions[(model, request.Stream)] = new StartingPartition(samples, partition.Labels);
        }
    }

    /// <summary>The samples on the scale where the prior is a sphere. Fewer samples get a prior that weighs less in proportion.</summary>
    private static SearchProblem ProblemOf(GaussianSpace space, ClusterPrior prior, int[] samples)
    {
        var d = space.Dimension;
        var weight = prior.Degrees - d - 1;
        double[] scales = [.. Enumerable.Range(0, d).Select(a => Math.Sqrt(weight / prior.Scale[a * (d + 1)]))];
        var points = new double[samples.Length * d];
        for (var r = 0; r < samples.Length; r++)
        {
            Vectors.Multiply(space.Row(samples[r]), scales, points.AsSpan(r * d, d));
        }

        return new SearchProblem(points, d, weight * samples.Length / space.Samples, 1, prior.MeanPrecision, prior.Concentration);
    }
}
