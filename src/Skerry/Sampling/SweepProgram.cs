using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>One candidate of a launch.</summary>
internal sealed record PlacedProgram(SweepProgram Program, CandidatePlace Place);

/// <summary>A sweep with its type hidden, so that the host need not be generic.</summary>
internal abstract class SweepProgram
{
    public abstract ISweepLayout Sweep { get; }

    /// <summary>The most sweeps that one launch can count.</summary>
    public virtual int MostSweeps => int.MaxValue;

    public static SweepProgram Of<TSweep>(TSweep sweep)
        where TSweep : unmanaged, ISweep => new Stepped<TSweep>(sweep);

    public static SweepProgram OfGroups<TSweep>(TSweep sweep)
        where TSweep : unmanaged, IGroupSweep => new Grouped<TSweep>(sweep);

    /// <summary>Whether the two can run in one launch.</summary>
    public virtual bool Joins(SweepProgram other) => false;

    /// <summary>Runs this sweep alone, on buffers that hold nothing else.</summary>
    public void Launch(Backend backend, Ensemble ensemble, SweepRange range, Slab data, Slab state, Slab draws) =>
        Launch(backend, [new(this, new(ensemble.Seed, range.Thin))], ensemble, range, new LadderBuffers(data, state, draws));

    /// <summary>Runs candidates whose programs join this one. Each has its own seed and thinning.</summary>
    public abstract void Launch(
        Backend backend, PlacedProgram[] candidates, Ensemble ensemble, SweepRange range, LadderBuffers buffers);

    private sealed class Stepped<TSweep>(TSweep sweep) : SweepProgram
        where TSweep : unmanaged, ISweep
    {
        public override ISweepLayout Sweep { get; } = sweep;

        public override int MostSweeps { get; } = int.MaxValue / (sweep.Steps + 2);

        public override void Launch(
            Backend backend, PlacedProgram[] candidates, Ensemble ensemble, SweepRange range, LadderBuffers buffers)
        {
            var place = candidates.Single().Place;
            var own = range with { Thin = place.Thin };
            var kernel = new LadderKernel<TSweep>(backend, sweep, place.Seed, ensemble.FirstChain, ensemble.Rungs, own);
            backend.Run(kernel, ensemble.Chains, buffers.Data, buffers.State, buffers.Draws);
        }
    }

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
