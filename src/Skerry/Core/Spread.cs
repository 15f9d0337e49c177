namespace Skerry.Core;

/// <summary>Even thinning, for summaries whose cost would otherwise grow with the length of the run.</summary>
internal static class Spread
{
    /// <summary>At most <paramref name="most"/> of the items, evenly spaced and in order.</summary>
    public static T[] Of<T>(IReadOnlyList<T> items, int most)
    {
        var count = Math.Min(items.Count, most);
        return [.. Enumerable.Range(0, count).Select(i => items[(int)((((2L * i) + 1) * items.Count) / (2L * count))])];
    }
}
