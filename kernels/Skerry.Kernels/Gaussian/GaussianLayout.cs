namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Where everything of a Gaussian mixture lies. Arrays of parameters have the cluster as their last index, padded to <see cref="Pitch"/>,
/// so that one lane updates several clusters. Triangular matrices are indexed by <see cref="Entry"/>.
/// </summary>
internal readonly struct GaussianLayout
{
    /// <summary>
    /// Samples are stored in tiles of this many, variable by variable, and a worker scores a quarter-tile's lane in each quarter.
    /// </summary>
    public const int Tile = 4 * Lane.Widest;

    public readonly int Samples;
    public readonly int Dimension;
    public readonly int Clusters;

    /// <summary>How many of the first clusters share one covariance; 0 or 1 if none do.</summary>
    public readonly int Sharing;

    /// <summary>How many samples have missing cells, and the most that one has.</summary>
    public readonly int Incomplete, MostMissing;

    public readonly int Pitch;
    public readonly int Tiles;

    /// <summary>
    /// The padded length of a sample as the row (1, x), and the length of one cluster's sums of the products of such rows.
    /// </summary>
    public readonly int RowLength, MomentsLength;

    public readonly int Workers;

    /// <summary>The sums are shared out as chunks of samples, each with a worker for each of so many columns.</summary>
    public readonly int Chunks, ColumnWorkers;

    public readonly int Imputers;

    // The data. Prior values are alpha, tau, xi, m and psi of the paper's (2), (3) and (5).
    public readonly int Concentration, MeanPrecision, PriorMean, Degrees, PriorScale, PriorConstant;

    /// <summary>Every sample twice: in tiles, and as a row, which is all zeros for an incomplete one.</summary>
    public readonly int TiledSamples, Rows;

    /// <summary>For each incomplete sample: its index, how many cells it lacks, and which.</summary>
    public readonly int Gaps;

    public readonly int DataLength;

    // The state. Zero in a flag means that the sweep must first make what the flag stands for.
    public readonly int HasParameters, HasMoments;

    /// <summary>Log weights up to a constant; means; lower triangular A with A'A the precision; A mu; log |A|.</summary>
    public readonly int LogWeights, Means, Factor, Offsets, LogDeterminants;

    /// <summary>The labels come after all the parameters, whose places therefore do not depend on the number of samples.</summary>
    public readonly int Labels, DrawLength, Moments, SavedLength;

    // Scratch.
    public readonly int PreviousLabels, Scores, ChunkMoments, CompletedRows, ImputerSpace, ImputerLength;
    public readonly int Counts, Sums, Products, PosteriorMean, PosteriorScale, Energies, LogMarginals, StateLength;

    public GaussianLayout(int samples, int dimension, int clusters, int sharing, int incomplete, int mostMissing, Backend? backend = null)
    {
        Samples = samples;
        Dimension = dimension;
        Clusters = clusters;
        Sharing = sharing;
        Incomplete = incomplete;
        MostMissing = mostMissing;
        Pitch = Lane.Pad(clusters);
        Tiles = (samples + Tile - 1) / Tile;
        RowLength = Lane.Pad(dimension + 1);
        MomentsLength = (dimension + 1) * RowLength;

        // Up to a few thousand samples one thread group does better, since it runs many sweeps in a launch.
        Workers = backend?.TeamSize(samples <= 4096 ? 32 : Math.Min(Tiles * Lane.Widest, 16_384)) ?? 1;
        ColumnWorkers = Math.Min(Workers, dimension + 1);
        Chunks = Math.Min(Workers / ColumnWorkers, 256);
        Imputers = Math.Min(Workers, Math.Min(incomplete, 1024));
        var vector = (long)(dimension + 1) * Pitch;
        var triangle = (long)Entry(dimension + 1 & ~1, 0) * Pitch;
        var padded = (long)Tiles * Tile;

        var data = new Layout();
        Concentration = data.Take(Pitch);
        MeanPrecision = data.Take(Pitch);
        Degrees = data.Take(Pitch);
        PriorConstant = data.Take(1);
        PriorMean = data.Take(vector);
        PriorScale = data.Take(triangle);
        TiledSamples = data.Take(padded * dimension);
        Rows = data.Take(padded * RowLength);
        Gaps = data.Take((long)incomplete * (2 + mostMissing));
        DataLength = data.Length;

        var state = Replica.NewLayout();
        HasParameters = state.Take(1);
        HasMoments = state.Take(1);
        LogWeights = state.Take(Pitch);
        LogDeterminants = state.Take(Pitch);
        Means = state.Take(vector);
        Offsets = state.Take(vector);
        Factor = state.Take(triangle);
        Labels = state.Take(padded);
        DrawLength = state.Length;
        Moments = state.Take((long)clusters * MomentsLength);
        SavedLength = state.Length;

        PreviousLabels = state.Take(padded);
        Scores = state.Take(4L * clusters * Lane.Pad(Workers));
        ChunkMoments = Chunks == 1 ? Moments : state.Take((long)Chunks * clusters * MomentsLength);
        ImputerLength = (1 + dimension + (mostMissing * (mostMissing + 1))) * Pitch;
        CompletedRows = state.Take((long)incomplete * RowLength);
        ImputerSpace = state.Take((long)Imputers * ImputerLength);
        Counts = state.Take(Pitch);
        Energies = state.Take(Pitch);
        LogMarginals = state.Take(Pitch);
        Sums = state.Take(vector);
        PosteriorMean = state.Take(vector);
        Products = state.Take(triangle);
        PosteriorScale = state.Take(triangle);
        StateLength = state.Length;
    }

    /// <summary>
    /// The place of an entry on or below the diagonal. Rows are interleaved in pairs, the order in which samples are scored.
    /// </summary>
    [MethodImpl(Inline)]
    public static int Entry(int row, int column) => ((row & ~1) * ((row >> 1) + 1)) + (2 * column) + (row & 1);

    /// <summary>The place of one cell among the tiles.</summary>
    [MethodImpl(Inline)]
    public int TiledCell(int sample, int variable) =>
        TiledSamples + ((sample & -Tile) * Dimension) + (variable * Tile) + (sample & (Tile - 1));

    /// <summary>The place of one entry of a triangular matrix of the first cluster, from the start of its array.</summary>
    [MethodImpl(Inline)]
    public int At(int row, int column) => Entry(row, column) * Pitch;
}
