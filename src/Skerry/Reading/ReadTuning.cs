namespace Skerry.Reading;

/// <summary>How a large file is read. Tests lower the sizes, so that small files take the same routes.</summary>
internal sealed record ReadTuning
{
    /// <summary>The most threads to use; null for one on each core.</summary>
    public int? Threads { get; init; }

    /// <summary>Until a text table has this many cells it is read on one thread, which is quicker than starting others.</summary>
    public long ParallelFromCells { get; init; } = 200_000;

    /// <summary>A table with more cells than this is kept in single precision.</summary>
    public long SingleFromCells { get; init; } = CellStore.SmallCells;

    /// <summary>The text that a thread takes at a time: little enough to stay in its core's cache.</summary>
    public int ChunkBytes { get; init; } = 1 << 19;
}
