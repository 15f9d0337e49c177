namespace Skerry.Kernels.Bcvs;

/// <summary>Where a BCVS sweep finds its data and its tables. It is the same for any number of clusters.</summary>
internal readonly struct DataLayout
{
    /// <summary>
    /// A column of ones, then a column for each factor, all padded with zeros. A factor is standardised or, with transformations on,
    /// is in standard deviations above its lowest value.
    /// </summary>
    public readonly int Columns;

    /// <summary>H(m) = log Gamma((nu_0 - k + m) / 2).</summary>
    public readonly int HalfGamma;

    /// <summary>(nu_0 - k + m) log(rho_0 + m) / 2, for a block of m samples.</summary>
    public readonly int SizeTerm;

    /// <summary>The log prior weight of joining m other samples.</summary>
    public readonly int JoinPrior;

    /// <summary>The log prior weight of a cluster of m samples.</summary>
    public readonly int ClusterPrior;

    /// <summary>For each factor, the prior probability that it is transformed.</summary>
    public readonly int TransformChance;

    /// <summary>For each factor, the shifts that may be added to its column.</summary>
    public readonly int Shifts;

    public readonly int Powers;

    /// <summary>For each group of samples, where it starts in the list of members and how many it has.</summary>
    public readonly int Groups, Members;

    public readonly int Length;

    public DataLayout(BcvsShape shape)
    {
        var layout = new Layout();
        Columns = layout.Take((shape.Factors + 1L) * Lane.Pad(shape.Samples));
        HalfGamma = layout.Take(shape.Samples + shape.Factors + 2);
        SizeTerm = layout.Take(shape.Samples + 2);
        JoinPrior = layout.Take(shape.Samples + 1);
        ClusterPrior = layout.Take(shape.Samples + 1);
        TransformChance = layout.Take(shape.Factors);
        Shifts = layout.Take(shape.Factors * shape.Shifts);
        Powers = layout.Take(shape.Powers);
        Groups = layout.Take(2 * shape.Groups.Count);
        Members = layout.Take(shape.Groups.Members);
        Length = layout.Length;
    }
}

/// <summary>
/// The workspace of one block, which is a cluster on the informative factors or all the samples on the others. With z = (1, factors),
/// its matrix is A = diag(rho_0, S_0) + sum of z z', so that |A| = (rho_0 + n) |S_0 + SS| and the mean needs no update of its own.
/// </summary>
internal readonly struct BlockLayout
{
    /// <summary>How many samples it has.</summary>
    public const int Count = 0;

    /// <summary>log |A|.</summary>
    public const int LogDeterminant = 1;

    /// <summary>
    /// A sample's log weight is Join + JoinSlope log(1 + z' A^-1 z), or for a member Stay + StaySlope log(1 - z' A^-1 z).
    /// </summary>
    public const int Join = 2, JoinSlope = 3, Stay = 4, StaySlope = 5;

    /// <summary>What the factor under revision adds to the log marginal likelihood: as it stands, then as proposed.</summary>
    public const int Gains = 6;

    /// <summary>
    /// U and the diagonal of D, where A^-1 = U' D U and U is unit lower triangular: the inverse of a root-free Cholesky factor.
    /// </summary>
    public readonly int Rows, Precisions;

    public readonly int LogPivots;

    /// <summary>Three spare vectors.</summary>
    public readonly int Vector, Subtracted, Added;

    /// <summary>The products of a proposed column with all the columns.</summary>
    public readonly int Products;

    /// <summary>z' A^-1 z, and the weight that comes of it, for each sample of the tile.</summary>
    public readonly int Leverages, Weights;

    public readonly int Length;

    public BlockLayout(int factors, int tileStride)
    {
        // Leverages are summed three rows at a time, which may reach two rows past the last.
        var layout = new Layout();
        var stride = Lane.Pad(factors + 1);
        layout.Take(Gains + 2);
        Rows = layout.Take((factors + 3) * stride);
        Precisions = layout.Take(factors + 3);
        LogPivots = layout.Take(stride);
        Vector = layout.Take(stride);
        Subtracted = layout.Take(stride);
        Added = layout.Take(stride);
        Products = layout.Take(stride);
        Leverages = layout.Take(tileStride);
        Weights = layout.Take(tileStride);
        Length = layout.Length;
    }
}

