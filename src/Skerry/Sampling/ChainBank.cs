using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>Chains with consecutive numbers that advance together.</summary>
internal readonly record struct Ensemble(long Seed, int FirstChain = 1, int Chains = 1, int Rungs = 1);

/// <summary>
/// The buffers on a back end of an ensemble for each of some candidates. States stay there between launches; only draws come back.
/// Candidates and chains are counted from 0.
/// </summary>
internal sealed class ChainBank : IDisposable
{
    /// <summary>The doubles of draws that one launch may leave.</summary>
    private const int DrawBufferLength = 1 << 21;

    private readonly Backend backend;
    private readonly Ensemble ensemble;
    private readonly Sampler[] samplers;
    private readonly SweepProgram[] programs;
    private readonly CandidatePlace[] places;
    private readonly Slab state;
    private readonly Slab draws;

    public ChainBank(Backend backend, Sampler sampler, Ensemble ensemble)
        : this(backend, [sampler], [ensemble.Seed], ensemble)
    {
    }

    /// <param name="backend">Where.</param>
    /// <param name="samplers">Candidates with one <see cref="Sampler.Table"/>, whose programs join each other.</param>
    /// <param name="seeds">One for each, in place of the ensemble's.</param>
    /// <param name="ensemble">The chains that each has.</param>
    public ChainBank(Backend backend, Sampler[] samplers, long[] seeds, Ensemble ensemble)
    {
        this.backend = backend;
        this.samplers = samplers;
        this.ensemble = ensemble;
        programs = Array.ConvertAll(samplers, sampler => sampler.Program(backend));
        var drawLength = programs.Sum(program => (long)program.Sweep.DrawLength);
        MostDraws = (int)Math.Clamp(DrawBufferLength / ensemble.Chains / drawLength, 1, 1024);

        var ownData = Array.ConvertAll(samplers, sampler => sampler.Data);
        Layout dataLayout = new(), stateLayout = new(), drawLayout = new();
        var dataStarts = Array.ConvertAll(ownData, values => dataLayout.Take(values.Length));
        var table = samplers[0].Table;
        var tableStart = dataLayout.Take(table?.Length ?? 0);
        places = new CandidatePlace[samplers.Length];
        for (var c = 0; c < places.Length; c++)
        {
            var sweep = programs[c].Sweep;
            var stateStart = stateLayout.Take((long)ensemble.Chains * ensemble.Rungs * (Ladder.Fields + sweep.StateLength));
            var drawStart = drawLayout.Take((long)ensemble.Chains * MostDraws * sweep.DrawLength);
            places[c] = new CandidatePlace(seeds[c], Thin: 1, dataStarts[c], tableStart, stateStart, drawStart);
        }

        state = backend.Allocate(stateLayout.Length);
        draws = backend.Allocate(drawLayout.Length);
        Data = backend.Allocate(dataLayout.Length);
        for (var c = 0; c < places.Length; c++)
        {
            Data.Write(dataStarts[c], ownData[c]);
        }

        table?.Write(Data, tableStart);
    }

    /// <summary>Each candidate's own data, then the table.</summary>
    public Slab Data { get; }

    /// <summary>The first candidate's.</summary>
    public ISweepLayout Sweep => SweepOf(0);

    /// <summary>The most draws of each chain that one launch may give.</summary>
    public int MostDraws { get; }

    /// <summary>The length of the first candidate's <see cref="Chain.State"/>.</summary>
    public int SavedLength => SavedLengthOf(0);

    public ISweepLayout SweepOf(int candidate) => programs[candidate].Sweep;

    public int SavedLengthOf(int candidate) => ReplicaAt(ensemble.Rungs, SweepOf(candidate).SavedLength);

    /// <summary>The state of a chain that has not run yet.</summary>
    public double[] StartingState(int chain, int candidate = 0)
    {
        var saved = new double[SavedLengthOf(candidate)];
        var length = SweepOf(candidate).SavedLength;
        Ladder.Start(ensemble.Rungs, saved);
        for (var rung = 0; rung < ensemble.Rungs; rung++)
        {
            var number = ensemble.FirstChain + chain;
            var key = new RandomKey(places[candidate].Seed, number, rung, sweep: -1);
            samplers[candidate].Start(saved.AsSpan(ReplicaAt(rung, length), length), number, key);
        }

        return saved;
    }

    public void Restore(int chain, double[] saved, int candidate = 0) =>
        Copy(candidate, chain, (at, from, length) => state.Write(at, saved.AsSpan(from, length)));

    public double[] Save(int chain, int candidate = 0)
    {
        var saved = new double[SavedLengthOf(candidate)];
        Copy(candidate, chain, (at, from, length) => state.Read(at, saved.AsSpan(from, length)));
        return saved;
    }

    /// <summary>Runs sweeps of every candidate, which may give at most <see cref="MostDraws"/> draws a chain.</summary>
    public void Advance(SweepRange range) => Advance(range, [.. Enumerable.Range(0, places.Length).Select(c => (c, range.Thin))]);

    /// <summary>The same for some of the candidates, each with a thinning of its own.</summary>
    public void Advance(SweepRange range, (int Candidate, int Thin)[] running) => programs[0].Launch(
        backend,
        Array.ConvertAll(running, entry =>
            new PlacedProgram(programs[entry.Candidate], places[entry.Candidate] with { Thin = entry.Thin })),
        ensemble,
        range,
        new LadderBuffers(Data, state, draws));

    /// <summary>
    /// A candidate's draws of the last launch as the states had them, chain after chain. It waits for the launch, even one without draws.
    /// </summary>
    public Memory<double> ReadDraws(SweepRange range, ref double[] buffer, int candidate = 0)
    {
        var length = ensemble.Chains * range.Draws * SweepOf(candidate).DrawLength;
        buffer = buffer.Length > length ? buffer : GC.AllocateUninitializedArray<double>(length + 1);
        draws.Read(places[candidate].Draws, buffer.AsSpan(0, Math.Max(length, 1)));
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
    private void Copy(int candidate, int chain, Action<int, int, int> copy)
    {
        var sweep = SweepOf(candidate);
        var start = places[candidate].State + (chain * ReplicaAt(ensemble.Rungs, sweep.StateLength));
        copy(start, 0, ReplicaAt(0, 0));
        for (var replica = 0; replica < ensemble.Rungs; replica++)
        {
            copy(start + ReplicaAt(replica, sweep.StateLength), ReplicaAt(replica, sweep.SavedLength), sweep.SavedLength);
        }
    }
}
