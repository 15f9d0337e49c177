namespace Skerry;

/// <summary>One step of the tree. As in R's hclust, -j is sample j and +j is the cluster made by step j, both counted from 1.</summary>
/// <param name="Left">One of the two that merge.</param>
/// <param name="Right">The other.</param>
/// <param name="Height">The running sum of absolute changes in the log posterior, from 0 at the first merge.</param>
/// <param name="LogPosterior">The log posterior (10) after the merge, without its normalising constant.</param>
/// <param name="Clusters">How many clusters are left.</param>
public sealed record BclustMerge(int Left, int Right, double Height, double LogPosterior, int Clusters);
