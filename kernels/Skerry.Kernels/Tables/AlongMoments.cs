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
                TReader.Read<TSingle, TGroup, TMemory>(view, line, first, count, LineView.ReservedWords, group, buffers);
                group.Barrier();
                var output = buffers.Sixth.FromWords((stretch * MomentPlane.Planes * pitch) + line);
                Describe<TSingle, TGroup, TMemory>(buffers.Shared, SingleLane.Pad(count), output, pitch, group);
                group.Barrier();
            }
        }
    }

    [MethodImpl(Hot)]
    private static void Describe<T, TGroup, TMemory>(TMemory shared, int padded, TMemory output, int pitch, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var cells = shared.FromWords(LineView.ReservedWords);
        var width = SingleLane.Width<T>();
        var moments = new LaneMoments<T>(float.MaxValue, float.MinValue);
        for (var at = group.Rank * width; at < padded; at += group.Size * width)
        {
            moments.Add(T.Load(ref cells.Single(at)));
        }

        var count = group.Sum(T.Sum(moments.Count));
        var mean = group.Sum(T.Sum(moments.Sum)) / (count < 1f ? 1f : count);
        T squares = 0f;
        for (var at = group.Rank * width; at < padded; at += group.Size * width)
        {
            squares = LaneMoments<T>.AddSquare(squares, T.Load(ref cells.Single(at)), mean);
        }

        var total = group.Sum(T.Sum(squares));
        var own = shared.FromWords(group.Rank);
        var least = -group.Max(Largest(-moments.Least, own));
        var greatest = group.Max(Largest(moments.Greatest, own));
        if (group.Rank == 0)
        {
            output.Single(MomentPlane.Count * pitch) = count;
            output.Single(MomentPlane.Mean * pitch) = mean;
            output.Single(MomentPlane.Squares * pitch) = total;
            output.Single(MomentPlane.Least * pitch) = (float)least;
            output.Single(MomentPlane.Greatest * pitch) = (float)greatest;
        }
    }

    [MethodImpl(Inline)]
    private static double Largest<T, TMemory>(T lane, TMemory room)
        where T : struct, ISingleLane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T.Store(lane, ref room.Single(0));
        SingleScalar largest = room.Single(0);
        for (var e = 1; e < SingleLane.Width<T>(); e++)
        {
            largest = SingleScalar.Max(largest, room.Single(e));
        }

        return largest.Value;
    }
}
