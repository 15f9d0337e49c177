using Skerry.Kernels;
using Skerry.Kernels.Tables;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>For each cluster and variable, the chance that a sample of the cluster has a larger value than one of the others.</summary>
/// <param name="Values">A row for each cluster.</param>
/// <param name="Method">How they were found, with whatever was approximated.</param>
internal sealed record AreaUnderCurve(float[][] Values, string Method)
{
    /// <summary>Up to so many comparisons in all, every pair of samples is compared.</summary>
    private const double MostComparisons = 4e9;

    /// <summary>A row of pairwise ranks must fit in any device's shared memory.</summary>
    private const int MostCompared = 4096;

    /// <summary>A larger table is ranked on samples spread evenly through each cluster, though on no fewer than the number below.</summary>
    private const double MostCells = 1e8;

    private const int FewestOfCluster = 500;
    private const int Bins = 512;
    private const int PanelCells = 2 << 20;

    /// <summary>
    /// The steps under which values are compared. Centring would give each sample's zeros a value of their own, and break ties.
    /// </summary>
    public static PreparationOptions StepsFor(Study study, PreparationOptions steps) =>
        steps.Depth is not null || study.Table.Store is SparseCells
            ? steps with { CenterSamples = false, NormalizeSamples = false } : steps;

    public static AreaUnderCurve Of(Study study, PreparationOptions steps, int[][] members)
    {
        var table = study.Normalized(StepsFor(study, steps));
        var count = study.Table.SampleCount;
        var variables = table.Columns.Length;
        var most = study.Table.Store.Count <= MostCells ? count : Math.Max(FewestOfCluster, (int)(MostCells / variables / members.Length));
        var spacings = Array.ConvertAll(members, own => Math.Max(1, (own.Length + most - 1) / most));
        int[][] ranked = [.. members.Zip(spacings, (own, spacing) => Spread.Of(own, (own.Length + (spacing / 2)) / spacing))];
        var isExact = count <= MostCompared && (double)count * count * variables <= MostComparisons;
        var rankedCount = ranked.Sum(own => own.Length);
        return new AreaUnderCurve(
            Compute(table.OnDevice, table.Transform, table.Columns, ranked, spacings, isExact ? 0 : Bins),
            "The chance that a sample of the cluster has a larger value than one of the others, with ties counted half."
            + (isExact ? "" : Text.Invariant($" Values in the same one of {Bins} narrow bins count as ties."))
            + (rankedCount == count ? "" : Text.Invariant($" It is estimated from {rankedCount:N0} samples spread through the clusters.")));
    }

    /// <param name="table">The cells.</param>
    /// <param name="transform">What is done to them.</param>
    /// <param name="columns">The variables.</param>
    /// <param name="members">Each cluster's samples.</param>
    /// <param name="weights">How many samples each of those stands for.</param>
    /// <param name="bins">0 for exact ranks.</param>
    public static float[][] Compute(DeviceTable table, CellTransform transform, int[] columns, int[][] members, int[] weights, int bins)
    {
        var backend = table.Backend;
        int[] samples = [.. members.SelectMany(own => own)];
        var starts = new int[members.Length + 1];
        for (var k = 0; k < members.Length; k++)
        {
            starts[k + 1] = starts[k] + members[k].Length;
        }

        // An odd number of cache lines to a row keeps the rows of a transposing copy out of each other's cache sets.
        var pitch = SingleLane.Pad(samples.Length) | SingleLane.Widest;
        var rows = Math.Min(columns.Length, Math.Max(256, PanelCells / pitch));
        using var panel = backend.AllocateWords((long)rows * pitch);
        using var clusters = backend.Borrow<int>((int[])[.. starts, .. weights]);
        using var output = backend.AllocateWords((long)columns.Length * members.Length);
        for (var first = 0; first < columns.Length; first += rows)
        {
            var taken = Math.Min(rows, columns.Length - first);
            table.CopyTo(panel, pitch, transform, samples, columns[first..(first + taken)], rowsAreSamples: false);
            var kernel = new RankSums(backend.GroupSize(samples.Length / 4), taken, pitch, members.Length, bins, first);
            backend.Launch(kernel, (taken + RankSums.VariablesPerJob - 1) / RankSums.VariablesPerJob, panel, clusters, output);
        }

        var found = output.ToArray<float>(columns.Length * members.Length);
        var areas = Array.ConvertAll(members, _ => new float[columns.Length]);
        for (var j = 0; j < columns.Length; j++)
        {
            for (var k = 0; k < areas.Length; k++)
            {
                areas[k][j] = found[(j * areas.Length) + k];
            }
        }

        return areas;
    }
}
