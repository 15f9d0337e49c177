using Skerry.Factors;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>
/// Clusters every resample of a wide table at once: its variables, its components and its search are indexes of shared launches.
/// </summary>
internal static class ComponentResampling
{
    /// <summary>More resamples than this go in several batches, which bounds the memory.</summary>
    private const int MostAtOnce = 32;

    /// <summary>For each resample, the cluster of every sample of the study.</summary>
    public static int[][] Run(PreparedView view, GaussianOptions options, int factors, Resamples resamples)
    {
        List<int[]> partitions = [];
        foreach (var batch in resamples.Members.Zip(resamples.VariableStreams()).Chunk(MostAtOnce))
        {
            var members = Array.ConvertAll(batch, resample => resample.First);
            using var components = new ResampledComponents(
                view, factors, resamples.Samples, members, Resamples.Share, Array.ConvertAll(batch, resample => resample.Second));
            var scales = Array.ConvertAll(
                components.Variances, variances => Array.ConvertAll(variances, variance => Scale(options, variance)));
            var requests = new PartitionRequest[members.Length];
            view.Study.Machine.Cpu.Pool.For(requests.Length, r =>
                requests[r] = new PartitionRequest(Problem(components, r, members[r], scales[r], options, resamples), resamples.Clusters)
                {
                    Stream = partitions.Count + r,
                });
            var found = PartitionFinder.Find(view.Study.Backend, requests, resamples.Seed);
            partitions.AddRange(components.Classify([.. found.Zip(scales, (partition, own) => partition.Rule.OnUnscaled(own))]));
        }

        return [.. partitions];
    }

    /// <summary>What a component of this variance is multiplied by, for the prior to be a sphere.</summary>
    private static double Scale(GaussianOptions options, double variance) =>
        options.ShrinkTo == PriorShape.Sphere ? 1 : Math.Pow(variance, -0.25);

    /// <summary>The study's prior, weighing as much against the resample as it did against the study.</summary>
    private static SearchProblem Problem(
        ResampledComponents components, int resample, int[] members, double[] scales, GaussianOptions options, Resamples resamples)
    {
        var d = scales.Length;
        var points = new double[members.Length * d];
        for (var r = 0; r < members.Length; r++)
        {
            var scores = components.Scores(resample, members[r]);
            for (var a = 0; a < d; a++)
            {
                points[(r * d) + a] = scales[a] * scores[a];
            }
        }

        var prior = options.Prior;
        var weight = (prior.Degrees!.Value - options.Factors!.Value - 1) * members.Length / resamples.StudySize;
        var sphere = prior.Spread!.Value * components.Variances[resample].Zip(scales, (variance, scale) => variance * scale * scale)
            .Average();
        return new SearchProblem(points, d, weight, sphere, prior.MeanPrecision!.Value);
    }
}
