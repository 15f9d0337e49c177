namespace Skerry.Kernels.Tables;

/// <summary>
/// Writes a view's transformed cells to the sixth buffer as a dense panel, whose rows are the view's lines or, if it transposes, its
/// positions. A job is a few lines and a tile of positions, which go through shared memory so that reads and writes are both in order.
/// </summary>
/// <param name="Workers">The group's size.</param>
/// <param name="View">What to read.</param>
/// <param name="TileWidth">The positions of a job, a whole number of the widest lanes.</param>
/// <param name="Transposes">1 or 0.</param>
/// <param name="Pitch">The distance between the panel's rows, a whole number of the widest lanes.</param>
/// <param name="FirstLine">The panel's row, or column, for the view's first line.</param>
internal readonly record struct PanelCopy<TReader>(int Workers, LineView View, int TileWidth, int Transposes, int Pitch, int FirstLine)
    : IGroupKernel
    where TReader : struct, ILineReader
{
    public const int LinesAtOnce = 16;

    public int Jobs => (View.Lines + LinesAtOnce - 1) / LinesAtOnce * Tiles;

    public int SharedLength => (LineView.ReservedWords + (LinesAtOnce * TilePitch)) / 2;

    private int Tiles => (View.Positions + TileWidth - 1) / TileWidth;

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
        var block = job / Tiles;
        var line = block * LinesAtOnce;
        var lines = Math.Min(LinesAtOnce, view.Lines - line);
        var first = (job - (block * Tiles)) * TileWidth;
        var count = Math.Min(TileWidth, view.Positions - first);
        var tilePitch = TilePitch;
        for (var l = 0; l < lines; l++)
        {
            TReader.Read<TSingle, TGroup, TMemory>(view, line + l, first, count, LineView.ReservedWords + (l * tilePitch), group, buffers);
        }

        group.Barrier();
        var tile = buffers.Shared.FromWords(LineView.ReservedWords);
        var pitch = Pitch;
        if (Transposes != 0)
        {
            // Neighbouring workers write neighbouring words of a row.
            var panel = buffers.Sixth.FromWords((first * pitch) + FirstLine + line);
            var across = Math.Min(group.Size, LinesAtOnce);
            var rowStep = group.Size / across;
            for (var position = group.Rank / across; position < count; position += rowStep)
            {
                var row = panel.FromWords(position * pitch);
                var column = tile.FromWords(position);
                for (var l = group.Rank & (across - 1); l < lines; l += across)
                {
                    row.Single(l) = column.Single(l * tilePitch);
                }
            }
        }
        else
        {
            var width = SingleLane.Width<TSingle>();
            var padded = SingleLane.Pad(count);
            for (var l = 0; l < lines; l++)
            {
                var row = buffers.Sixth.FromWords(((FirstLine + line + l) * pitch) + first);
                var cells = tile.FromWords(l * tilePitch);
                for (var at = group.Rank * width; at < padded; at += group.Size * width)
                {
                    TSingle.Store(TSingle.Load(ref cells.Single(at)), ref row.Single(at));
                }
            }
        }
    }
}
