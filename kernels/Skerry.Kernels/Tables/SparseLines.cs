namespace Skerry.Kernels.Tables;

/// <summary>
/// Samples that hold only their cells other than zero, by rising position. Zero is transformed once a sample, and only the tile is dense.
/// A view must take its positions in rising order.
/// </summary>
internal readonly struct SparseLines : ILineReader
{
    /// <summary>The stored values that are transformed together.</summary>
    private const int Staged = DeviceBackend.LargestGroup;

    [MethodImpl(Hot)]
    public static void Read<T, TGroup, TMemory>(
        in LineView view, int line, int first, int count, int tile, TGroup group, in Buffers<TMemory> buffers)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var positions = buffers.Second;
        var plan = buffers.Fourth;
        var shared = buffers.Shared;
        var steps = view.Steps;
        var depth = buffers.Fifth.Single(line);
        var centre = buffers.Fifth.Single(view.SamplePitch + line);
        var factor = buffers.Fifth.Single((2 * view.SamplePitch) + line);
        Fill(shared.FromWords(tile), count, steps.Apply<T>(0f, depth, centre, factor), group);
        group.Barrier();

        var isListed = view.PositionList >= 0;
        var start = Entries(view, line, first, count, buffers, out var end);
        for (var entry = start; entry < end; entry += Staged)
        {
            // A device's worker scatters the very cells that it staged, so there is no barrier between.
            var taken = Math.Min(Staged, end - entry);
            Stage<T, TGroup, TMemory>(steps, buffers.First.FromWords(entry), taken, depth, centre, factor, shared, group);
            if (isListed)
            {
                ScatterListed(shared, positions.FromWords(entry), taken, plan.FromWords(view.SlotList), tile - first, group);
            }
            else
            {
                Scatter(shared, positions.FromWords(entry), taken, shared.FromWords(tile - first), group);
            }
        }
    }

    /// <summary>A line's zeros are joined all at once, unless only some of its positions are taken.</summary>
    [MethodImpl(Hot)]
    public static RunningMoments<T> Describe<T, TGroup, TMemory>(
        in LineView view, int line, int first, int count, TGroup group, in Buffers<TMemory> buffers)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var moments = RunningMoments<T>.None();
        var isListed = view.PositionList >= 0;
        var depth = buffers.Fifth.Single(line);
        var centre = buffers.Fifth.Single(view.SamplePitch + line);
        var factor = buffers.Fifth.Single((2 * view.SamplePitch) + line);
        var start = Entries(view, line, first, count, buffers, out var end);
        var tile = buffers.Shared.FromWords(LineView.ReservedWords);
        group.Barrier();
        if (isListed)
        {
            Read<T, TGroup, TMemory>(view, line, first, count, LineView.ReservedWords, group, buffers);
        }
        else
        {
            Stage<T, TGroup, TMemory>(view.Steps, buffers.First.FromWords(start), end - start, depth, centre, factor, tile, group);
            var zeros = T.IfEqual(T.Sequence(group.Rank), 0f, (float)(count - (end - start)), 0f);
            moments.JoinEqual(zeros, view.Steps.Apply<T>(0f, depth, centre, factor));
        }

        group.Barrier();
        moments.JoinAll(tile, isListed ? count : end - start, group);
        return moments;
    }

    /// <summary>The first of a line's entries that lie among these slots, and the one after the last.</summary>
    [MethodImpl(Inline)]
    private static int Entries<TMemory>(in LineView view, int line, int first, int count, in Buffers<TMemory> buffers, out int end)
        where TMemory : struct, IMemory<TMemory>
    {
        var plan = buffers.Fourth;
        var start = buffers.Third.Integer(plan.Integer(line));
        end = buffers.Third.Integer(plan.Integer(line) + 1);
        if (count < view.Positions)
        {
            var isListed = view.PositionList >= 0;
            var last = first + count - 1;
            start = FirstFrom(buffers.Second, start, end, isListed ? plan.Integer(view.PositionList + first) : first);
            end = FirstFrom(buffers.Second, start, end, (isListed ? plan.Integer(view.PositionList + last) : last) + 1);
        }

        return start;
    }

    /// <summary>Transforms so many stored values into shared memory.</summary>
    [MethodImpl(Inline)]
    private static void Stage<T, TGroup, TMemory>(
        CellSteps steps, TMemory values, int count, T depth, T centre, T factor, TMemory staged, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = SingleLane.Width<T>();
        var at = group.Rank * width;
        for (; at + width <= count; at += group.Size * width)
        {
            T.Store(steps.Apply(T.Load(ref values.Single(at)), depth, centre, factor), ref staged.Single(at));
        }

        // A last lane that is not full is filled up with missing cells, since nothing may be read past the end of the values.
        if (width > 1 && at < count)
        {
            for (var e = at; e < at + width; e++)
            {
                staged.Single(e) = e < count ? values.Single(e) : float.NaN;
            }

            T.Store(steps.Apply(T.Load(ref staged.Single(at)), depth, centre, factor), ref staged.Single(at));
        }
    }

    [MethodImpl(Hot)]
    private static void Scatter<TGroup, TMemory>(TMemory staged, TMemory positions, int count, TMemory cells, TGroup group)
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        for (var e = group.Rank; e < count; e += group.Size)
        {
            cells.Single(positions.Integer(e)) = staged.Single(e);
        }
    }

    /// <summary>A cell that the view does not take is written to a word of this worker's own, which spares the loop a branch.</summary>
    [MethodImpl(Hot)]
    private static void ScatterListed<TGroup,
        TMemory>(TMemory shared, TMemory positions, int count, TMemory slots, int origin, TGroup group)
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var toDiscard = Staged + group.Rank - origin + 1;
        for (var e = group.Rank; e < count; e += group.Size)
        {
            var slot = slots.Integer(positions.Integer(e));
            shared.Single(origin + slot + ((slot >> 31) & toDiscard)) = shared.Single(e);
        }
    }

    [MethodImpl(Inline)]
    private static void Fill<T, TGroup, TMemory>(TMemory cells, int count, T zero, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = SingleLane.Width<T>();
        var at = group.Rank * width;
        for (; at + width <= count; at += group.Size * width)
        {
            T.Store(zero, ref cells.Single(at));
        }

        for (; at < SingleLane.Pad(count); at += group.Size * width)
        {
            T.Store(T.IfLess(T.Sequence(at), (float)count, zero, float.NaN), ref cells.Single(at));
        }
    }

    /// <summary>The first entry whose position is not below the one wanted.</summary>
    [MethodImpl(Inline)]
    private static int FirstFrom<TMemory>(TMemory positions, int start, int end, int wanted)
        where TMemory : struct, IMemory<TMemory>
    {
        while (start < end)
        {
            var middle = start + ((end - start) >> 1);
            if (positions.Integer(middle) < wanted)
            {
                start = middle + 1;
            }
            else
            {
                end = middle;
            }
        }

        return start;
    }
}
