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

    /// <summary>
    /// How many jumps there are. From <see cref="Length"/> on come the start of each <see cref="Jump"/>, then their records.
    /// </summary>
    public readonly int Jumps;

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
        Jumps = layout.Take(1);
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

    /// <summary>The distances between columns, between the rows of a scatter, between those of the tile, and between fields.</summary>
    public readonly int ColumnStride, Stride, TileStride, FieldStride;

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

    /// <summary>Lists of ints: the clusters' columns, and the noise block's from the last backwards. Both start with the ones.</summary>
    public readonly int Informative, Noise;

    /// <summary>The clusters' blocks; the same as a group move would leave them; the noise block.</summary>
    public readonly int Blocks, TrialBlocks, NoiseBlock;

    /// <summary>Floats for the screen: the clusters' factors, laid out as their blocks are, and the first four fields.</summary>
    public readonly int SingleBlocks, SingleFields;

    /// <summary>The start of the first <see cref="Field"/>.</summary>
    public readonly int Fields;

    /// <summary>A uniform for each sample; the z of a sample that moves; the scatter of a group; the log weights of a choice.</summary>
    public readonly int Uniforms, Mover, GroupScatter, Weights;

    /// <summary>For each cluster, then for all the samples, the products of a proposed column with every column.</summary>
    public readonly int Products;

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
        TileStride = SingleLane.Pad(workers);
        FieldStride = Lane.Pad(Components);
        Data = new DataLayout(shape);
        Block = new BlockLayout(Factors);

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

        var blocksLength = (long)FieldStride * Block.Length;
        Informative = state.Take(Stride / 2);
        Noise = state.Take(Stride / 2);
        Blocks = state.Take(blocksLength);
        TrialBlocks = state.Take(Groups > 0 ? blocksLength : 0);
        NoiseBlock = state.Take(Block.Length);
        SingleBlocks = state.Take(blocksLength / 2);
        SingleFields = state.Take(2 * FieldStride);
        Fields = state.Take(Field.Count * FieldStride);
        Uniforms = state.Take(4 * Quarter);
        Mover = state.Take(Stride);
        GroupScatter = state.Take((Factors + 1) * Stride);
        Weights = state.Take(2 * Lane.Pad(Components * Factors));
        Products = state.Take((Components + 1) * Stride);
        Columns = state.Take(Shifts > 0 ? ((2L * Factors) + 1) * ColumnStride : 0);
        Jacobians = state.Take(2 * Factors);
        ProposedShift = state.Take(Factors);
        ProposedPower = state.Take(Factors);
        StateLength = state.Length;
    }

    /// <summary>A quarter of the samples, in whole lanes.</summary>
    public int Quarter => Lane.Pad((Samples + 3) >> 2);

    [MethodImpl(Inline)]
    public int FieldAt(int field) => Fields + (field * FieldStride);

    /// <summary>The scatter of a cluster, which starts with its size. That of all the samples is number <see cref="Components"/>.</summary>
    [MethodImpl(Inline)]
    public int ScatterAt(int block) => Scatters + (block * (Factors + 1) * Stride);

    /// <summary>The place of a pair of columns, in either order, in a lower triangle.</summary>
    [MethodImpl(Inline)]
    public int Pair(int first, int second) => first > second ? (first * Stride) + second : (second * Stride) + first;

    /// <summary>The columns that the mixture is fitted to.</summary>
    [MethodImpl(Inline)]
    public TMemory ColumnsOf<TMemory>(in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory> => Shifts > 0 ? replica.State.From(Columns) : replica.Data.From(Data.Columns);
}

/// <summary>Arrays with a number for each cluster.</summary>
internal static class Field
{
    /// <summary>
    /// A sample's log weight is Join + JoinSlope log(1 + z' A^-1 z), or for a member Stay + StaySlope log(1 - z' A^-1 z).
    /// </summary>
    public const int Join = 0, JoinSlope = 1, Stay = 2, StaySlope = 3;

    /// <summary>log |A|, kept up to date as samples move; and what the sample in hand would add to it by joining or leaving.</summary>
    public const int LogDeterminant = 4, LogRatio = 5;

    /// <summary>1 where the group move may not go.</summary>
    public const int Barred = 6;

    /// <summary>The label that each cluster of a jump has at present.</summary>
    public const int JumpLabel = 7;

    public const int Count = 8;
}

/// <summary>The purposes of a sweep's random numbers.</summary>
internal static class Purpose
{
    public const int Label = 0, Anchor = 1, Propose = 2, Revise = 3, Lot = 4, Group = 5, Jump = 6;
}
