namespace Skerry.Kernels.BClass;

/// <summary>
/// The sizes of a BClass problem. Every family is exponential, log f(x | theta) = sum over r of c_r(theta) t_r(x), and each statistic t_r
/// of each column is a row, with a coefficient and a sum in every group. The rows come in four runs: the dense rows, of which row 0 is
/// the constant 1; from the next whole lane, the levels that are looked up; the null row; and the counts of the columns that have no
/// gaps, which equal row 0 and so need no place in the data.
/// </summary>
/// <param name="Samples">n.</param>
/// <param name="Variables">The columns, C.</param>
/// <param name="Groups">J.</param>
/// <param name="DenseRows">The statistics that are stored for every sample.</param>
/// <param name="NullRow">The row whose coefficients are zero, which a missing cell looks up.</param>
/// <param name="Rows">All the rows.</param>
/// <param name="Lookups">The columns with so many levels that a sample stores only the row of its own.</param>
/// <param name="Variates">The rows that need a random variate in each group.</param>
internal readonly record struct BClassShape(
    int Samples, int Variables, int Groups, int DenseRows, int NullRow, int Rows, int Lookups, int Variates);

/// <summary>Where everything lies in the data and in a replica's state.</summary>
internal readonly struct BClassLayout
{
    /// <summary>The samples that are stored together, statistic by statistic.</summary>
    public const int Tile = 32;

    /// <summary>The workers that share the statistics of one run of samples on a device.</summary>
    public const int Subteam = 32;

    /// <summary>The doubles that all tallies may take, beyond one subteam's.</summary>
    private const int TallyRoom = 1 << 22;

    // Single values of a mixture, after the two that every replica has.
    public const int Top = 8; // One more than the last group alive.
    public const int Alive = 9;
    public const int Information = 10; // The sum of pi_j log pi_j.
    public const int Started = 11; // Zero while the state holds labels and no parameters.
    public const int LogLikelihood = 12; // Of the mixture that the last allocation was drawn from.

    // The fields of a column's description.
    public const int Family = 0;
    public const int CountRow = 1;
    public const int FirstRow = 2;
    public const int Width = 3;
    public const int Prior = 4;
    public const int ColumnFields = 12;

    public readonly int Samples, Variables, Groups, DenseRows, NullRow, Rows, Lookups, VariateRows;
    public readonly int Stride, SampleStride, TallyStride, Workers, Subteams;

    /// <summary>The samples are allocated and tallied in parts of so many, each by one thread group.</summary>
    public readonly int Parts, PartLength;

    /// <summary>The power to which the likelihood is raised.</summary>
    public readonly double Power;

    /// <summary>log 4n: a proposed split that is sure of all its samples still comes out whole three times in four.</summary>
    public readonly double LogOddsCap;

    // The data. AliveLaw is the distribution function of the number alive given the number occupied; LogPartition and LogRising are the
    // terms of a partition's prior that depend on its number of groups and on one group's size.
    public readonly int ByTile, BySample, Levels, Columns, Recipes, WeightPrior, AliveLaw, LogPartition, LogRising, DataLength;

    // A mixture. The state begins with the chain's own, and has the two halves of a split-merge move at Trial.
    public readonly int LogWeights, Hypers, Coefficients, Labels, SavedLength, Sums, Trial;

    // Scratch.
    public readonly int Move, Scores, LogTerms, Tallies, PartTerms;
    public readonly int Packed, Variates, Energies, Evidences, Proposal, StateLength;

    /// <param name="shape">The sizes.</param>
    /// <param name="power">The power of the likelihood.</param>
    /// <param name="workers">The size of a thread group.</param>
    /// <param name="parts">The most parts for the samples.</param>
    public BClassLayout(BClassShape shape, double power, int workers, int parts)
    {
        (Samples, Variables, Groups, DenseRows, NullRow, Rows, Lookups, VariateRows) = shape;
        Stride = Lane.Pad(Groups);
        SampleStride = Lane.Pad(DenseRows);
        TallyStride = Lane.Pad(NullRow);
        Workers = workers;
        Power = power;
        var tallies = Math.Max(TallyRoom / TallyStride / Stride, 1);
        Subteams = Math.Clamp(workers / Subteam, 1, tallies);
        parts = Math.Clamp(tallies / Subteams, 1, parts);
        PartLength = (((Samples + parts - 1) / parts) + Tile - 1) / Tile * Tile;
        Parts = Math.Max((Samples + PartLength - 1) / PartLength, 1);
        LogOddsCap = LaneMath.Log(4.0 * Samples);
        long padded = (Samples + Tile - 1) / Tile * Tile;
        var table = (long)Rows * Stride;

        var data = new Layout();
        ByTile = data.Take(padded * DenseRows);
        BySample = data.Take((long)Samples * SampleStride);
        Levels = data.Take(padded * Lookups);
        Columns = data.Take((long)Variables * ColumnFields);
        Recipes = data.Take((long)VariateRows * BClassVariates.RecipeFields);
        WeightPrior = data.Take(BClassVariates.RecipeFields + 1);
        AliveLaw = data.Take((Groups + 1) * (Groups + 1));
        LogPartition = data.Take(Groups + 2);
        LogRising = data.Take(Samples + 1);
        DataLength = data.Length;

        var state = Replica.NewLayout();
        state.Take(Lane.Widest);
        LogWeights = state.Take(Stride);
        Hypers = state.Take(Variables);
        Coefficients = state.Take(table);
        Labels = state.Take(padded);
        SavedLength = state.Length;
        Sums = state.Take(table);
        Trial = state.Take(state.Length);
        Move = state.Take(Lane.Widest);
        Scores = state.Take(2L * Parts * Stride * Lane.Pad(workers));
        LogTerms = state.Take(padded);
        Tallies = state.Take((long)Parts * Subteams * Stride * TallyStride);
        PartTerms = state.Take(Parts);
        Packed = state.Take(BClassVariates.Scratch * ((VariateRows * (long)Stride) + Lane.Widest));
        Variates = state.Take(table);
        Energies = state.Take(Variables);
        Evidences = state.Take(Variables);
        Proposal = state.Take(3 * Lane.Pad(Groups + 1));
        StateLength = state.Length;
    }

    /// <summary>The power of the likelihood on a replica's rung.</summary>
    [MethodImpl(Inline)]
    public double Beta<TMemory>(in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory> => replica.Beta * Power;

    /// <summary>One past a part's last sample.</summary>
    [MethodImpl(Inline)]
    public int EndOf(int part) => Math.Min((part + 1) * PartLength, Samples);

    /// <summary>Where the tallies of a part's first subteam lie. The other subteams' follow.</summary>
    [MethodImpl(Inline)]
    public int TalliesOf(int part) => Tallies + (part * Subteams * Stride * TallyStride);

    /// <summary>Where a sample's row 0 lies in the tiles; its other dense rows follow <see cref="Tile"/> apart.</summary>
    [MethodImpl(Inline)]
    public int TileOf(int sample) => ByTile + ((sample & -Tile) * DenseRows) + (sample & (Tile - 1));
}
