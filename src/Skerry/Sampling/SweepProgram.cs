using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>One candidate of a launch.</summary>
internal sealed record PlacedProgram(SweepProgram Program, CandidatePlace Place);

/// <summary>A sweep with its type hidden, so that the host need not be generic.</summary>
internal abstract class SweepProgram
{
    public abstract ISweepLayout Sweep { get; }

    public static SweepProgram OfGroups<TSweep>(TSweep sweep)
        where TSweep : unmanaged, IGroupSweep => new Grouped<TSweep>(sweep);

    /// <summary>Whether the two can run in one launch.</summary>
    public abstract bool Joins(SweepProgram other);

    /// <summary>Runs this sweep alone, on buffers that hold nothing else.</summary>
    public void Launch(Backend backend, Ensemble ensemble, SweepRange range, Slab data, Slab state, Slab draws) =>
        Launch(backend, [new(this, new(ensemble.Seed, range.Thin))], ensemble, range, new LadderBuffers(data, state, draws));

    /// <summary>Runs candidates whose programs join this one. Each has its own seed and thinning.</summary>
    public abstract void Launch(
        Backend backend, PlacedProgram[] candidates, Ensemble ensemble, SweepRange range, LadderBuffers buffers);

    private sealed class Grouped<TSweep>(TSweep sweep) : SweepProgram
        where TSweep : unmanaged, IGroupSweep
    {
        private readonly TSweep typed = sweep;

        public override ISweepLayout Sweep { get; } = sweep;

        public override bool Joins(SweepProgram other) =>
            other is Grouped<TSweep> alike && alike.typed.Workers == typed.Workers && alike.typed.Stages == typed.Stages;

        public override void Launch(
            Backend backend, PlacedProgram[] candidates, Ensemble ensemble, SweepRange range, LadderBuffers buffers)
        {
            var sweeps = Array.ConvertAll(candidates, candidate => ((Grouped<TSweep>)candidate.Program).typed);
            var places = Array.ConvertAll(candidates, candidate => candidate.Place);
            var shape = new LadderShape(candidates.Length, ensemble.FirstChain, ensemble.Chains, ensemble.Rungs);
            GroupLadder.Run(backend, sweeps, places, shape, range, buffers);
        }
    }
}
