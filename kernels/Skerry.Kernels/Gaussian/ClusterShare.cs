namespace Skerry.Kernels.Gaussian;

/// <summary>
/// One worker's share of an array of rows by clusters. Neighbouring workers take neighbouring lanes of clusters, and as many sets of them
/// as the group holds take a row each. So a group of 256 threads gives each of eight clusters a warp's worth.
/// </summary>
internal readonly struct ClusterShare
{
    public readonly int FirstCluster, ClusterStep;
    public readonly int FirstRow, RowStep;

    [MethodImpl(Inline)]
    public ClusterShare(int rank, int workers, int clusters, int laneWidth)
    {
        var across = Math.Min(workers, clusters);
        RowStep = workers / across;
        FirstRow = rank / across;
        ClusterStep = across * laneWidth;

        // Workers beyond the last whole set have nothing to do.
        FirstCluster = FirstRow < RowStep ? rank % across * laneWidth : clusters;
    }
}
