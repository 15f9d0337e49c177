using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>A sweep with its type hidden, so that the host need not be generic.</summary>
internal abstract class SweepProgram
{
    public abstract ISweepLayout Sweep { get; }

    /// <summary>The most sweeps that one call of <see cref="Launch"/> can count.</summary>
    public virtual int MostSweeps => int.MaxValue;

    public static SweepProgram Of<TSweep>(TSweep sweep)
        where TSweep : unmanaged, ISweep => new Stepped<TSweep>(sweep);

    public static SweepProgram OfGroups<TSweep>(TSweep sweep)
        where TSweep : unmanaged, IGroupSweep => new Grouped<TSweep>(sweep);

    public abstract void Launch(Backend backend, Ensemble ensemble, SweepRange range, Slab data, Slab state, Slab draws);

    private sealed class Stepped<TSweep>(TSweep sweep) : SweepProgram
        where TSweep : unmanaged, ISweep
    {
        public override ISweepLayout Sweep { get; } = sweep;

        public override int MostSweeps { get; } = int.MaxValue / (sweep.Steps + 2);

        public override void Launch(Backend backend, Ensemble ensemble, SweepRange range, Slab data, Slab state, Slab draws) => backend.Run(
            new LadderKernel<TSweep>(backend, sweep, ensemble.Seed, ensemble.FirstChain, ensemble.Rungs, range),
            ensemble.Chains, data, state, draws);
    }

    private sealed class Grouped<TSweep>(TSweep sweep) : SweepProgram
        where TSweep : unmanaged, IGroupSweep
    {
        public override ISweepLayout Sweep { get; } = sweep;

        public override void Launch(Backend backend, Ensemble ensemble, SweepRange range, Slab data, Slab state, Slab draws)
        {
            var shape = new LadderShape(Candidates: 1, ensemble.FirstChain, ensemble.Chains, ensemble.Rungs);
            var place = new CandidatePlace(ensemble.Seed, range.Thin);
            GroupLadder.Run<TSweep>(backend, [sweep], [place], shape, range, new LadderBuffers(data, state, draws));
        }
    }
}
