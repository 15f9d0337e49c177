namespace Skerry.Kernels.Bclust;

/// <summary>
/// How the clusters' statistics lie in a buffer of doubles, and at the same offsets in its copy in floats. The variables are cut into
/// tiles, and a tile holds its part of every slot, side by side, so that a job works through many pairs within the cache. A slot is a
/// few rows, each of <see cref="Width"/> numbers, and then its notes.
/// </summary>
/// <remarks>
/// A cluster's slot has the rows Sum (S), Evidence (a = log(1 - p + p B)), then Weight (W) if it differs between variables, and
/// Pooling (the sum of g) if the slab is pooled. A partition's slot has Total (A, the sum of a over its clusters) and Against
/// (-L = -logit q - A, the log odds that the variable is inactive). A range's slot has the Lowest and the Highest d seen.
/// The notes are the W that all variables share and, among the floats, the slot's share of the <see cref="ScreenError"/>.
/// </remarks>
internal readonly struct Tiling
{
    public const int Sum = 0, Evidence = 1, Weight = 2, Pooling = 3;
    public const int Total = 0, Against = 1;
    public const int Lowest = 0, Highest = 1;
    public const int SharedWeight = 0, ErrorShare = 1;

    /// <summary>The screen's eight rows of this many floats fit in the shared memory that every device has.</summary>
    private const int Widest = 896;

    /// <summary>Rows start on a multiple of this, which a warp reads at once.</summary>
    private const int Alignment = 32;

    public readonly int Variables;
    public readonly int Tiles;
    public readonly int Width;
    public readonly int Rows;
    public readonly int Slots;
    public readonly int SlotLength;

    public Tiling(Backend backend, int variables, int rows, int slots)
    {
        // Whole fours of tiles share out evenly among threads.
        var isCpu = backend.TeamSize(2) == 1;
        var alignment = isCpu ? SingleLane.Widest : Alignment;
        var tiles = (variables + Widest - 1) / Widest;
        tiles = isCpu && tiles > 2 ? (tiles + 3) & -4 : tiles;
        Width = (((variables + tiles - 1) / tiles) + alignment - 1) & -alignment;
        Variables = variables;
        Tiles = (variables + Width - 1) / Width;
        Rows = rows;
        Slots = slots;
        SlotLength = (rows * Width) + alignment;
    }

    public long Length => (long)Tiles * Slots * SlotLength;

    /// <summary>Where a slot's notes start.</summary>
    public int Notes
    {
        [MethodImpl(Inline)]
        get => Rows * Width;
    }

    [MethodImpl(Inline)]
    public int Offset(int tile, int slot, int row = 0) => (((tile * Slots) + slot) * SlotLength) + (row * Width);
}
