namespace Skerry.Kernels;

/// <summary>Sums the statistics over each group's samples, afresh in every sweep so that no rounding error builds up.</summary>
internal static class BClassTally
{
    /// <summary>Each crew adds up a run of samples into tallies of its own, group by row. A label past the top is left out.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Count<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory mixture)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        int size = at.Workers < BClassLayout.Crew ? at.Workers : BClassLayout.Crew, crew = replica.Team.Rank / size;
        if (crew >= at.Crews)
        {
            return;
        }

        var team = new Team(replica.Team.Rank - (crew * size), size);
        int top = (int)mixture[BClassLayout.Top], run = (at.Samples + at.Crews - 1) / at.Crews;
        int end = (crew + 1) * run < at.Samples ? (crew + 1) * run : at.Samples;
        int rows = at.DenseRows, lookups = at.Lookups, tallyStride = at.TallyStride, sampleStride = at.SampleStride;
        TMemory tallies = replica.State.From(at.Tallies + (crew * top * tallyStride)), labels = mixture.From(at.Labels);
        TMemory samples = replica.Data.From(at.BySample), levels = replica.Data.From(at.Levels), terms = replica.State.From(at.LogTerms);
        var logTerms = 0.0;
        for (var i = crew * run; i < end; i++)
        {
            var label = labels[i];
            if (label < top)
            {
                TMemory tally = tallies.From((int)label * tallyStride), statistics = samples.From(i * sampleStride);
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
            replica.State[at.CrewTerms + crew] = logTerms;
        }
    }

    /// <summary>Joins the crews' tallies into sums, row by group. The trial's third group is its two halves together.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Fold<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory mixture, int round)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        int top = (int)mixture[BClassLayout.Top], stride = at.Stride, tallyStride = at.TallyStride, crews = at.Crews;
        for (var row = replica.Team.Rank; row < at.Rows; row += replica.Team.Size)
        {
            // The variates are cleared too, so that the groups that only pad a lane owe nothing to an earlier sweep.
            TMemory sums = mixture.From(at.Sums + (row * stride)), variates = replica.State.From(at.Variates + (row * stride));
            for (var j = 0; j < stride; j += Lane.Width<T>())
            {
                T.Store(0.0, ref sums[j]);
                T.Store(0.0, ref variates[j]);
            }

            var tally = replica.State.From(at.Tallies + (row < at.NullRow ? row : 0));
            for (var crew = 0; crew < crews; crew++)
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
            for (var crew = 0; crew < crews; crew++)
            {
                logTerms += replica.State[at.CrewTerms + crew];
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
