namespace Skerry.Kernels.Tables;

/// <summary>
/// The moments of each position over each of some runs of lines. A job is a run and a tile of positions. The sixth buffer gets, for each
/// run, the <see cref="MomentPlane"/>s with a value for each position.
/// </summary>
/// <param name="Workers">The group's size.</param>
/// <param name="View">What to read.</param>
/// <param name="RunList">Where the plan has the first line of each run, and then the end of the last.</param>
/// <param name="TileWidth">The positions of a job, a whole number of the widest lanes.</param>
internal readonly record struct AcrossMoments<TReader>(int Workers, LineView View, int RunList, int TileWidth) : IGroupKernel
    where TReader : struct, ILineReader
{
    public const int LinesAtOnce = 8;

    public int Tiles => (View.Positions + TileWidth - 1) / TileWidth;

    public int SharedLength => (LineView.ReservedWords + (LinesAtOnce * TilePitch)) / 2;

    /// <summary>The spare lane keeps the lines of a tile out of each other's cache sets.</summary>
    private int TilePitch => TileWidth + SingleLane.Widest;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var view = View;
        var run = job / Tiles;
        var first = (job - (run * Tiles)) * TileWidth;
        var count = Math.Min(TileWidth, view.Positions - first);
        var pitch = SingleLane.Pad(view.Positions);
        var output = buffers.Sixth.FromWords((run * MomentPlane.Planes * pitch) + first);
        var width = SingleLane.Width<TSingle>();
        for (var at = group.Rank * width; at < count; at += group.Size * width)
        {
            RunningMoments<TSingle>.None().Store(output.FromWords(at), pitch);
        }

        var end = buffers.Fourth.Integer(RunList + run + 1);
        for (var line = buffers.Fourth.Integer(RunList + run); line < end; line += LinesAtOnce)
        {
            var lines = Math.Min(LinesAtOnce, end - line);
            for (var l = 0; l < lines; l++)
            {
                var tile = LineView.ReservedWords + (l * TilePitch);
                TReader.Read<TSingle, TGroup, TMemory>(view, line + l, first, count, tile, group, buffers);
            }

            group.Barrier();
            Join<TSingle, TGroup, TMemory>(buffers.Shared.FromWords(LineView.ReservedWords), lines, count, output, pitch, group);
            group.Barrier();
        }
    }

    [MethodImpl(Hot)]
    private void Join<T, TGroup, TMemory>(TMemory tile, int lines, int count, TMemory output, int pitch, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = SingleLane.Width<T>();
        var tilePitch = TilePitch;
        for (var at = group.Rank * width; at < count; at += group.Size * width)
        {
            var moments = RunningMoments<T>.Load(output.FromWords(at), pitch);
            moments.Join(LaneMoments<T>.Of(tile.FromWords(at), lines, tilePitch));
            moments.Store(output.FromWords(at), pitch);
        }
    }
}
