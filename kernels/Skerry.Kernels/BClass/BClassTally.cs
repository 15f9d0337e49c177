namespace Skerry.Kernels.BClass;

/// <summary>Sums the statistics over each group's samples, afresh in every sweep so that no rounding error builds up.</summary>
internal static class BClassTally
{
    /// <summary>Each subteam adds up a run of samples into tallies of its own, group by row. A label past the top is left out.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Count<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory mixture)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        int size = at.Workers < BClassLayout.Crew ? at.Workers : BClassLayout.Crew;
        var subteam = replica.Team.Rank / size;
        if (subteam >= at.Subteams)
        {
            return;
        }

        var team = new Team(replica.Team.Rank - (subteam * size), size);
        var top = (int)mixture[BClassLayout.Top];
        var run = (at.Samples + at.Subteams - 1) / at.Subteams;
        int end = (subteam + 1) * run < at.Samples ? (subteam + 1) * run : at.Samples;
        var rows = at.DenseRows;
        var lookups = at.Lookups;
        var tallyStride = at.TallyStride;
        var sampleStride = at.SampleStride;
        var tallies = replica.State.From(at.Tallies + (subteam * top * tallyStride));
        var labels = mixture.From(at.Labels);
        var samples = replica.Data.From(at.BySample);
        var levels = replica.Data.From(at.Levels);
        var terms = replica.State.From(at.LogTerms);
        var logTerms = 0.0;
        for (var i = subteam * run; i < end; i++)
        {
            var label = labels[i];
            if (label < top)
            {
                var tally = tallies.From((int)label * tallyStride);
                var statistics = samples.From(i * sampleStride);
                for (var row = team.First<T>(); row < rows; row += team.Stride<T>())
                {
                    T.Store(T.Load(ref tally[row]) + T.Load(ref statistics[row]), ref tally[row]);
                }

                for (var column = team.Rank; column < lookups; column += size)
                {
                    var row = (int)levels[(i * lookups) + column];
                    if (row != at.NullRow)
                    {
                        tally[row] += 1;
                    }
                }

                logTerms += terms[i];
            }
        }

        if (team.IsLeader)
        {
            replica.State[at.SubteamTerms + subteam] = logTerms;
        }
    }

    /// <summary>Joins the subteams' tallies into sums, row by group. The trial's third group is its two halves together.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Fold<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory mixture, int round)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var top = (int)mixture[BClassLayout.Top];
        var stride = at.Stride;
        var tallyStride = at.TallyStride;
        var subteams = at.Subteams;
        for (var row = replica.Team.Rank; row < at.Rows; row += replica.Team.Size)
        {
            // The variates are cleared too, so that the groups that only pad a lane owe nothing to an earlier sweep.
            var sums = mixture.From(at.Sums + (row * stride));
            var variates = replica.State.From(at.Variates + (row * stride));
            for (var j = 0; j < stride; j += Lane.Width<T>())
            {
                T.Store(0.0, ref sums[j]);
                T.Store(0.0, ref variates[j]);
            }

            var tally = replica.State.From(at.Tallies + (row < at.NullRow ? row : 0));
            for (var subteam = 0; subteam < subteams; subteam++)
            {
                for (var j = 0; j < top; j++, tally = tally.From(tallyStride))
                {
                    sums[j] += tally[0];
                }
            }

            if (round > 0)
            {
                sums[2] = sums[0] + sums[1];
            }
        }

        if (replica.Team.IsLeader)
        {
            var logTerms = 0.0;
            for (var subteam = 0; subteam < subteams; subteam++)
            {
                logTerms += replica.State[at.SubteamTerms + subteam];
            }

            mixture[BClassLayout.LogLikelihood] = replica.State[BClassLayout.Started] == 0 ? 0.0 : logTerms;
        }
    }

    /// <summary>How many groups have samples.</summary>
    [MethodImpl(Inline)]
    public static int Occupied<TMemory>(in BClassLayout at, TMemory state)
        where TMemory : struct, IMemory<TMemory>
    {
        var occupied = 0.0;
        for (int j = 0, top = (int)state[BClassLayout.Top]; j < top; j++)
        {
            occupied += state[at.Sums + j] > 0 ? 1.0 : 0.0;
        }

        return (int)occupied;
    }
}
