using Skerry.Kernels;
using Skerry.Kernels.Bcvs;
using Skerry.Sampling;

namespace Skerry.Models.Bcvs;

/// <summary>One replica on the calling thread, for the host to run or to score states of its own making.</summary>
internal sealed class BcvsWalker : IDisposable
{
    private readonly CpuBackend backend = new();
    private readonly BcvsLayout at;
    private readonly SweepProgram sampling;
    private readonly SweepProgram scoring;
    private readonly Slab data;
    private readonly Slab chain;
    private readonly Ensemble ensemble;
    private readonly double[] saved;
    private int sweeps;

    public BcvsWalker(BcvsSampler sampler, long seed)
    {
        at = sampler.Layout;
        ensemble = new Ensemble(seed);
        sampling = SweepProgram.OfGroups(new BcvsSweep(at));
        scoring = SweepProgram.OfGroups(new BcvsSweep(at, SweepMode.Score));
        data = backend.Upload(sampler.Model.Data);
        chain = backend.Allocate(Ladder.Fields + at.StateLength);
        saved = new double[at.SavedLength];
    }

    /// <summary>The log of the joint density of the data and a state, the partition taken without its labels.</summary>
    public double LogPosterior(BcvsState state)
    {
        Load(state);
        return Run(scoring, count: 1, beta: 1)[Replica.LogPosterior];
    }

    /// <summary>Samples from a state, then sharpens the likelihood to find the top of its mode.</summary>
    public (BcvsState State, double LogPosterior) Settle(BcvsState state)
    {
        Load(state);
        Run(sampling, count: 8, beta: 1);
        Run(sampling, count: 2, beta: 2);
        Run(sampling, count: 2, beta: 20);
        return (BcvsState.Read(at, saved), saved[Replica.LogPosterior]);
    }

    public void Dispose()
    {
        data.Dispose();
        chain.Dispose();
        backend.Dispose();
    }

    private void Load(BcvsState state)
    {
        state.Write(at, saved);
        chain.Write(Ladder.Fields, saved);
    }

    private double[] Run(SweepProgram program, int count, double beta)
    {
        // During burn-in no draw is written, so the chain can stand in for their buffer.
        chain.Write(Ladder.Beta, [beta]);
        program.Launch(backend, ensemble, new SweepRange(sweeps, count, BurnIn: int.MaxValue, Thin: 1), data, chain, chain);
        chain.Read(Ladder.Fields, saved);
        sweeps += count;
        return saved;
    }
}
