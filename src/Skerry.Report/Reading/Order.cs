namespace Skerry.Report;

/// <summary>Orderings of indexes that are the same on every machine.</summary>
internal static class Order
{
    public static int[] UpTo(int count) => [.. Enumerable.Range(0, count)];

    public static int[] By(int count, Comparison<int> comparison) => By(UpTo(count), comparison);

    /// <summary>A sorted copy, with ties in rising order.</summary>
    public static int[] By(int[] indexes, Comparison<int> comparison)
    {
        int[] sorted = [.. indexes];
        Array.Sort(sorted, (a, b) => comparison(a, b) is not 0 and var order ? order : a - b);
        return sorted;
    }

    /// <summary>The indexes of the largest values, the largest first.</summary>
    public static int[] Largest(double[] values, int most) =>
        By(values.Length, (a, b) => values[b].CompareTo(values[a]))[..Math.Min(most, values.Length)];

    public static int[] Shuffled(int count, int seed)
    {
        var indexes = UpTo(count);
        new Random(seed).Shuffle(indexes);
        return indexes;
    }
}
