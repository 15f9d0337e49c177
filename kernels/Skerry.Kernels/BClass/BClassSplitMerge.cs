namespace Skerry.Kernels.BClass;

/// <summary>
/// Splits a group or merges two, after Jain and Neal (2007). Two samples are anchors. A trial mixture of two halves is seeded from them and
/// run for a few sweeps over the samples of their groups, blind to how those are divided now. Its next allocation is the proposed split,
/// or gives the probability of undoing the proposed merge. The trial's third group is the two halves together.
/// </summary>
internal static class BClassSplitMerge
{
    // The fields of a move. The groups are those of the two halves once split.
    public const int Kind = 0, FirstAnchor = 1, SecondAnchor = 2, FirstGroup = 3, SecondGroup = 4;

    public const double None = 0, Split = 1, Merge = 2;

    /// <summary>The trial's label of a sample that the move does not touch.</summary>
    private const double Outside = 3;

    /// <summary>How many samples are tried for a second anchor in the group that it must come from. A power of two.</summary>
    private const int Tries = 256;

    /// <summary>
    /// The first anchor is any sample. A merge takes any other group with equal chance, so that small ones are often tried.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Choose<TMemory>(in BClassLayout at, in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var labels = state.From(at.Labels);
        var stream = replica.Random.Stream(BClassSweep.AnchorPurpose);
        var both = stream.Index(2 * at.Samples);
        var first = both >> 1;
        var own = (int)labels[first];
        var occupied = BClassTally.Occupied(at, state);
        var splitting = (both & 1) == 0;
        move[Kind] = None;
        if (state[BClassLayout.Started] == 0 || replica.Data[at.LogPartition + occupied + (splitting ? 1 : -1)] == LaneMath.LogZero)
        {
            return;
        }

        // A split's second group is the first empty one.
        var other = 0;
        for (var skip = stream.Index(splitting ? 0 : occupied - 1); other < at.Groups; other++)
        {
            if ((splitting ? state[at.Sums + other] == 0 : state[at.Sums + other] > 0 && other != own) && --skip < 0)
            {
                break;
            }
        }

