namespace Skerry.Kernels;

/// <summary>The chains of every candidate in a launch.</summary>
internal readonly record struct LadderShape(int Candidates, int FirstChain, int Chains, int Rungs)
{
    public int Ladders => Candidates * Chains;
}

/// <summary>
/// The stages and sweeps that one launch runs, and among how many jobs it divides a ladder's rungs and a stage's parts.
/// The stage after a sweep's last one closes it: it copies out the draw and swaps rungs, and so needs the whole ladder.
/// </summary>
internal readonly record struct LadderPass(int FirstStage, int EndStage, int RungJobs, int PartJobs, int FirstSweep = 0, int EndSweep = 0);

/// <summary>
/// Sweeps of every rung of every chain of several candidates, for any sampler. The buffers are the data, the states, the draws, and a
/// directory that holds each candidate's <see cref="CandidatePlace"/> and sweep.
/// </summary>
internal readonly struct GroupLadderKernel<TSweep>(
    LadderShape shape, LadderPass pass, SweepRange range, int entryLength, int workers, int sharedLength) : IGroupKernel
    where TSweep : unmanaged, IGroupSweep
{
    /// <summary>Where the sweep starts in an entry of the directory.</summary>
    public const int SweepOffset = Lane.Widest;

    public int Workers => workers;

    public int SharedLength => sharedLength;

    public int Jobs => shape.Ladders * pass.RungJobs * pass.PartJobs;

    /// <summary>Jobs that follow one another have the same part, so that its samples are still in the cache.</summary>
    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var chain = job % shape.Chains;
        var entry = job / shape.Chains % shape.Candidates * entryLength;
        var firstRung = job / shape.Ladders % pass.RungJobs;
        var firstPart = job / shape.Ladders / pass.RungJobs;

        var place = buffers.Fourth.Read<CandidatePlace>(entry);
        var sampler = buffers.Fourth.Read<TSweep>(entry + SweepOffset);
        var length = sampler.StateLength;
        var ladder = buffers.Second.From(place.State + (chain * shape.Rungs * (Ladder.Fields + length)));
        var replicas = ladder.From(shape.Rungs * Ladder.Fields);
        var endStage = pass.EndStage < sampler.Stages ? pass.EndStage : sampler.Stages;
        for (var sweep = pass.FirstSweep; sweep < pass.EndSweep; sweep++)
        {
            for (var rung = firstRung; rung < shape.Rungs; rung += pass.RungJobs)
            {
                var replica = new Replica<TMemory>(
                    buffers.First.From(place.Data),
                    replicas.From((int)ladder[(rung * Ladder.Fields) + Ladder.Occupant] * length),
                    new Team(group.Rank, group.Size),
                    new RandomKey(place.Seed, shape.FirstChain + chain, rung, sweep),
                    ladder[(rung * Ladder.Fields) + Ladder.Beta],
                    sweep,
                    buffers.First.From(place.Table),
                    buffers.Shared);
                for (var stage = pass.FirstStage; stage < endStage; stage++)
                {
                    for (var part = firstPart; part < sampler.Parts(stage); part += pass.PartJobs)
                    {
                        sampler.Run<TDouble, TSingle, TGroup, TMemory>(stage, part, group, replica);
                        group.Barrier();
                    }
                }
            }

            if (pass.EndStage > sampler.Stages)
            {
                var own = new SweepRange(range.First, range.Count, range.BurnIn, place.Thin);
                if (own.DrawsIn(sweep + 1) > own.DrawsIn(sweep))
                {
                    var row = (chain * own.Draws) + own.DrawsIn(sweep) - own.DrawsIn(own.First);
                    var cold = replicas.From((int)ladder[Ladder.Occupant] * length);
                    var draw = buffers.Third.From(place.Draws + (row * sampler.DrawLength));
                    var inWholeLanes = sampler.DrawLength - (sampler.DrawLength % Lane.Width<TDouble>());
                    for (var i = group.Rank * Lane.Width<TDouble>(); i < inWholeLanes; i += group.Size * Lane.Width<TDouble>())
                    {
                        TDouble.Store(TDouble.Load(ref cold[i]), ref draw[i]);
                    }

                    for (var i = inWholeLanes + group.Rank; i < sampler.DrawLength; i += group.Size)
                    {
                        draw[i] = cold[i];
                    }
                }

                group.Barrier();
                if (group.Rank == 0 && shape.Rungs > 1)
                {
                    var key = new RandomKey(place.Seed, shape.FirstChain + chain, 0, sweep);
                    Ladder.Swap(ladder, shape.Rungs, length, key, sweep, adapt: sweep < range.BurnIn);
                }

                group.Barrier();
            }
        }
    }
}
