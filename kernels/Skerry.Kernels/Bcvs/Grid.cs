namespace Skerry.Kernels.Bcvs;

/// <summary>
/// Lays a group's workers over blocks and, within a block, over its rows or columns. Neighbouring workers share a block.
/// The CPU's lone worker takes them all in turn.
/// </summary>
internal readonly struct Grid
{
    public readonly int FirstBlock, BlockStep, FirstCell, CellStep;

    [MethodImpl(Inline)]
    private Grid(int firstBlock, int blockStep, int firstCell, int cellStep)
    {
        FirstBlock = firstBlock;
        BlockStep = blockStep;
        FirstCell = firstCell;
        CellStep = cellStep;
    }

    /// <summary>Workers that are left over get a first block past the last.</summary>
    [MethodImpl(Inline)]
    public static Grid Over<TGroup>(TGroup group, int blocks)
        where TGroup : struct, IGroup
    {
        if (group.Size == 1)
        {
            return new Grid(0, 1, 0, 1);
        }

        var across = blocks < group.Size ? blocks : group.Size;
        var depth = group.Size / across;
        var block = group.Rank / depth;
        return new Grid(block, across, group.Rank - (block * depth), depth);
    }
}
