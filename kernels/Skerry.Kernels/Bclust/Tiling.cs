namespace Skerry.Kernels.Bclust;

/// <summary>
/// How the clusters' statistics lie in one buffer. The variables are cut into tiles, and a tile holds its part of every slot, side by
/// side, so that a job works through many pairs within the cache. A slot is a few rows, each of <see cref="Width"/> doubles.
/// </summary>
/// <remarks>
/// A cluster's slot has the rows Sum (S), Evidence (a = log(1 - p + p B)), then Weight (W) if it differs between variables, and
/// Pooling (the sum of g) if the slab is pooled. A partition's slot has Total (A, the sum of a over its clusters) and Against
/// (-L = -logit q - A, the log odds that the variable is inactive). A range's slot has the Lowest and the Highest d seen.
/// </remarks>
internal readonly struct Tiling
{
    public const int Sum = 0, Evidence = 1, Weight = 2, Pooling = 3;
    public const int Total = 0, Against = 1;
    public const int Lowest = 0, Highest = 1;

    public readonly int Variables;
    public readonly int Tiles;
    public readonly int Width;
    public readonly int Rows;
    public readonly int Slots;

    public Tiling(Backend backend, int variables, int rows, int slots)
    {
        // A worker multiplies up to 512 factors of at most 3, which cannot overflow. Whole fours of tiles share out evenly among threads.
        var isCpu = backend.TeamSize(2) == 1;
        var widest = isCpu ? 512 : 1024;
        var tiles = (variables + widest - 1) / widest;
        tiles = isCpu && tiles > 2 ? (tiles + 3) & -4 : tiles;
        Width = Lane.Pad((variables + tiles - 1) / tiles);
        Variables = variables;
        Tiles = (variables + Width - 1) / Width;
        Rows = rows;
        Slots = slots;
    }

    public long Length => (long)Tiles * Slots * Rows * Width;

    [MethodImpl(Inline)]
    public int Offset(int tile, int slot, int row = 0) => ((((tile * Slots) + slot) * Rows) + row) * Width;
}
