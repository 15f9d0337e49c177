namespace Skerry.Kernels.Tables;

/// <summary>
/// The <see cref="MomentPlane"/>s of a lane, to which more cells are joined by the update of Chan, Golub and LeVeque (1983).
/// </summary>
internal struct RunningMoments<T>
    where T : struct, ISingleLane<T>
{
    private T count;
    private T mean;
    private T squares;
    private T least;
    private T greatest;

    [MethodImpl(Inline)]
    public static RunningMoments<T> None() =>
        new() { count = 0f, mean = 0f, squares = 0f, least = float.MaxValue, greatest = float.MinValue };

    [MethodImpl(Inline)]
    public static RunningMoments<T> Load<TMemory>(TMemory planes, int pitch)
        where TMemory : struct, IMemory<TMemory> => new()
        {
            count = T.Load(ref planes.Single(MomentPlane.Count * pitch)),
            mean = T.Load(ref planes.Single(MomentPlane.Mean * pitch)),
            squares = T.Load(ref planes.Single(MomentPlane.Squares * pitch)),
            least = T.Load(ref planes.Single(MomentPlane.Least * pitch)),
            greatest = T.Load(ref planes.Single(MomentPlane.Greatest * pitch)),
        };

    [MethodImpl(Inline)]
    public void Join(in LaneMoments<T> added) => Join(added.Count, added.Mean, added.Squares, added.Least, added.Greatest);

    /// <summary>Joins this worker's share of so many cells. The rest of the last lane must be NaN.</summary>
    [MethodImpl(Inline)]
    public void JoinAll<TGroup, TMemory>(TMemory cells, int length, TGroup group)
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        // A lane that is not full is joined alone, so that its padding does not send all the others through the loop for gaps.
        var width = SingleLane.Width<T>();
        var stride = group.Size * width;
        for (var at = group.Rank * width; at < length;)
        {
            var lanes = Math.Max(1, (length - width - at + stride) / stride);
            Join(LaneMoments<T>.Of(cells.FromWords(at), lanes, stride));
            at += lanes * stride;
        }
    }

    /// <summary>Joins so many cells that all have one value, unless that is missing. The number may be zero.</summary>
    [MethodImpl(Inline)]
    public void JoinEqual(T cells, T value)
    {
        var known = T.IfMissing(value, 0f, cells);
        Join(
            known, T.IfLess(0f, known, value, 0f), 0f, T.IfLess(0f, known, value, float.MaxValue),
                T.IfLess(0f, known, value, float.MinValue));
    }

    [MethodImpl(Inline)]
    public readonly void Store<TMemory>(TMemory planes, int pitch)
        where TMemory : struct, IMemory<TMemory>
    {
        T.Store(count, ref planes.Single(MomentPlane.Count * pitch));
        T.Store(mean, ref planes.Single(MomentPlane.Mean * pitch));
        T.Store(squares, ref planes.Single(MomentPlane.Squares * pitch));
        T.Store(least, ref planes.Single(MomentPlane.Least * pitch));
        T.Store(greatest, ref planes.Single(MomentPlane.Greatest * pitch));
    }

    /// <summary>Writes the moments of all the elements of all the workers as one. Each worker needs a lane's room of its own.</summary>
    [MethodImpl(Inline)]
    public readonly void StoreTotal<TGroup, TMemory>(TMemory planes, int pitch, TMemory room, TGroup group)
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var total = group.Sum(T.Sum(count));
        var centre = group.Sum(T.Sum(count * mean)) / (total < 1f ? 1f : total);
        var gap = mean - centre;
        var allSquares = group.Sum(T.Sum(T.Fma(count * gap, gap, squares)));
        var lowest = -group.Max(Largest(-least, room));
        var highest = group.Max(Largest(greatest, room));
        if (group.Rank == 0)
        {
            planes.Single(MomentPlane.Count * pitch) = total;
            planes.Single(MomentPlane.Mean * pitch) = centre;
            planes.Single(MomentPlane.Squares * pitch) = allSquares;
            planes.Single(MomentPlane.Least * pitch) = (float)lowest;
            planes.Single(MomentPlane.Greatest * pitch) = (float)highest;
        }
    }

    [MethodImpl(Inline)]
    private static double Largest<TMemory>(T lane, TMemory room)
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

    [MethodImpl(Inline)]
    private void Join(T addedCount, T addedMean, T addedSquares, T low, T high)
    {
        var total = count + addedCount;
        var gap = addedMean - mean;
        var step = gap * (addedCount / T.Max(total, 1f));
        squares += T.Fma(gap * count, step, addedSquares);
        mean += step;
        count = total;
        least = T.Min(least, low);
        greatest = T.Max(greatest, high);
    }
}
