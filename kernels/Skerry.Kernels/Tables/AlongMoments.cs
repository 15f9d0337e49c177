namespace Skerry.Kernels.Tables;

/// <summary>
/// The moments of each line over each of some stretches of positions. A job is a few lines. The sixth buffer gets, for each stretch, the
/// <see cref="MomentPlane"/>s with a value for each line.
/// </summary>
/// <param name="Workers">The group's size.</param>
/// <param name="View">What to read.</param>
/// <param name="LinesPerJob">How many lines a job takes.</param>
/// <param name="Stretches">How many stretches there are.</param>
/// <param name="StretchList">Where the plan has the first slot of each, and then the end of the last.</param>
/// <param name="TileWidth">The longest stretch, padded.</param>
internal readonly record struct AlongMoments<TReader>(
    int Workers, LineView View, int LinesPerJob, int Stretches, int StretchList, int TileWidth) : IGroupKernel
    where TReader : struct, ILineReader
{
    public int SharedLength => (LineView.ReservedWords + TileWidth) / 2;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var view = View;
        var pitch = SingleLane.Pad(view.Lines);
        var end = Math.Min(view.Lines, (job + 1) * LinesPerJob);
        for (var line = job * LinesPerJob; line < end; line++)
        {
            for (var stretch = 0; stretch < Stretches; stretch++)
            {
                var first = buffers.Fourth.Integer(StretchList + stretch);
                var count = buffers.Fourth.Integer(StretchList + stretch + 1) - first;
                var moments = TReader.Describe<TSingle, TGroup, TMemory>(view, line, first, count, group, buffers);
                var output = buffers.Sixth.FromWords((stretch * MomentPlane.Planes * pitch) + line);
                moments.StoreTotal(output, pitch, buffers.Shared.FromWords(group.Rank), group);
            }
        }
    }
}
