namespace Skerry.Kernels.Bclust;

/// <summary>
/// The output of a kernel that sums over the variables of each tile: a total for each tile and item, then each worker's part of it.
/// A second step adds the parts up. A team of one needs no such step, and writes its parts where the totals go.
/// </summary>
internal readonly record struct TileSums(int Tiles, int Items, int Workers)
{
    public int Steps => Workers == 1 ? 1 : 2;

    public int Length => PartsOffset + (Tiles * Items * Workers);

    private int PartsOffset => Workers == 1 ? 0 : Tiles * Items;

    [MethodImpl(Inline)]
    public int Part(int tile, int item, int worker) => PartsOffset + (((tile * Items) + item) * Workers) + worker;

    [MethodImpl(Inline)]
    public void AddUp<TMemory>(Team team, TMemory output, int tile, int firstItem, int endItem)
        where TMemory : struct, IMemory<TMemory>
    {
        for (var item = firstItem + team.Rank; item < endItem; item += team.Size)
        {
            var total = 0.0;
            for (var worker = 0; worker < Workers; worker++)
            {
                total += output[Part(tile, item, worker)];
            }

            output[(tile * Items) + item] = total;
        }
    }
}
