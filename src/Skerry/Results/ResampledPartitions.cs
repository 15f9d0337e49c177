namespace Skerry.Results;

/// <summary>For each resample of a study, the cluster of every sample.</summary>
/// <param name="Clusters">How many clusters each resample was to find.</param>
/// <param name="ArePooled">Whether they come from several runs, so that no one run could find them again.</param>
/// <param name="Method">How they were found, in a sentence or two.</param>
/// <param name="Partitions">Labels from 0.</param>
internal sealed record ResampledPartitions(int Clusters, bool ArePooled, string Method, byte[][] Partitions) : ResultFile(FileName)
{
    public const string FileName = "state/resamples.bin";
}
