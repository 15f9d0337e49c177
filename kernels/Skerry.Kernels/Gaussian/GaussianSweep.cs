namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Franzen's Gibbs sampler: allocations and missing cells given the parameters, then covariances, means and weights given those.
/// Tempering raises the likelihood of the complete data to the power beta, which keeps every conditional conjugate.
/// </summary>
internal readonly struct GaussianSweep(GaussianLayout layout) : ISweep
{
    private const int Phases = 7;

    private readonly GaussianLayout at = layout;

    public int Workers => at.Workers;

    /// <summary>A lone worker needs no barriers, and runs every phase in one step.</summary>
    public int Steps => at.Workers == 1 ? 1 : Phases;

    public int DrawLength => at.DrawLength;

    public int SavedLength => at.SavedLength;

    public int StateLength => at.StateLength;

    [MethodImpl(Hot)]
    public void Run<T, TMemory>(int step, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var all = at.Workers == 1;
        if ((all || step == 0) && replica.State[at.HasParameters] != 0)
        {
            GaussianAllocation<T, TMemory>.Run(at, replica);
        }

        if ((all || step == 1) && replica.Team.Rank < at.Imputers)
        {
            GaussianImputation<T, TMemory>.Run(at, replica);
        }

        if (all || step == 2)
        {
            GaussianMoments<T, TMemory>.Accumulate(at, replica);
        }

        if (all || step == 3)
        {
            GaussianMoments<T, TMemory>.Gather(at, replica);
        }

        if (all || step == 4)
        {
            GaussianMoments<T, TMemory>.FormPosterior(at, replica);
        }

        if (all || step == 5)
        {
            GaussianParameters<T, TMemory>.Draw(at, replica);
        }

        if ((all || step == 6) && replica.Team.IsLeader)
        {
            Finish(replica.Data, replica.State);
        }
    }

    /// <summary>The log posterior is log p(y, V), with the parameters integrated out.</summary>
    [MethodImpl(Inline)]
    private void Finish<TMemory>(TMemory data, TMemory state)
        where TMemory : struct, IMemory<TMemory>
    {
        double energy = 0;
        var logMarginal = data[at.PriorConstant];
        for (var k = 0; k < at.Clusters; k++)
        {
            energy += state[at.Energies + k];
            logMarginal += state[at.LogMarginals + k];
        }

        state[Replica.Energy] = energy;
        state[Replica.LogPosterior] = logMarginal;
        state[at.HasParameters] = 1;
        state[at.HasMoments] = 1;
    }
}
