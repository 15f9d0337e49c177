namespace Skerry.Kernels.Bcvs;

/// <summary>A draw from a short list of log weights.</summary>
internal static class Choice<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>
    /// The entry that a uniform picks, with the entries laid end to end from <paramref name="first"/> and round again.
    /// The list needs as much room again after it.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static int Draw(TGroup group, TMemory logWeights, int count, int first, double uniform)
    {
        group.Barrier();
        T largest = LaneMath.LogZero;
        for (var i = 0; i < count; i++)
        {
            largest = T.Max(largest, logWeights[i]);
        }

        var weights = logWeights.From(Lane.Pad(count));
        for (var i = group.Rank * Lane.Width<T>(); i < count; i += group.Size * Lane.Width<T>())
        {
            T.Store(CoarseMath.AddExp<T>(0.0, T.Min(T.Load(ref logWeights[i]) - largest, 0.0)), ref weights[i]);
        }

        group.Barrier();
        var total = 0.0;
        for (var i = 0; i < count; i++)
        {
            total += weights[i];
        }

        var left = (uniform * total) - weights[first];
        var chosen = first;
        for (var passed = 1; passed < count && left > 0; passed++)
        {
            chosen = chosen + 1 < count ? chosen + 1 : 0;
            left -= weights[chosen];
        }

        group.Barrier();
        return chosen;
    }
}