/// <summary>The model's constants, and the places in a replica's state. Factor f, from 0, is column f + 1.</summary>
internal readonly struct BcvsLayout
{
    public readonly int Samples, Factors, Components, Workers, Shifts, Powers, Groups;
    public readonly SelectionRule Selection;

    /// <summary>Switches, 1 for on.</summary>
    public readonly int JointNoise, DirichletProcess, Standardise;

    public readonly double MeanPrecision, LogMeanPrecision, Scale, LogScale, ExtraDegrees, InclusionLogOdds, LogPriorConstant;

    /// <summary>The distances between columns, between the rows of a matrix, and between the rows of the tile.</summary>
    public readonly int ColumnStride, Stride, TileStride;

    public readonly DataLayout Data;
    public readonly BlockLayout Block;

    /// <summary>
    /// In a draw: each sample's cluster; for each factor, 1 if it is informative, its shift from 1 (0 for none), and its power.
    /// </summary>
    public readonly int Labels, Included, Shift, Power;

    /// <summary>In a draw: each cluster's size and its sums of the factors; a uniform for the host.</summary>
    public readonly int Sums, Lot;

    /// <summary>Saved: the lower triangle of each cluster's sum of z z' over all factors, then that of all the samples.</summary>
    public readonly int Scatters;

    /// <summary>Saved: the sweeps left until the scatters are summed afresh. Set it to 0 after any change from outside.</summary>
    public readonly int UntilRefresh;

    /// <summary>
    /// How many columns the clusters have, the ones included, then which; the same for the noise block, from the last backwards.
    /// </summary>
    public readonly int Informative, Noise;

    /// <summary>How many components are in use, and the empty one that stands for a new cluster or else -1.</summary>
    public readonly int Reach, Open;

    /// <summary>1 if the blocks must be factorised again; 1 if the last proposed transformation was accepted.</summary>
    public readonly int Stale, Accepted;

    public readonly int Blocks, SpareBlock, Uniforms, Tile, Choices, Mover, MoverInformative, AnchorWeights;

    /// <summary>With transformations on: the columns and their log Jacobians as they stand, then as proposed.</summary>
    public readonly int Columns, Jacobians, ProposedShift, ProposedPower;

    public readonly int DrawLength, SavedLength, StateLength;

    public BcvsLayout(BcvsShape shape, int workers)
    {
        Samples = shape.Samples;
        Factors = shape.Factors;
        Components = shape.Components;
        Workers = workers;
        Shifts = shape.Shifts;
        Powers = shape.Powers;
        Selection = shape.Selection;
        Groups = shape.Groups.Count;
        JointNoise = shape.JointNoise ? 1 : 0;
        DirichletProcess = shape.DirichletProcess ? 1 : 0;
        Standardise = shape.Standardise ? 1 : 0;
        MeanPrecision = shape.MeanPrecision;
        LogMeanPrecision = LaneMath.Log(shape.MeanPrecision);
        Scale = shape.Scale;
        LogScale = LaneMath.Log(shape.Scale);
        ExtraDegrees = shape.ExtraDegrees;
        InclusionLogOdds = Selection == SelectionRule.Free ? LaneMath.Log(shape.Inclusion / (1 - shape.Inclusion)) : 0;
        LogPriorConstant = shape.LogPriorConstant;
        ColumnStride = Lane.Pad(Samples);
        Stride = Lane.Pad(Factors + 1);
        TileStride = Lane.Pad(workers);
        Data = new DataLayout(shape);
        Block = new BlockLayout(Factors, TileStride);

        var state = Replica.NewLayout();
        Labels = state.Take(Samples);
        Included = state.Take(Factors);
        Shift = state.Take(Factors);
        Power = state.Take(Factors);
        Sums = state.Take(Components * Stride);
        Lot = state.Take(1);
        DrawLength = state.Length;

        Scatters = state.Take((Components + 1L) * (Factors + 1) * Stride);
        UntilRefresh = state.Take(1);
        SavedLength = state.Length;

        Informative = state.Take(Factors + 2);
        Noise = state.Take(Factors + 2);
        Reach = state.Take(1);
        Open = state.Take(1);
        Stale = state.Take(1);
        Accepted = state.Take(1);
        Blocks = state.Take((Components + 1L) * Block.Length);
        SpareBlock = state.Take(Block.Length);
        Uniforms = state.Take(Samples);
        Tile = state.Take((Factors + 1) * TileStride);
        Choices = state.Take(TileStride);
        Mover = state.Take(Stride);
        MoverInformative = state.Take(Stride);
        AnchorWeights = state.Take(Stride);
        Columns = state.Take(Shifts > 0 ? ((2L * Factors) + 1) * ColumnStride : 0);
        Jacobians = state.Take(2 * Factors);
        ProposedShift = state.Take(Factors);
        ProposedPower = state.Take(Factors);
        StateLength = state.Length;
    }

    /// <summary>The block of a cluster; the noise block is number <see cref="Components"/>.</summary>
    [MethodImpl(Inline)]
    public int BlockAt(int block) => Blocks + (block * Block.Length);

    [MethodImpl(Inline)]
    public int ScatterAt(int block) => Scatters + (block * (Factors + 1) * Stride);

    /// <summary>The place of a pair of columns, in either order, in a lower triangle.</summary>
    [MethodImpl(Inline)]
    public int Pair(int first, int second) => first > second ? (first * Stride) + second : (second * Stride) + first;

    [MethodImpl(Inline)]
    public bool InUse<TMemory>(TMemory state, int block)
        where TMemory : struct, IMemory<TMemory> => block < state[Reach] || block == Components;

    /// <summary>The columns that the mixture is fitted to.</summary>
    [MethodImpl(Inline)]
    public TMemory ColumnsOf<TMemory>(in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory> => Shifts > 0 ? replica.State.From(Columns) : replica.Data.From(Data.Columns);

    [MethodImpl(Inline)]
    public double Cell<TMemory>(in Replica<TMemory> replica, int column, int sample)
        where TMemory : struct, IMemory<TMemory> => ColumnsOf(replica)[(column * ColumnStride) + sample];
}

/// <summary>The purposes of a sweep's random numbers.</summary>
internal static class Purpose
{
    public const int Label = 0, Anchor = 1, Propose = 2, Revise = 3, Lot = 4, Group = 5;
}
