using System.Numerics;

namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Where everything of a Gaussian mixture lies. Arrays of parameters have the cluster as their last index, padded to <see cref="Pitch"/>,
/// so that neighbouring lanes and threads work on neighbouring clusters. Triangular matrices are indexed by <see cref="Entry"/>.
/// </summary>
internal readonly struct GaussianLayout
{
    /// <summary>Checkpoints pad the labels to a multiple of this.</summary>
    private const int LabelPadding = 32;

    /// <summary>A part's samples outweigh the cost of adding its sums to the others'.</summary>
    private const int SmallestCpuPart = 2048;

    private const int MostCpuParts = 64;
    private const int MostDeviceParts = 128;

    /// <summary>The doubles of scratch that all parts together may take, and that one part's exact choices may.</summary>
    private const int PartRoom = 1 << 22, SlotRoom = 1 << 14;

    public readonly GaussianTableLayout Table;
    public readonly int Clusters;

    /// <summary>How many of the first clusters share one covariance; 0 if none do.</summary>
    public readonly int Sharing;

    public readonly int Workers;

    /// <summary>The samples are divided into parts of whole tiles, each allocated by one group.</summary>
    public readonly int Parts, TilesPerPart;

    /// <summary>How many samples a group can choose for exactly at one time.</summary>
    public readonly int Slots;

    // The candidate's own data. Prior values are alpha, tau, xi, m and psi of the paper's (2), (3) and (5).
    public readonly int Concentration, MeanPrecision, PriorMean, Degrees, PriorScale, PriorConstant;

    /// <summary>For each sample, the cluster that it is held in or -1; at offset 0 if no sample is held.</summary>
    public readonly int Held;

    public readonly int DataLength;

    // The state. Zero in a flag means that the sweep must first make what the flag stands for.
    public readonly int HasParameters, HasMoments;

    /// <summary>Log weights up to a constant; means; lower triangular A with A'A the precision; A mu; log |A|.</summary>
    public readonly int LogWeights, Means, Factor, Offsets, LogDeterminants;

    /// <summary>The labels come after all the parameters, whose places therefore do not depend on the number of samples.</summary>
    public readonly int Labels;

    /// <summary>
    /// Each cluster's sum of (1, x)(1, x)'. Of clusters that share a covariance, only the total of the products x x' has a meaning.
    /// </summary>
    public readonly int Moments;

    // Scratch for the whole replica.
    public readonly int Counts, Sums, Products, PosteriorMean, PosteriorScale, RowTerms, CompletedRows;

    /// <summary>The notes of <see cref="GaussianMargins"/>; at offset 0 if they are not kept.</summary>
    public readonly int Margins;

    /// <summary>Each part's scratch starts with its changes to the moments, which end where its screen's coefficients begin.</summary>
    public readonly int FirstPart, PartLength, Coefficients, Costs, SlotSpace;

    public readonly int StateLength;

    /// <param name="table">The samples.</param>
    /// <param name="clusters">How many there are.</param>
    /// <param name="sharing">How many of the first share a covariance.</param>
    /// <param name="holds">Whether some samples are held in their clusters.</param>
    /// <param name="backend">Where the sweep will run; null for a lone worker.</param>
    /// <param name="parts">Into how many parts to divide the samples; by default as suits the back end.</param>
    public GaussianLayout(GaussianTableLayout table, int clusters, int sharing, bool holds, Backend? backend, int? parts)
    {
        Table = table;
        Clusters = clusters;
        Sharing = sharing;
        Workers = backend?.GroupSize(Math.Max(table.Samples / 4, 8 * Dimension)) ?? 1;
        var vector = (long)VectorLength;
        var triangle = (long)Entry(Dimension + 1 & ~1, 0) * Pitch;

        var data = new Layout();
        Concentration = data.Take(Pitch);
        MeanPrecision = data.Take(Pitch);
        Degrees = data.Take(Pitch);
        PriorConstant = data.Take(1);
        PriorMean = data.Take(vector);
        PriorScale = data.Take(triangle);
        Held = holds ? data.Take(Samples) : 0;
        DataLength = data.Length;

        var state = Replica.NewLayout();
        HasParameters = state.Take(1);
        HasMoments = state.Take(1);
        LogWeights = state.Take(Pitch);
        LogDeterminants = state.Take(Pitch);
        Means = state.Take(vector);
        Offsets = state.Take(vector);
        Factor = state.Take(triangle);
        Labels = state.Take((Samples + LabelPadding - 1L) & -LabelPadding);
        Moments = state.Take((long)clusters * MomentsLength);

        Counts = state.Take(Pitch);
        Sums = state.Take(vector);
        Products = state.Take(triangle);
        PosteriorMean = state.Take(vector);
        PosteriorScale = state.Take(triangle);
        RowTerms = state.Take(3 * vector);
        CompletedRows = state.Take((table.Incomplete + 1L) * RowLength);
        Margins = Workers == 1 && sharing == clusters && Samples >= Block ? state.Take(GaussianMargins.Length(this)) : 0;

        Slots = Math.Max(1, Math.Min(Workers / clusters, SlotRoom / SlotLength));
        var part = new Layout();
        part.Take(((long)clusters * RowLength) + ((CovarianceOf(clusters - 1) + 1L) * MomentsLength));
        Coefficients = part.Take(GaussianCoefficients.Length(this));
        Costs = part.Take(CostsLength);
        SlotSpace = part.Take((long)Slots * SlotLength);
        PartLength = part.Length;

        var wanted = parts ?? (Workers == 1
            ? Math.Min(1 << BitOperations.Log2((uint)(Samples / SmallestCpuPart)), MostCpuParts)
            : Math.Min((Samples + Block - 1) / Block, MostDeviceParts));
        var affordable = Math.Min(wanted, Math.Max(PartRoom / PartLength, 2));
        TilesPerPart = (table.Tiles + affordable - 1) / affordable;
        Parts = (table.Tiles + TilesPerPart - 1) / TilesPerPart;
        FirstPart = state.Take((long)Parts * PartLength);
        StateLength = state.Length;
    }

    public int Samples => Table.Samples;

    public int Dimension => Table.Dimension;

    public int RowLength => Table.RowLength;

    public int Pitch => Lane.Pad(Clusters);

    /// <summary>Of an array that has a value for each variable, and one more, for each cluster.</summary>
    public int VectorLength => (Dimension + 1) * Pitch;

    public int MomentsLength => (Dimension + 1) * RowLength;

    public int DrawLength => Moments;

    public int SavedLength => Counts;

    /// <summary>How many samples a group takes through the whole of the allocation at a time.</summary>
    public int Block => Workers == 1 ? 512 : Math.Max(4 * Workers, GaussianTableLayout.Tile);

    /// <summary>The floats between one of a worker's lanes of costs and the next.</summary>
    public int CostStride => SingleLane.Pad(Workers);

    /// <summary>In doubles: four lanes of floats a worker for each cluster, and for one more.</summary>
    public int CostsLength => 2 * (Clusters + 1) * CostStride;

    public int SlotLength => (1 + Dimension + (Table.MostMissing * (Table.MostMissing + 1))) * Pitch;

    /// <summary>
    /// The place of an entry on or below the diagonal. Rows are interleaved in pairs.
    /// </summary>
    [MethodImpl(Inline)]
    public static int Entry(int row, int column) => ((row & ~1) * ((row >> 1) + 1)) + (2 * column) + (row & 1);

    /// <summary>The place of one entry of a triangular matrix of the first cluster, from the start of its array.</summary>
    [MethodImpl(Inline)]
    public int At(int row, int column) => Entry(row, column) * Pitch;

    /// <summary>Which of the distinct covariances a cluster has.</summary>
    [MethodImpl(Inline)]
    public int CovarianceOf(int cluster) => Math.Max(cluster - Math.Max(Sharing - 1, 0), 0);
}