        for (var attempt = 0; attempt < Tries; attempt++)
        {
            var second = stream.Index(at.Samples);
            if (second != first && labels[second] == (splitting ? own : other))
            {
                move[Kind] = splitting ? Split : Merge;
                move[FirstAnchor] = first;
                move[SecondAnchor] = second;
                move[FirstGroup] = own;
                move[SecondGroup] = other;
                state[at.Trial + BClassLayout.Top] = 3;
                break;
            }
        }
    }

    /// <summary>Each half starts with half the samples' worth of statistics, midway between its anchor and the mean of all.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Seed<TMemory>(in BClassLayout at, in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory>
    {
        var move = replica.State.From(at.Move);
        var sums = replica.State.From(at.Sums);
        int first = (int)move[FirstGroup], second = (int)move[SecondGroup];
        var size = sums[first] + sums[second];
        for (var row = replica.Team.Rank; row < at.Rows; row += replica.Team.Size)
        {
            var trial = sums.From(at.Trial + (row * at.Stride));
            trial[2] = sums[(row * at.Stride) + first] + sums[(row * at.Stride) + second];
            for (var half = 0; half < 2; half++)
            {
                trial[half] = 0.25 * (trial[2] + (size * Statistic(at, replica.Data, (int)move[FirstAnchor + half], row)));
            }
        }
    }

    /// <summary>Allocates a lane of samples between the halves, and keeps the log probability of each choice.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void ChooseHalf<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, T logOdds, int sample, int round)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var index = T.Sequence(sample);
        var group = T.Load(ref state[at.Labels + sample]);
        var present = T.IfEqual(group, move[FirstGroup], 0.0, T.IfEqual(group, move[SecondGroup], 1.0, Outside));

        // With many columns the trial is sure of every sample, and would never undo a split that is not its own. So the odds are capped.
        var cap = at.LogOddsCap;
        logOdds = T.Max(T.Min(logOdds, cap), -cap);
        var odds = LaneMath.Exp(-T.Abs(logOdds));
        var uniform = replica.Random.Uniform<T>(BClassSweep.AllocationPurpose + round, sample);
        var half = T.IfLess(uniform * (odds + 1.0), T.IfLess(logOdds, 0.0, 1.0, odds), 0.0, 1.0);
        if (round == BClassSweep.ProposalRound && move[Kind] == Merge)
        {
            half = present;
        }

        var logProbability = T.Min(T.IfEqual(half, 0.0, -logOdds, logOdds), 0.0) - LaneMath.Log(odds + 1.0);
        half = T.IfEqual(index, move[FirstAnchor], 0.0, T.IfEqual(index, move[SecondAnchor], 1.0, half));
        logProbability = T.IfEqual(index, move[FirstAnchor], 0.0, T.IfEqual(index, move[SecondAnchor], 0.0, logProbability));
        T.Store(T.IfEqual(present, Outside, Outside, half), ref state[at.Trial + at.Labels + sample]);
        T.Store(logProbability, ref state[at.LogTerms + sample]);
    }

    /// <summary>Changes the groups' sizes to those proposed, and returns the log acceptance ratio but for the entropy factor.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static double Propose<TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory sizes, double evidence)
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var trial = state.From(at.Trial);
        var rising = replica.Data.From(at.LogRising);
        var first = trial[at.Sums];
        var second = trial[at.Sums + 1];
        var whole = first + second;
        var splitting = move[Kind] == Split;
        sizes[(int)move[FirstGroup]] = splitting ? first : whole;
        sizes[(int)move[SecondGroup]] = splitting ? second : 0.0;

        var others = BClassTally.Occupied(at, state) - (splitting ? 0 : 1);
        var merged = replica.Data.From(at.LogPartition + others);
        var forSplit = merged[1] - merged[0] + rising[(int)first] + rising[(int)second] - rising[(int)whole] + evidence;
        forSplit += LaneMath.Log(Pick(second, at.Samples) / others / Pick(whole - 1, at.Samples)) - trial[BClassLayout.LogLikelihood];
        return splitting ? forSplit : -forSplit;
    }

    /// <summary>Copies an accepted move's labels, sums and parameters into the chain's own mixture.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Apply<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var trial = state.From(at.Trial);
        if (move[Kind] == None)
        {
            return;
        }

        var team = replica.Team;
        var splitting = move[Kind] == Split;
        var first = (int)move[FirstGroup];
        var second = (int)move[SecondGroup];
        int source = splitting ? 0 : 2;
        for (var row = team.Rank * at.Stride; row < at.Rows * at.Stride; row += team.Size * at.Stride)
        {
            state[at.Sums + row + first] = trial[at.Sums + row + source];
            state[at.Sums + row + second] = splitting ? trial[at.Sums + row + 1] : 0.0;
            state[at.Coefficients + row + first] = trial[at.Coefficients + row + source];
            state[at.Coefficients + row + second] = trial[at.Coefficients + row + 1];
        }

        T secondLabel = splitting ? move[SecondGroup] : move[FirstGroup];
        for (var i = team.First<T>(); i < at.Samples; i += team.Stride<T>())
        {
            var half = T.IfLess(T.Sequence(i), (double)at.Samples, T.Load(ref trial[at.Labels + i]), Outside);
            T.Store(T.IfEqual(half, 1.0, secondLabel, T.Load(ref state[at.Labels + i])), ref state[at.Labels + i]);
        }
    }

    /// <summary>The probability that the search for a second anchor ends on a given one of so many that would do.</summary>
    [MethodImpl(Hot)]
    private static double Pick(double eligible, int samples)
    {
        var miss = 1 - (eligible / samples);
        for (var tries = 1; tries < Tries; tries *= 2)
        {
            miss = miss < 1e-100 ? 0.0 : miss * miss;
        }

        return (1 - miss) / eligible;
    }

    [MethodImpl(Inline)]
    private static double Statistic<TMemory>(in BClassLayout at, TMemory data, int sample, int row)
        where TMemory : struct, IMemory<TMemory>
    {
        var statistic = row < at.SampleStride ? data[at.BySample + (sample * at.SampleStride) + row] : row > at.NullRow ? 1.0 : 0.0;
        for (var column = 0; column < at.Lookups && row >= at.SampleStride; column++)
        {
            statistic += data[at.Levels + (sample * at.Lookups) + column] == row ? 1.0 : 0.0;
        }

        return statistic;
    }
}
