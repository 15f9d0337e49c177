namespace Skerry.Kernels;

/// <summary>
/// Adds Z'Z to a Gram matrix, for a slice of <paramref name="Depth"/> rows of Z. The slice comes in panels of <see cref="Panel"/> columns,
/// each stored row by row. A job is a pair of panels, and owns one square block of the lower triangle.
/// </summary>
internal readonly record struct GramKernel(int Depth, int Workers) : IKernel
{
    /// <summary>Three of the widest lanes, so that a tile's twelve sums and its operands fit in sixteen registers.</summary>
    public const int Panel = TileLanes * Lane.Widest;

    public const int BlockLength = Panel * Panel;

    /// <summary>The tiles of a block when a lane is one double.</summary>
    public const int UsefulWorkers = BlockLength / (TileRows * TileLanes);

    private const int TileRows = 4;
    private const int TileLanes = 3;

    public int Steps => 1;

    /// <summary>The job, and the block, of a row panel and a column panel that is not after it.</summary>
    [MethodImpl(Inline)]
    public static int BlockOf(int rowPanel, int columnPanel) => ((rowPanel * (rowPanel + 1)) >> 1) + columnPanel;

    [MethodImpl(Hot)]
    public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var rowPanel = (int)(0.5 * (Math.Sqrt((8.0 * job) + 2) - 1));
        var rows = input.From(rowPanel * Depth * Panel);
        var columns = input.From((job - BlockOf(rowPanel, 0)) * Depth * Panel);
        for (var tile = team.First<T>(); tile < UsefulWorkers; tile += team.Stride<T>())
        {
            int row = tile / Lane.Widest * TileRows, column = tile % Lane.Widest;
            AddTile<T, TMemory>(rows.From(row), columns.From(column), output.From((job * BlockLength) + (row * Panel) + column), Depth);
        }
    }

    [MethodImpl(Hot)]
    private static void AddTile<T, TMemory>(TMemory rows, TMemory columns, TMemory block, int depth)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T a0 = 0.0, a1 = 0.0, a2 = 0.0, b0 = 0.0, b1 = 0.0, b2 = 0.0, c0 = 0.0, c1 = 0.0, c2 = 0.0, d0 = 0.0, d1 = 0.0, d2 = 0.0;
        for (var k = 0; k < depth; k++, rows = rows.From(Panel), columns = columns.From(Panel))
        {
            var x0 = T.Load(ref columns[0]);
            var x1 = T.Load(ref columns[Lane.Widest]);
            var x2 = T.Load(ref columns[2 * Lane.Widest]);
            T y = rows[0];
            a0 = T.Fma(y, x0, a0);
            a1 = T.Fma(y, x1, a1);
            a2 = T.Fma(y, x2, a2);
            y = rows[1];
            b0 = T.Fma(y, x0, b0);
            b1 = T.Fma(y, x1, b1);
            b2 = T.Fma(y, x2, b2);
            y = rows[2];
            c0 = T.Fma(y, x0, c0);
            c1 = T.Fma(y, x1, c1);
            c2 = T.Fma(y, x2, c2);
            y = rows[3];
            d0 = T.Fma(y, x0, d0);
            d1 = T.Fma(y, x1, d1);
            d2 = T.Fma(y, x2, d2);
        }

        AddRow(block, a0, a1, a2);
        AddRow(block.From(Panel), b0, b1, b2);
        AddRow(block.From(2 * Panel), c0, c1, c2);
        AddRow(block.From(3 * Panel), d0, d1, d2);
    }

    [MethodImpl(Inline)]
    private static void AddRow<T, TMemory>(TMemory row, T first, T second, T third)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T.Store(T.Load(ref row[0]) + first, ref row[0]);
        T.Store(T.Load(ref row[Lane.Widest]) + second, ref row[Lane.Widest]);
        T.Store(T.Load(ref row[2 * Lane.Widest]) + third, ref row[2 * Lane.Widest]);
    }
}
