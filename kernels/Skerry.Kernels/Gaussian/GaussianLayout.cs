namespace Skerry.Kernels;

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
        (Samples, Dimension, Clusters, Sharing, Incomplete, MostMissing) = (samples, dimension, clusters, sharing, incomplete, mostMissing);
        (Pitch, Tiles, RowLength) = (Lane.Pad(clusters), (samples + Tile - 1) / Tile, Lane.Pad(dimension + 1));
        MomentsLength = (dimension + 1) * RowLength;

        // Up to a few thousand samples one thread group does better, since it runs many sweeps in a launch.
        Workers = backend?.TeamSize(samples <= 4096 ? 32 : Math.Min(Tiles * Lane.Widest, 16_384)) ?? 1;
        ColumnWorkers = Math.Min(Workers, dimension + 1);
        (Chunks, Imputers) = (Math.Min(Workers / ColumnWorkers, 256), Math.Min(Workers, Math.Min(incomplete, 1024)));
        var (vector, triangle, padded) = ((long)(dimension + 1) * Pitch, (long)Entry(dimension + 1 & ~1, 0) * Pitch, (long)Tiles * Tile);

        var data = new Layout();
        (Concentration, MeanPrecision, Degrees, PriorConstant) = (data.Take(Pitch), data.Take(Pitch), data.Take(Pitch), data.Take(1));
        (PriorMean, PriorScale) = (data.Take(vector), data.Take(triangle));
        (TiledSamples, Rows) = (data.Take(padded * dimension), data.Take(padded * RowLength));
        (Gaps, DataLength) = (data.Take((long)incomplete * (2 + mostMissing)), data.Length);

        var state = Replica.NewLayout();
        (HasParameters, HasMoments, LogWeights, LogDeterminants) = (state.Take(1), state.Take(1), state.Take(Pitch), state.Take(Pitch));
        (Means, Offsets, Factor) = (state.Take(vector), state.Take(vector), state.Take(triangle));
        (Labels, DrawLength) = (state.Take(padded), state.Length);
        (Moments, SavedLength) = (state.Take((long)clusters * MomentsLength), state.Length);

        (PreviousLabels, Scores) = (state.Take(padded), state.Take(4L * clusters * Lane.Pad(Workers)));
        ChunkMoments = Chunks == 1 ? Moments : state.Take((long)Chunks * clusters * MomentsLength);
        ImputerLength = (1 + dimension + (mostMissing * (mostMissing + 1))) * Pitch;
        (CompletedRows, ImputerSpace) = (state.Take((long)incomplete * RowLength), state.Take((long)Imputers * ImputerLength));
        (Counts, Energies, LogMarginals) = (state.Take(Pitch), state.Take(Pitch), state.Take(Pitch));
        (Sums, PosteriorMean) = (state.Take(vector), state.Take(vector));
        (Products, PosteriorScale) = (state.Take(triangle), state.Take(triangle));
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
