namespace Skerry.Kernels.Sparse;

/// <summary>
/// One worker's variables within a tile. A variable is always the same worker's, so work on variables needs no barrier between its steps.
/// </summary>
internal readonly struct Share
{
    public readonly int Tile;

    /// <summary>The tile's variables, padding included.</summary>
    public readonly int Start, End;

    /// <summary>The worker's first lane of them, and the distance to its next.</summary>
    public readonly int First, Step;

    /// <summary>Where the worker's column of a scratch table starts, and the distance between that table's rows.</summary>
    public readonly int Column, Pitch;

    [MethodImpl(Inline)]
    public Share(in SparseLayout at, int tile, int rank, int workers, int laneWidth)
    {
        Tile = tile;
        Start = tile * at.TileWidth;
        End = Start + at.TileWidth < at.Width ? Start + at.TileWidth : at.Width;
        First = Start + (rank * laneWidth);
        Step = workers * laneWidth;
        Column = (tile * Step) + (rank * laneWidth);
        Pitch = at.Tiles * Step;
    }
}
