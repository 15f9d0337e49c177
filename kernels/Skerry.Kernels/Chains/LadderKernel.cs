namespace Skerry.Kernels;

/// <summary>Which sweeps one launch runs, and which of them give draws.</summary>
/// <param name="First">How many sweeps came before, burn-in included.</param>
/// <param name="Count">How many to run.</param>
/// <param name="BurnIn">The sweeps before this one adapt the ladder and give no draws.</param>
/// <param name="Thin">Every Thin-th sweep after burn-in gives a draw.</param>
internal readonly record struct SweepRange(int First, int Count, int BurnIn, int Thin)
{
    public int Draws => DrawsIn(First + Count) - DrawsIn(First);

    /// <summary>How many draws the chain's first <paramref name="sweeps"/> sweeps give.</summary>
    [MethodImpl(Inline)]
    public int DrawsIn(int sweeps) => sweeps > BurnIn ? (sweeps - BurnIn) / Thin : 0;
}

/// <summary>
/// Many sweeps of whole tempering ladders in one launch, for any sampler. A job is a chain. Each sweep is the sampler's own steps on
/// every rung, then a step that copies out the cold rung's draw, then a step of swaps.
/// </summary>
internal struct LadderKernel<TSweep> : IKernel
    where TSweep : unmanaged, ISweep
{
    private readonly long seed;
    private readonly SweepRange range;
    private readonly int firstChain;
    private readonly int rungs;

    // Not readonly: calls on a readonly field of generic type copy it first, and a sampler's layout is large.
    private TSweep sampler;

    public LadderKernel(Backend backend, TSweep sampler, long seed, int firstChain, int rungs, SweepRange range)
    {
        this.sampler = sampler;
        this.seed = seed;
        this.firstChain = firstChain;
        this.rungs = rungs;
        this.range = range;

        // On a device each rung has a team of its own; on the CPU one worker takes the rungs in turn.
        Workers = backend.TeamSize(sampler.Workers * rungs);
    }

    public int Workers { get; }

    public int Steps => range.Count * (sampler.Steps + 2);

    [MethodImpl(Hot)]
    public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var ownSteps = sampler.Steps;
        var share = sampler.Workers;
        var length = sampler.StateLength;
        var drawLength = sampler.DrawLength;
        var sweep = range.First + (step / (ownSteps + 2));
        var phase = step % (ownSteps + 2);
        var ladder = state.From(job * rungs * (Ladder.Fields + length));
        var replicas = ladder.From(rungs * Ladder.Fields);
        if (phase < ownSteps)
        {
            for (var rung = team.Rank / share; rung < rungs; rung += team.Size / share)
            {
                var place = ladder.From(rung * Ladder.Fields);
                sampler.Run<T, TMemory>(phase, new Replica<TMemory>(
                    input,
                    replicas.From((int)place[Ladder.Occupant] * length),
                    new Team(team.Rank % share, share),
                    new RandomKey(seed, firstChain + job, rung, sweep),
                    place[Ladder.Beta],
                    sweep,
                    input,
                    input));
            }
        }
        else if (phase > ownSteps)
        {
            if (team.IsLeader && rungs > 1)
            {
                Ladder.Swap(ladder, rungs, length, new RandomKey(seed, firstChain + job, 0, sweep), sweep, adapt: sweep < range.BurnIn);
            }
        }
        else if (range.DrawsIn(sweep + 1) > range.DrawsIn(sweep))
        {
            var cold = replicas.From((int)ladder[Ladder.Occupant] * length);
            var draw = output.From(((job * range.Draws) + range.DrawsIn(sweep) - range.DrawsIn(range.First)) * drawLength);
            for (var i = team.First<T>(); i < drawLength; i += team.Stride<T>())
            {
                T.Store(T.Load(ref cold[i]), ref draw[i]);
            }
        }
    }
}
