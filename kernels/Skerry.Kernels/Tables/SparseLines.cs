namespace Skerry.Kernels.Tables;

/// <summary>
/// Samples that hold only their cells other than zero, by rising position. Zero is transformed once a sample, and only the tile is dense.
/// A view must take its positions in rising order.
/// </summary>
internal readonly struct SparseLines : ILineReader
{
    [MethodImpl(Hot)]
    public static void Read<T, TGroup, TMemory>(
        in LineView view, int line, int first, int count, int tile, TGroup group, in Buffers<TMemory> buffers)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var values = buffers.First;
        var positions = buffers.Second;
        var plan = buffers.Fourth;
        var shared = buffers.Shared;
        var steps = view.Steps;
        var depth = buffers.Fifth.Single(line);
        var centre = buffers.Fifth.Single(view.SamplePitch + line);
        var factor = buffers.Fifth.Single((2 * view.SamplePitch) + line);
        var width = SingleLane.Width<T>();
        Fill(shared.FromWords(tile), count, steps.Apply<T>(0f, depth, centre, factor), group);
        group.Barrier();

        var isListed = view.PositionList >= 0;
        var start = buffers.Third.Integer(plan.Integer(line));
        var end = buffers.Third.Integer(plan.Integer(line) + 1);
        if (count < view.Positions)
        {
            var last = first + count - 1;
            start = FirstFrom(positions, start, end, isListed ? plan.Integer(view.PositionList + first) : first);
            end = FirstFrom(positions, start, end, (isListed ? plan.Integer(view.PositionList + last) : last) + 1);
        }

        // A cell that the view does not take is written to a word of this worker's own, which spares the loop a branch.
        var staged = shared.FromWords(group.Rank);
        var discard = DeviceBackend.LargestGroup + group.Rank;
        var slots = plan.FromWords(Math.Max(view.SlotList, 0));
        var origin = tile - first;
        for (var entry = start + (group.Rank * width); entry < end; entry += group.Size * width)
        {
            var taken = Math.Min(width, end - entry);
            T cells;
            if (taken == width)
            {
                cells = T.Load(ref values.Single(entry));
            }
            else
            {
                for (var e = 0; e < width; e++)
                {
                    staged.Single(e) = values.Single(Math.Min(entry + e, end - 1));
                }

                cells = T.Load(ref staged.Single(0));
            }

            T.Store(steps.Apply<T>(cells, depth, centre, factor), ref staged.Single(0));
            var own = positions.FromWords(entry);
            if (isListed)
            {
                for (var e = 0; e < taken; e++)
                {
                    var slot = slots.Integer(own.Integer(e));
                    var leftOut = slot >> 31;
                    shared.Single(((origin + slot) & ~leftOut) | (discard & leftOut)) = staged.Single(e);
                }
            }
            else
            {
                for (var e = 0; e < taken; e++)
                {
                    shared.Single(origin + own.Integer(e)) = staged.Single(e);
                }
            }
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
