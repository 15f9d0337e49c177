namespace Skerry.Kernels.Search;

/// <summary>One search: its problem, its working arrays and the group that does it.</summary>
[method: MethodImpl(Inline)]
internal readonly struct SearchState<T, TGroup, TMemory>(SearchLayout at, TMemory problem, TMemory work, TGroup group)
    where T : struct, ISingleLane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    public readonly SearchLayout At = at;
    public readonly TMemory Problem = problem;
    public readonly TMemory Work = work;
    public readonly TGroup Group = group;

    /// <summary>The first element of this worker's first lane.</summary>
    public int First
    {
        [MethodImpl(Inline)]
        get => Group.Rank * SingleLane.Width<T>();
    }

    /// <summary>The distance to this worker's next lane.</summary>
    public int Stride
    {
        [MethodImpl(Inline)]
        get => Group.Size * SingleLane.Width<T>();
    }

    [MethodImpl(Hot)]
    public void CopyLabels(int from, int to)
    {
        var work = Work;
        var end = At.PaddedSamples;
        Group.Barrier();
        for (var i = First; i < end; i += Stride)
        {
            T.Store(T.Load(ref work.Single(from + i)), ref work.Single(to + i));
        }

        Group.Barrier();
    }

    /// <summary>The squared distance between two clusters' means, in the metric of the inverse scale matrix. One worker finds it.</summary>
    [MethodImpl(Inline)]
    public float Separation(int a, int b)
    {
        var means = Work.FromWords(At.Means);
        var discriminants = Work.FromWords(At.Discriminants);
        var pitch = At.Pitch;
        T sum = 0f;
        for (var e = 0; e < pitch; e += SingleLane.Width<T>())
        {
            var gap = T.Load(ref means.Single((a * pitch) + e)) - T.Load(ref means.Single((b * pitch) + e));
            sum = T.Fma(gap, T.Load(ref discriminants.Single((a * pitch) + e)) - T.Load(ref discriminants.Single((b * pitch) + e)), sum);
        }

        return T.Sum(sum);
    }

    /// <summary>
    /// Sets row r of the result to the sum over j of weights[r rowStep + j termStep] times row j of the terms. A barrier ends it.
    /// </summary>
    [MethodImpl(Hot)]
    public void Combine(TMemory result, int rows, TMemory weights, int rowStep, int termStep, TMemory terms, int count)
    {
        var pitch = At.Pitch;

        // The rows go four at a time, which the padding of every matrix allows.
        for (var item = First; item < ((rows + 3) >> 2) * pitch; item += Stride)
        {
            var row = 4 * (item / pitch);
            var column = item % pitch;
            var weight = weights.FromWords(row * rowStep);
            var term = terms.FromWords(column);
            T a = 0f, b = 0f, c = 0f, d = 0f;
            for (var j = 0; j < count; j++)
            {
                var x = T.Load(ref term.Single(0));
                a = T.Fma(weight.Single(0), x, a);
                b = T.Fma(weight.Single(rowStep), x, b);
                c = T.Fma(weight.Single(2 * rowStep), x, c);
                d = T.Fma(weight.Single(3 * rowStep), x, d);
                weight = weight.FromWords(termStep);
                term = term.FromWords(pitch);
            }

            var sums = result.FromWords((row * pitch) + column);
            T.Store(a, ref sums.Single(0));
            T.Store(b, ref sums.Single(pitch));
            T.Store(c, ref sums.Single(2 * pitch));
            T.Store(d, ref sums.Single(3 * pitch));
        }

        Group.Barrier();
    }
}
