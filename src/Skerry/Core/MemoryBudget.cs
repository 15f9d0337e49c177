namespace Skerry.Core;

/// <summary>Refuses a job that cannot fit in memory before it starts.</summary>
internal static class MemoryBudget
{
    /// <summary>The bytes that the process may use.</summary>
    public static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <param name="bytes">The job's estimated peak.</param>
    /// <param name="job">"Clustering 9,000 x 60,000 with bclust".</param>
    /// <param name="advice">A sentence naming the option that would help.</param>
    public static void Require(double bytes, string job, string advice)
    {
        var available = Available;
        if (bytes > available)
        {
            throw SkerryException.Resource(
                Text.Invariant($"{job} needs about {bytes / 1e9:0.0#} GB of memory, and {available / 1e9:0.0#} GB is at hand. {advice}"));
        }
    }
}
