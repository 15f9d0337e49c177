namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Franzen's Gibbs sampler: allocations and missing cells given the parameters, then covariances, means and weights given those.
/// Tempering raises the likelihood of the complete data to the power beta, which keeps every conditional conjugate.
/// </summary>
internal readonly struct GaussianSweep(GaussianLayout layout) : IGroupSweep
{
    private const int Preparing = 0, Allocating = 1, Drawing = 2;

    private readonly GaussianLayout at = layout;

    public int Workers => at.Workers;

    public int SharedLength => GaussianBlock<HostMemory>.Arrays * at.Block / 2;

    public int Stages => Drawing + 1 - FirstPhase;

    public int DrawLength => at.DrawLength;

    public int SavedLength => at.SavedLength;

    public int StateLength => at.StateLength;

    /// <summary>The CPU prepares the screen once for all parts. On a device each group prepares its own, which saves a launch.</summary>
    private int FirstPhase => at.Workers == 1 ? Preparing : Allocating;

    public int Parts(int stage) => FirstPhase + stage == Allocating ? at.Parts : 1;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int stage, int part, TGroup group, in Replica<TMemory> replica)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var phase = FirstPhase + stage;
        var coefficients = replica.State.From(at.FirstPart + (FirstPhase == Preparing ? 0 : part * at.PartLength) + at.Coefficients);
        if (stage == 0 && replica.State[at.HasParameters] != 0)
        {
            GaussianCoefficients.Write(at, group, replica.State, replica.Beta, coefficients);
            if (SingleLane.Width<TSingle>() > 1 && at.Margins != 0)
            {
                GaussianMargins.Prepare(at, replica, coefficients);
            }
        }

        if (phase == Allocating)
        {
            GaussianAllocation<TDouble, TSingle, TGroup, TMemory>.Run(at, part, group, replica, coefficients);
        }
        else if (phase == Drawing)
        {
            DrawParameters<TDouble, TGroup, TMemory>(group, replica);
        }
    }

    [MethodImpl(Inline)]
    private void DrawParameters<T, TGroup, TMemory>(TGroup group, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var share = new ClusterShare(group.Rank, group.Size, at.Clusters, Lane.Width<T>());
        if (at.Parts > 1)
        {
            GaussianMoments<T, TMemory>.AddParts(at, replica);
        }

        group.Barrier();
        GaussianMoments<T, TMemory>.Gather(at, replica);
        group.Barrier();
        GaussianPosterior<T, TMemory>.FormMeans(at, share, replica);
        GaussianParameters<T, TMemory>.DrawNoise(at, share, replica);
        group.Barrier();
        GaussianPosterior<T, TMemory>.FormSpreads(at, share, replica);
        group.Barrier();
        if (at.Sharing > 1)
        {
            GaussianPosterior<T, TMemory>.PoolSpreads(at, replica);
        }

        group.Barrier();
        GaussianPosterior<T, TMemory>.Factorize(at, share, group, replica);
        GaussianParameters<T, TMemory>.SolveRows(at, share, replica);
        group.Barrier();
        GaussianParameters<T, TMemory>.SumRows(at, replica);
        group.Barrier();
        if (group.Rank == 0)
        {
            GaussianParameters<T, TMemory>.Finish(at, replica.Data, replica.State);
        }
    }
}
