using Skerry.Factors;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>
/// Finds the best partitions under <see cref="FactorMixture"/>. Its seed is fixed, so every seed of a fit gets the same plan.
/// </summary>
internal sealed class ViewSearch(Study study)
{
    /// <summary>Many numbers of clusters are searched, and only their best few matter.</summary>
    public const double Quick = 0.4;

    /// <summary>For the search that chooses among the views.</summary>
    public const double Thorough = 1;

    /// <summary>One partition for each number of clusters, all from one launch.</summary>
    public Partition[] Find(View view, int[] counts, double effort)
    {
        var spaces = Array.ConvertAll(counts, view.SpaceFor);
        var problems = spaces.Distinct().ToDictionary(space => space, space => new SearchProblem(
            space.Cells, space.Dimension, FactorMixture.PriorWeight(space.Count), FactorMixture.WithinShare * space.MeanSquare,
            FactorMixture.MeanPrecision, FactorMixture.Concentration));
        var requests = spaces.Zip(counts, (space, count) =>
            new PartitionRequest(problems[space], Math.Min(count, space.Count)) { Effort = effort });
        var found = PartitionFinder.Find(study.Backend, [.. requests], seed: 0);
        return [.. spaces.Zip(found, (space, best) => new Partition(space, best.Labels))];
    }
}
