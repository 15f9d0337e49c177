using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>A sweep with its type hidden, so that the host need not be generic.</summary>
internal abstract class SweepProgram
{
    public abstract ISweep Sweep { get; }

    public static SweepProgram Of<TSweep>(TSweep sweep)
        where TSweep : unmanaged, ISweep => new Typed<TSweep>(sweep);

    public abstract void Launch(Backend backend, Ensemble ensemble, SweepRange range, Slab data, Slab state, Slab draws);

    private sealed class Typed<TSweep>(TSweep sweep) : SweepProgram
        where TSweep : unmanaged, ISweep
    {
        public override ISweep Sweep { get; } = sweep;

        public override void Launch(Backend backend, Ensemble ensemble, SweepRange range, Slab data, Slab state, Slab draws) => backend.Run(
            new LadderKernel<TSweep>(backend, sweep, ensemble.Seed, ensemble.FirstChain, ensemble.Rungs, range),
            ensemble.Chains, data, state, draws);
    }
}
