namespace Skerry.Kernels.Algebra;

/// <summary>
/// Multiplies the rows of some matrices that lie side by side in the first buffer by weights from the second, which has a row of them for
/// each matrix. A job is a few rows.
/// </summary>
/// <param name="Workers">The group's size.</param>
/// <param name="Rows">How many rows.</param>
/// <param name="Columns">The columns of one matrix, a whole number of the widest lanes.</param>
/// <param name="Matrices">How many matrices.</param>
/// <param name="Weights">Where the weights of the first row are, and the distance between those of two matrices.</param>
internal readonly record struct RowWeighting(int Workers, int Rows, int Columns, int Matrices, Placement Weights) : IGroupKernel
{
    public const int RowsPerJob = 64;

    public int SharedLength => 0;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = SingleLane.Width<TSingle>();
        var pitch = Columns * Matrices;
        var end = Math.Min(Rows, (job + 1) * RowsPerJob);
        for (var at = group.Rank * width; at < pitch; at += group.Size * width)
        {
            var weights = buffers.Second.FromWords(Weights.Start + (at / Columns * Weights.Pitch));
            for (var row = job * RowsPerJob; row < end; row++)
            {
                ref var cells = ref buffers.First.Single((row * pitch) + at);
                TSingle.Store(TSingle.Load(ref cells) * weights.Single(row), ref cells);
            }
        }
    }
}
