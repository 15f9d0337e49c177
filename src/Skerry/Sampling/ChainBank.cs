using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>Chains with consecutive numbers that advance together.</summary>
internal readonly record struct Ensemble(long Seed, int FirstChain = 1, int Chains = 1, int Rungs = 1);

/// <summary>The buffers of an ensemble on a back end. States stay there between launches; only draws come back.</summary>
internal sealed class ChainBank : IDisposable
{
    /// <summary>The doubles of draws that one launch may leave.</summary>
    private const int DrawBufferLength = 1 << 22;

    private readonly Backend backend;
    private readonly Sampler sampler;
    private readonly SweepProgram program;
    private readonly Ensemble ensemble;
    private readonly Slab state;
    private readonly Slab draws;

    public ChainBank(Backend backend, Sampler sampler, Ensemble ensemble)
    {
        this.backend = backend;
        this.sampler = sampler;
        this.ensemble = ensemble;
        program = sampler.Program(backend);
        MostDraws = Math.Clamp(DrawBufferLength / ensemble.Chains / Sweep.DrawLength, 1, 1024);
        state = backend.Allocate((long)ensemble.Chains * ensemble.Rungs * (Ladder.Fields + Sweep.StateLength));
        draws = backend.Allocate((long)ensemble.Chains * MostDraws * Sweep.DrawLength);
        Data = backend.Upload(sampler.Data);
    }

    public Slab Data { get; }

    public ISweepLayout Sweep => program.Sweep;

    public int MostSweeps => program.MostSweeps;

    /// <summary>The most draws of each chain that one launch may give.</summary>
    public int MostDraws { get; }

    /// <summary>The length of <see cref="Chain.State"/>.</summary>
    public int SavedLength => ensemble.Rungs * (Ladder.Fields + Sweep.SavedLength);

    /// <summary>The state of a chain, counted from 0, that has not run yet.</summary>
    public double[] StartingState(int chain)
    {
        var saved = new double[SavedLength];
        Ladder.Start(ensemble.Rungs, saved);
        for (var rung = 0; rung < ensemble.Rungs; rung++)
        {
            var number = ensemble.FirstChain + chain;
            var key = new RandomKey(ensemble.Seed, number, rung, sweep: -1);
            sampler.Start(saved.AsSpan(ReplicaAt(rung, Sweep.SavedLength), Sweep.SavedLength), number, key);
        }

        return saved;
    }

    public void Restore(int chain, double[] saved) => Copy(chain, (at, from, length) => state.Write(at, saved.AsSpan(from, length)));

    public double[] Save(int chain)
    {
        var saved = new double[SavedLength];
        Copy(chain, (at, from, length) => state.Read(at, saved.AsSpan(from, length)));
        return saved;
    }

    /// <summary>Runs one launch, which may give at most <see cref="MostDraws"/> draws a chain.</summary>
    public void Advance(SweepRange range) => program.Launch(backend, ensemble, range, Data, state, draws);

    /// <summary>
    /// The draws of the last launch as the states had them, chain after chain. It waits for the launch, even one without draws.
    /// </summary>
    public Memory<double> ReadDraws(SweepRange range, ref double[] buffer)
    {
        var length = ensemble.Chains * range.Draws * Sweep.DrawLength;
        buffer = buffer.Length > length ? buffer : new double[length + 1];
        draws.Read(0, buffer.AsSpan(0, Math.Max(length, 1)));
        return buffer.AsMemory(0, length);
    }

    public void Dispose()
    {
        Data.Dispose();
        state.Dispose();
        draws.Dispose();
    }

    private int ReplicaAt(int replica, int length) => (ensemble.Rungs * Ladder.Fields) + (replica * length);

    /// <summary>Calls copy(offset on the back end, offset in the saved state, length) for the ladder and each replica.</summary>
    private void Copy(int chain, Action<int, int, int> copy)
    {
        var start = chain * ReplicaAt(ensemble.Rungs, Sweep.StateLength);
        copy(start, 0, ReplicaAt(0, 0));
        for (var replica = 0; replica < ensemble.Rungs; replica++)
        {
            copy(start + ReplicaAt(replica, Sweep.StateLength), ReplicaAt(replica, Sweep.SavedLength), Sweep.SavedLength);
        }
    }
}
