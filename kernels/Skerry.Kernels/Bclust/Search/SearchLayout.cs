namespace Skerry.Kernels.Bclust;

/// <summary>
/// The state of a merge search that stays on a device: one buffer of doubles, and beside it a square table of bounds on the pairs' scores.
/// </summary>
/// <remarks>
/// Clusters are numbered as they are made, and each has the row and the column of its slot. A pair lies in the row of its later cluster.
/// The table holds the bound less the sum of all rises up to the time of scoring, so adding today's sum brings any entry up to date.
/// </remarks>
internal readonly struct SearchLayout
{
    /// <summary>The bound of a pair that has not been scored, and the threshold that only those reach.</summary>
    public const double Unscored = 1e300, OnlyUnscored = 1e299;

    public const double Never = -1e300;

    // The passes that choose one merge. Each lists the pairs whose bounds reach the threshold, in as many batches as that takes.
    public const double Opening = 0, Probing = 1, Renewing = 2, Confirming = 3, Finished = 4;

    // Single values.
    public const int Pass = 0, Merges = 1, PairScores = 2, Partition = 3, Threshold = 4;

    /// <summary>What the best pair so far is sure to reach, less the margin for ties.</summary>
    public const int Cutoff = 5;

    /// <summary>The first row of this batch, and of the next.</summary>
    public const int FirstRow = 6, NextRow = 7;

    /// <summary>The best confirmed pair: its score, its place in the order that settles ties, and its slots.</summary>
    public const int BestScore = 8, BestOrder = 9, BestLeft = 10, BestRight = 11;

    /// <summary>The sum of all rises, for each of the <see cref="RangeSets"/>.</summary>
    public const int Risen = 12;

    public readonly int Individuals;

    /// <summary>The most pairs in a batch. It holds any row.</summary>
    public readonly int Capacity;

    /// <summary>By merge: the numbers of the two clusters, and the log likelihood before it (and after the last).</summary>
    public readonly int Lefts, Rights, LogLikelihoods;

    /// <summary>By slot: the cluster's number, or -1 once merged; its size; a bound on its row; and how many pairs to list.</summary>
    public readonly int Numbers, Sizes, RowBounds, Counts;

    public readonly int LogFactorials, BatchScores, Length;

    public SearchLayout(int individuals, int capacity)
    {
        Individuals = individuals;
        Capacity = capacity;
        var layout = new Layout();
        layout.Take(Risen + RangeSets.Count);
        Lefts = layout.Take(individuals);
        Rights = layout.Take(individuals);
        LogLikelihoods = layout.Take(individuals);
        Numbers = layout.Take(individuals);
        Sizes = layout.Take(individuals);
        RowBounds = layout.Take(individuals);
        Counts = layout.Take(individuals);
        LogFactorials = layout.Take(individuals + 1);
        BatchScores = layout.Take(capacity);
        Length = layout.Length;
    }

    /// <summary>Whether a launch for the screen, or else for the confirmation, has anything to do.</summary>
    [MethodImpl(Inline)]
    public static bool IsDue<TMemory>(TMemory state, bool confirming)
        where TMemory : struct, IMemory<TMemory>
    {
        var pass = (int)state[Pass];
        return confirming ? pass == (int)Confirming : (pass == (int)Probing) | (pass == (int)Renewing);
    }

    /// <summary>Scores that differ by no more than this, their rounding error, are tied.</summary>
    [MethodImpl(Inline)]
    public static double TieMargin(double score, int variables) => 1e-13 * ((10.0 * variables) + Math.Abs(score));

    /// <summary>Which of the <see cref="RangeSets"/> covers a row's pairs.</summary>
    [MethodImpl(Inline)]
    public int SetOf<TMemory>(TMemory state, int row)
        where TMemory : struct, IMemory<TMemory> => (int)state[Numbers + row] < Individuals ? 0 : 1;

    /// <summary>Whether a row has a pair in this column.</summary>
    [MethodImpl(Inline)]
    public bool HasPair<TMemory>(TMemory state, int row, int column)
        where TMemory : struct, IMemory<TMemory>
    {
        var partner = (int)state[Numbers + column];
        return (partner >= 0) & (partner < (int)state[Numbers + row]);
    }
}
