namespace Skerry.Kernels.Tables;

/// <summary>Lines that hold every cell, one line after another.</summary>
internal readonly struct DenseLines : ILineReader
{
    [MethodImpl(Hot)]
    public static void Read<T, TGroup, TMemory>(
        in LineView view, int line, int first, int count, int tile, TGroup group, in Buffers<TMemory> buffers)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var plan = buffers.Fourth;
        var stored = buffers.First.FromWords(plan.Integer(line) * view.StoredLength);
        var cells = buffers.Shared.FromWords(tile);
        var padded = SingleLane.Pad(count);

        // A processor cannot foresee gathered reads, nor a jump to another line, so the same stretch of the next line is asked for now.
        if (group.Size == 1 && line + 1 < view.Lines && (view.PositionList < 0 || view.StoredLength <= 2 * view.Positions))
        {
            var next = buffers.First.FromWords((plan.Integer(line + 1) * view.StoredLength) + first);
            for (var at = 0; at < count; at += SingleLane.Widest)
            {
                next.Prefetch(at >> 1);
            }
        }

        // Whole lanes of neighbours are read where they lie. The others are first gathered, each by the worker that transforms it.
        var direct = view.PositionList < 0 ? count & -SingleLane.Widest : 0;
        var list = plan.FromWords(Math.Max(view.PositionList, 0) + first);
        var slot = direct + group.Rank;
        if (view.PositionList < 0)
        {
            for (; slot < count; slot += group.Size)
            {
                cells.Single(slot) = stored.Single(first + slot);
            }
        }
        else
        {
            for (; slot < count; slot += group.Size)
            {
                cells.Single(slot) = stored.Single(list.Integer(slot));
            }
        }

        for (; slot < padded; slot += group.Size)
        {
            cells.Single(slot) = float.NaN;
        }

        var firstSample = view.LinesAreSamples != 0 ? line : first;
        var samples = buffers.Fifth.FromWords(firstSample);
        Transform<T, TGroup, TMemory>(view, stored.FromWords(first), cells, samples, 0, direct, group);
        Transform<T, TGroup, TMemory>(view, cells, cells, samples, direct, padded, group);
    }

    [MethodImpl(Hot)]
    public static RunningMoments<T> Describe<T, TGroup, TMemory>(
        in LineView view, int line, int first, int count, TGroup group, in Buffers<TMemory> buffers)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        group.Barrier();
        Read<T, TGroup, TMemory>(view, line, first, count, LineView.ReservedWords, group, buffers);
        group.Barrier();
        var moments = RunningMoments<T>.None();
        moments.JoinAll(buffers.Shared.FromWords(LineView.ReservedWords), count, group);
        return moments;
    }

    [MethodImpl(Inline)]
    private static void Transform<T, TGroup, TMemory>(
        in LineView view, TMemory source, TMemory destination, TMemory samples, int start, int end, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = SingleLane.Width<T>();
        var steps = view.Steps;
        var centres = samples.FromWords(view.SamplePitch);
        var factors = centres.FromWords(view.SamplePitch);
        var areSamples = view.LinesAreSamples != 0;
        T depth = samples.Single(0);
        T centre = centres.Single(0);
        T factor = factors.Single(0);
        for (var at = start + (group.Rank * width); at < end; at += group.Size * width)
        {
            if (!areSamples)
            {
                depth = T.Load(ref samples.Single(at));
                centre = T.Load(ref centres.Single(at));
                factor = T.Load(ref factors.Single(at));
            }

            T.Store(steps.Apply(T.Load(ref source.Single(at)), depth, centre, factor), ref destination.Single(at));
        }
    }
}
