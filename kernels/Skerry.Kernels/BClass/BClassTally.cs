namespace Skerry.Kernels.BClass;

/// <summary>Sums the statistics over each group's samples, afresh in every sweep so that no rounding error builds up.</summary>
internal static class BClassTally
{
    [MethodImpl(Inline)]
    public static void Clear<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory mixture, int part)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var length = at.Subteams * (int)mixture[BClassLayout.Top] * at.TallyStride;
        Clear<T, TMemory>(replica.Team, replica.State.From(at.TalliesOf(part)), length);
    }

    /// <summary>
    /// Adds up one part's samples, group by row. Each subteam takes a run of them into tallies of its own, and these are added to
    /// the first.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Count<T, TGroup, TMemory>(in BClassLayout at, TGroup group, in Replica<TMemory> replica, TMemory mixture, int part)
        where T : struct, ILane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var size = Math.Min(group.Size, BClassLayout.Subteam);
        var subteam = group.Rank / size;
        var team = new Team(group.Rank - (subteam * size), size);
        var length = (int)mixture[BClassLayout.Top] * at.TallyStride;
        var tallies = replica.State.From(at.TalliesOf(part));
        var run = (at.PartLength + at.Subteams - 1) / at.Subteams;
        var first = (part * at.PartLength) + (subteam * run);
        var end = Math.Min(first + run, at.EndOf(part));
        var own = CountRun<T, TMemory>(at, team, replica, mixture, tallies.From(subteam * length), first, end);
        var counted = team.IsLeader ? own : 0.0;
        var logTerms = group.Sum(counted);
        group.Barrier();
        for (var i = group.Rank; i < (at.Subteams > 1 ? length : 0); i += group.Size)
        {
            var sum = tallies[i];
            for (var other = 1; other < at.Subteams; other++)
            {
                sum += tallies[(other * length) + i];
            }

            tallies[i] = sum;
        }

        if (group.Rank == 0)
        {
            replica.State[at.PartTerms + part] = logTerms;
        }
    }

    /// <summary>Joins the parts' tallies into sums, row by group. The trial's third group is its two halves together.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Fold<T, TGroup, TMemory>(
        in BClassLayout at, TGroup group, in Replica<TMemory> replica, TMemory mixture, bool isTrial)
        where T : struct, ILane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        // The variates are cleared too, so that the groups that only pad a lane owe nothing to an earlier sweep.
        var stride = at.Stride;
        Clear<T, TMemory>(replica.Team, mixture.From(at.Sums), at.Rows * stride);
        Clear<T, TMemory>(replica.Team, replica.State.From(at.Variates), at.Rows * stride);
        group.Barrier();

        var top = (int)mixture[BClassLayout.Top];
        var tallyStride = at.TallyStride;
        var partStride = at.TalliesOf(1) - at.TalliesOf(0);
        var partsEnd = at.Parts * partStride;
        for (var row = group.Rank; row < at.Rows; row += group.Size)
        {
            var sums = mixture.From(at.Sums + (row * stride));
            var source = row < at.NullRow ? row : 0;
            var tally = replica.State.From(at.Tallies + source);
            for (var j = 0; j < top; j++, tally = tally.From(tallyStride))
            {
                var sum = tally[0];
                for (var place = partStride; place < partsEnd; place += partStride)
                {
                    sum += tally[place];
                }

                sums[j] = sum;
            }

            if (isTrial)
            {
                sums[2] = sums[0] + sums[1];
            }
        }

        var logTerms = 0.0;
        for (var part = group.Rank; part < at.Parts; part += group.Size)
        {
            logTerms += replica.State[at.PartTerms + part];
        }

        logTerms = group.Sum(logTerms);
        if (group.Rank == 0)
        {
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

    /// <summary>Tallies a run of samples, and returns the sum of their log terms. A label past the top is left out.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double CountRun<T, TMemory>(
        in BClassLayout at, Team team, in Replica<TMemory> replica, TMemory mixture, TMemory tallies, int first, int end)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var top = (int)mixture[BClassLayout.Top];
        var rows = at.DenseRows;
        var lookups = at.Lookups;
        var tallyStride = at.TallyStride;
        var sampleStride = at.SampleStride;
        var labels = mixture.From(at.Labels);
        var samples = replica.Data.From(at.BySample);
        var levels = replica.Data.From(at.Levels);
        var terms = replica.State.From(at.LogTerms);
        var logTerms = 0.0;
        for (var i = first; i < end; i++)
        {
            var label = (int)labels[i];
            if (label < top)
            {
                var tally = tallies.From(label * tallyStride);
                var statistics = samples.From(i * sampleStride);
                for (var row = team.First<T>(); row < rows; row += team.Stride<T>())
                {
                    T.Store(T.Load(ref tally[row]) + T.Load(ref statistics[row]), ref tally[row]);
                }

                for (var column = team.Rank; column < lookups; column += team.Size)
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

        return logTerms;
    }

    [MethodImpl(Inline)]
    private static void Clear<T, TMemory>(Team team, TMemory values, int length)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var i = team.First<T>(); i < length; i += team.Stride<T>())
        {
            T.Store(0.0, ref values[i]);
        }
    }
}
