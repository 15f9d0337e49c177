using Skerry.Kernels;
using Skerry.Results;

namespace Skerry.Pipeline;

/// <summary>Which samples each resample keeps.</summary>
/// <param name="StudySize">How many samples the study has.</param>
/// <param name="Clusters">How many clusters each resample is to find.</param>
/// <param name="Samples">Those that the resamples are drawn from, rising: all of a small study's, and some of a large one's.</param>
/// <param name="Members">For each resample, its places among those, rising.</param>
/// <param name="Seed">From the run's seed and its first chain's number, so that chains run apart bring different resamples.</param>
internal sealed record Resamples(int StudySize, int Clusters, int[] Samples, int[][] Members, long Seed)
{
    /// <summary>The share of the samples, and of the variables, that a resample keeps.</summary>
    public const double Share = 0.8;

    private const int FewestDrawn = 2000;
    private const int DrawnPerCluster = 150;

    /// <summary>
    /// A small cluster of a large study gets so many, or it would vanish only because the resamples are smaller than the study.
    /// </summary>
    private const int FewestOfCluster = 50;

    private enum Purpose
    {
        Pool,
        Samples,
        Variables,
    }

    public static Resamples Draw(Membership membership, int count, long runSeed, int firstChain)
    {
        var seed = (long)(new RandomKey(runSeed, firstChain).Stream(0).Uniform() * (1L << 52));
        var size = membership.Labels.Length;
        var drawn = (double)Math.Max(FewestDrawn, DrawnPerCluster * membership.Clusters) / size;
        int[] samples = [.. Indexes.ByLabel(membership.Labels, membership.Clusters).SelectMany((members, k) => Indexes.Choose(
            members, Math.Max(FewestOfCluster, (int)Math.Ceiling(drawn * members.Length)), Stream(seed, Purpose.Pool, k)))];
        Array.Sort(samples);
        var kept = Math.Max(membership.Clusters, (int)Math.Ceiling(Share * samples.Length));
        var places = Indexes.UpTo(samples.Length);
        int[][] members = [.. Enumerable.Range(0, count).Select(r => Indexes.Choose(places, kept, Stream(seed, Purpose.Samples, r)))];
        return new Resamples(size, membership.Clusters, samples, members, seed);
    }

    /// <summary>The random numbers by which each resample leaves out variables.</summary>
    public RandomStream[] VariableStreams() => [.. Members.Select((_, r) => Stream(Seed, Purpose.Variables, r))];

    private static RandomStream Stream(long seed, Purpose purpose, int item) => new RandomKey(seed).Stream(1 + (int)purpose, item);
}
