namespace Skerry.Kernels.Algebra;

/// <summary>
/// C = A B or C += A B in single precision, for a batch of matrices in the first, second and third buffers. A job is a block of C. It
/// takes A a tile at a time into shared memory, and each worker keeps six rows by two lanes of C in registers.
/// </summary>
/// <param name="Workers">The group's size.</param>
/// <param name="Rows">
/// C's rows. Its buffer must have room for them padded by <see cref="MatrixProduct.PadRows"/>, which become zero.
/// </param>
/// <param name="Columns">C's columns, a whole number of the widest lanes.</param>
/// <param name="Depth">The length of the sums.</param>
/// <param name="Left">A, or its transpose.</param>
/// <param name="Right">B.</param>
/// <param name="Result">C.</param>
/// <param name="Adds">1 to add to C, 0 to replace it.</param>
internal readonly record struct MatrixProduct<TOrientation>(
    int Workers, int Rows, int Columns, int Depth, Placement Left, Placement Right, Placement Result, int Adds) : IGroupKernel
    where TOrientation : struct, IOrientation
{
    private const int BlockRows = MatrixProduct.BlockRows;
    private const int TileDepth = 96;
    private const int WorkerRows = 6;
    private const int Strips = BlockRows / WorkerRows;

    public int SharedLength => BlockRows * TileDepth / 2;

    public int JobsPerMatrix => MatrixProduct.PadRows(Rows) / BlockRows * ColumnBlocks;

    /// <summary>A lone worker takes wide blocks, so that each tile of A is fetched fewer times.</summary>
    private int BlockColumns => Workers == 1 ? 384 : 96;

    private int ColumnBlocks => (Columns + BlockColumns - 1) / BlockColumns;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var matrix = job / JobsPerMatrix;
        var block = job - (matrix * JobsPerMatrix);
        var firstRow = block / ColumnBlocks * BlockRows;
        var firstColumn = block % ColumnBlocks * BlockColumns;
        var left = buffers.First.FromWords(Left.Start + (matrix * Left.BatchStep));
        var right = buffers.Second.FromWords(Right.Start + (matrix * Right.BatchStep) + firstColumn);
        var result = buffers.Third.FromWords(Result.Start + (matrix * Result.BatchStep) + (firstRow * Result.Pitch) + firstColumn);
        var width = SingleLane.Width<TSingle>();
        var lanes = Math.Min(BlockColumns, Columns - firstColumn) / width;
        var pairs = (lanes + 1) >> 1;
        for (var first = 0; first < Depth; first += TileDepth)
        {
            var depth = Math.Min(TileDepth, Depth - first);
            Stage<TSingle, TGroup, TMemory>(left, firstRow, first, depth, buffers.Shared, group);
            group.Barrier();
            var slice = right.FromWords(first * Right.Pitch);
            for (var item = group.Rank; item < pairs * Strips; item += group.Size)
            {
                // A device's neighbouring workers read neighbouring words, each with its second lane half a block on. A lone worker
                // takes neighbouring lanes, and keeps them in its cache through all the strips.
                var strip = Workers == 1 ? item % Strips : item / pairs;
                var pair = Workers == 1 ? item / Strips : item % pairs;
                var lane = Workers == 1 ? 2 * pair : pair;
                var apart = Workers == 1 ? 1 : pairs;
                var second = lane + apart < lanes ? apart * width : 0;
                var rows = buffers.Shared.FromWords(strip * WorkerRows * (default(TOrientation).IsTransposed ? 1 : TileDepth));
                var sums = result.FromWords((strip * WorkerRows * Result.Pitch) + (lane * width));
                Multiply<TSingle, TMemory>(rows, slice.FromWords(lane * width), second, depth, sums, (Adds | first) != 0);
            }

            group.Barrier();
        }
    }

    [MethodImpl(Inline)]
    private static void Deliver<T, TMemory>(TMemory row, int second, T a, T b, bool adds)
        where T : struct, ISingleLane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        if (adds)
        {
            a += T.Load(ref row.Single(0));
            b += T.Load(ref row.Single(second));
        }

        T.Store(a, ref row.Single(0));
        T.Store(b, ref row.Single(second));
    }

    /// <summary>Copies a tile of A as it is stored, with zeros for the rows past the last.</summary>
    [MethodImpl(Hot)]
    private void Stage<T, TGroup, TMemory>(TMemory left, int firstRow, int first, int depth, TMemory tile, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var isTransposed = default(TOrientation).IsTransposed;
        var width = SingleLane.Width<T>();
        var rows = Rows - firstRow;
        var lines = isTransposed ? depth : BlockRows;
        var length = isTransposed ? BlockRows : depth;
        var pitch = Left.Pitch;
        var source = left.FromWords(isTransposed ? (first * pitch) + firstRow : (firstRow * pitch) + first);
        var toNextTile = isTransposed ? TileDepth * pitch : TileDepth;
        var across = Math.Min(group.Size, 32);
        for (var line = group.Rank / across; line < lines; line += group.Size / across)
        {
            var from = source.FromWords(line * pitch);
            var to = tile.FromWords(line * (isTransposed ? BlockRows : TileDepth));
            for (var at = (group.Rank & (across - 1)) * width; at < length; at += across * width)
            {
                T cells = 0f;
                if ((isTransposed ? at : line) < rows)
                {
                    cells = T.Load(ref from.Single(at));
                }

                if (isTransposed && rows < BlockRows)
                {
                    cells = T.IfLess(T.Sequence(at), (float)rows, cells, 0f);
                }

                T.Store(cells, ref to.Single(at));
                from.Prefetch((at + toNextTile) >> 1);
            }
        }
    }

    [MethodImpl(Hot)]
    private void Multiply<T, TMemory>(TMemory rows, TMemory columns, int second, int depth, TMemory sums, bool adds)
        where T : struct, ISingleLane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var rowStep = default(TOrientation).IsTransposed ? 1 : TileDepth;
        var depthStep = default(TOrientation).IsTransposed ? BlockRows : 1;
        var pitch = Right.Pitch;
        T a0 = 0f, a1 = 0f, b0 = 0f, b1 = 0f, c0 = 0f, c1 = 0f, d0 = 0f, d1 = 0f, e0 = 0f, e1 = 0f, f0 = 0f, f1 = 0f;
        for (var k = 0; k < depth; k++)
        {
            var x0 = T.Load(ref columns.Single(0));
            var x1 = T.Load(ref columns.Single(second));
            T y = rows.Single(0);
            a0 = T.Fma(y, x0, a0);
            a1 = T.Fma(y, x1, a1);
            y = rows.Single(rowStep);
            b0 = T.Fma(y, x0, b0);
            b1 = T.Fma(y, x1, b1);
            y = rows.Single(2 * rowStep);
            c0 = T.Fma(y, x0, c0);
            c1 = T.Fma(y, x1, c1);
            y = rows.Single(3 * rowStep);
            d0 = T.Fma(y, x0, d0);
            d1 = T.Fma(y, x1, d1);
            y = rows.Single(4 * rowStep);
            e0 = T.Fma(y, x0, e0);
            e1 = T.Fma(y, x1, e1);
            y = rows.Single(5 * rowStep);
            f0 = T.Fma(y, x0, f0);
            f1 = T.Fma(y, x1, f1);
            rows = rows.FromWords(depthStep);
            columns = columns.FromWords(pitch);
        }

        Deliver(sums, second, a0, a1, adds);
        Deliver(sums.FromWords(Result.Pitch), second, b0, b1, adds);
        Deliver(sums.FromWords(2 * Result.Pitch), second, c0, c1, adds);
        Deliver(sums.FromWords(3 * Result.Pitch), second, d0, d1, adds);
        Deliver(sums.FromWords(4 * Result.Pitch), second, e0, e1, adds);
        Deliver(sums.FromWords(5 * Result.Pitch), second, f0, f1, adds);
    }
}

/// <summary>The sizes that a product's caller must know.</summary>
internal static class MatrixProduct
{
    public const int BlockRows = 48;

    [MethodImpl(Inline)]
    public static int PadRows(int rows) => (rows + BlockRows - 1) / BlockRows * BlockRows;
}
