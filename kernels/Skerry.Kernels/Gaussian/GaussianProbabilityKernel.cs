using static Skerry.Kernels.Gaussian.GaussianTableLayout;

namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Each sample's probabilities (9), averaged over draws of the parameters. A job is a part of the samples. The buffers are the table's
/// tiles, the draws as the starts of states, <see cref="ScratchLength"/> zeros for each job, and the answer's floats, which start at zero.
/// </summary>
/// <remarks>
/// The answer goes tile by tile, and in a tile cluster by cluster. A sample's values are negative if single precision is too coarse for it,
/// as it is for any with missing cells.
/// </remarks>
internal readonly struct GaussianProbabilityKernel(GaussianLayout layout, int draws) : IGroupKernel
{
    /// <summary>In a cost. This is the proved bound; real errors are about a hundredth of it.</summary>
    private const float LargestError = 0.25f;

    private readonly GaussianLayout at = layout;

    public int Workers => at.Workers;

    public int SharedLength => 0;

    public int ScratchLength => at.SlotSpace - at.Coefficients;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var words = buffers.Third.From(job * ScratchLength);
        var costs = words.From(at.Costs - at.Coefficients).FromWords(group.Rank);
        var width = SingleLane.Width<TSingle>();
        var end = Math.Min((job + 1) * at.TilesPerPart, at.Table.Tiles) * Quarter;
        for (var draw = 0; draw < draws; draw++)
        {
            GaussianCoefficients.Write(at, group, buffers.Second.From(draw * at.Labels), beta: 1, words);
            group.Barrier();
            for (var unit = (job * at.TilesPerPart * Quarter) + (group.Rank * width); unit < end; unit += group.Size * width)
            {
                var tileStart = (unit & -Quarter) * 4;
                var lane = unit & (Quarter - 1);
                var tile = buffers.First.FromWords((tileStart * (at.Dimension + 1)) + lane);
                GaussianScreen<TSingle, TMemory>.WriteCosts(at, words, tile, costs);
                Add<TSingle, TMemory>(words, tile, costs, buffers.Fourth.FromWords((tileStart * at.Clusters) + lane));
            }

            group.Barrier();
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Add<T, TMemory>(TMemory words, TMemory tile, TMemory costs, TMemory answer)
        where T : struct, ISingleLane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var step = 4 * at.CostStride;
        for (var first = 0; first < Tile; first += Quarter, costs = costs.FromWords(at.CostStride))
        {
            var error = GaussianScreen<T, TMemory>.Error(at, words, tile.FromWords(first));
            var scale = 1f / (draws * GaussianScreen<T, TMemory>.Accumulate(costs, step, at.Clusters * step));
            T before = 0f;
            for (var k = 0; k < at.Clusters; k++)
            {
                var sum = T.Load(ref costs.Single(k * step));
                ref var mean = ref answer.Single((k * Tile) + first);
                T.Store(T.IfLess(error, LargestError, T.Fma(sum - before, scale, T.Load(ref mean)), -2f), ref mean);
                before = sum;
            }
        }
    }
}
