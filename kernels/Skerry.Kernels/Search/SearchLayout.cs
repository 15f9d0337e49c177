namespace Skerry.Kernels.Search;

/// <summary>Where the points of one problem, and the working arrays of one search of it, lie. All offsets are in words.</summary>
internal readonly struct SearchLayout
{
    /// <summary>The samples whose coordinates are stored together, dimension by dimension: two of the widest lanes.</summary>
    public const int Tile = 2 * SingleLane.Widest;

    /// <summary>How many linear functions are evaluated together.</summary>
    public const int Block = 4;

    // A problem starts with its prior.
    public const int Degrees = 0;
    public const int MeanPrecision = 1;
    public const int Concentration = 2;
    public const int PriorScale = SingleLane.Widest;

    public readonly int Samples;
    public readonly int Dimension;

    /// <summary>The length of a point or a row of a matrix, padded.</summary>
    public readonly int Pitch;

    public readonly int PaddedSamples;

    /// <summary>The most clusters at any moment, padded.</summary>
    public readonly int Room;

    [MethodImpl(Inline)]
    public SearchLayout(int samples, int dimension, int clusters)
    {
        Samples = samples;
        Dimension = dimension;
        Pitch = SingleLane.Pad(dimension);
        PaddedSamples = (samples + Tile - 1) & -Tile;
        Room = SingleLane.Pad(clusters + Spare(samples, clusters));
    }

    /// <summary>The problem's points, row by row.</summary>
    public int Points => PriorScale + Pitch;

    /// <summary>The same, tile by tile.</summary>
    public int Tiles => Points + (Samples * Pitch);

    public int ProblemLength => Tiles + (PaddedSamples * Dimension);

    // A search starts with the arrays that have a float for each sample. The first is the result, and may hold a partition to start from.
    public int Labels => PaddedSamples;

    /// <summary>The labels before the last round of moves.</summary>
    public int Settled => 2 * PaddedSamples;

    /// <summary>The squared distance from the nearest seed, or from the sample's own mean.</summary>
    public int Distances => 3 * PaddedSamples;

    /// <summary>The other cluster that would suit a sample best.</summary>
    public int Rivals => 4 * PaddedSamples;

    public int RivalCosts => 5 * PaddedSamples;

    // Then come those with a float for each cluster.
    public int Counts => 6 * PaddedSamples;

    /// <summary>m' S^-1 m for each mean m, where S is the posterior scale matrix.</summary>
    public int Lengths => Counts + Room;

    /// <summary>How a cluster's size weighs on joining it.</summary>
    public int SizeFactors => Lengths + Room;

    public int Slopes => SizeFactors + Room;

    public int Intercepts => Slopes + Room;

    // Then come those with a row for each cluster.
    public int Sums => Intercepts + Room;

    public int Means => Sums + (Room * Pitch);

    /// <summary>S^-1 m.</summary>
    public int Discriminants => Means + (Room * Pitch);

    // Then come the square matrices.

    /// <summary>The sum of x x' over all samples.</summary>
    public int Scatter => Discriminants + (Room * Pitch);

    /// <summary>S, and later its inverse.</summary>
    public int Scale => Scatter + (Pitch * Pitch);

    /// <summary>The inverse of S's Cholesky factor.</summary>
    public int Whitening => Scale + (Pitch * Pitch);

    public int SearchLength => Whitening + (Pitch * Pitch);

    /// <summary>How many clusters a trial may have beyond those wanted, before it merges them away.</summary>
    [MethodImpl(Inline)]
    public static int Spare(int samples, int clusters) => Math.Min(2 + (clusters >> 1), samples - clusters);

    /// <summary>Where, from <see cref="Tiles"/>, a sample's first coordinate is. The next is <see cref="Tile"/> further on.</summary>
    [MethodImpl(Inline)]
    public int InTile(int sample) => ((sample & -Tile) * Dimension) + (sample & (Tile - 1));
}
