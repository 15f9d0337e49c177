namespace Skerry.Kernels.Gaussian;

/// <summary>The sizes of a table as the Gaussian kernels read it, and where its arrays lie. Every candidate of a fit shares one.</summary>
internal readonly struct GaussianTableLayout
{
    /// <summary>The screen reads samples in tiles of this many, and a worker scores one lane in each quarter of a tile.</summary>
    public const int Tile = 4 * SingleLane.Widest;

    public const int Quarter = Tile / 4;

    /// <summary>Stands for the squared length of a sample with missing cells. It is so large that the screen never decides.</summary>
    public const float IncompleteLength = 1e15f;

    public readonly int Samples;
    public readonly int Dimension;

    /// <summary>How many samples have missing cells, and the most that one has.</summary>
    public readonly int Incomplete, MostMissing;

    /// <summary>Each sample as the row (1, x), with zeros for missing cells. The tiles come before, at the start of the table.</summary>
    public readonly int Rows;

    /// <summary>Each sample's record among the <see cref="Gaps"/>, if any sample is incomplete.</summary>
    public readonly int GapRecords;

    /// <summary>Records of how many cells a sample lacks, and which. Record 0 serves every complete sample.</summary>
    public readonly int Gaps;

    /// <summary>
    /// Where a table <see cref="HasStrips"/>: for each eight samples, eight ones and then eight cells of each of three variables.
    /// </summary>
    public readonly int Strips;

    public readonly int Length;

    public GaussianTableLayout(int samples, int dimension, int incomplete, int mostMissing)
    {
        Samples = samples;
        Dimension = dimension;
        Incomplete = incomplete;
        MostMissing = mostMissing;

        var table = new Layout();
        table.Take((long)Tiles * TileWords / 2);
        Rows = table.Take((long)samples * RowLength);
        GapRecords = table.Take(incomplete > 0 ? samples : 0);
        Gaps = table.Take((incomplete + 1L) * (1 + mostMissing));
        Strips = table.Take(HasStrips ? 4L * Lane.Pad(samples) : 0);
        Length = table.Length;
    }

    /// <summary>Whether it is a table for <see cref="GaussianFewMoments{T, TMemory}"/>.</summary>
    public bool HasStrips => Dimension <= 3 && Incomplete == 0;

    public int Tiles
    {
        [MethodImpl(Inline)]
        get => (Samples + Tile - 1) / Tile;
    }

    /// <summary>A tile holds floats: its samples variable by variable, and then their squared lengths.</summary>
    public int TileWords
    {
        [MethodImpl(Inline)]
        get => (Dimension + 1) * Tile;
    }

    public int RowLength
    {
        [MethodImpl(Inline)]
        get => Lane.Pad(Dimension + 1);
    }
}
