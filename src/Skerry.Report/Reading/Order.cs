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

    /// <summary>Labels in the order of their text, but numbers first and by value, so that 10 follows 9.</summary>
    public static string[] Labels(IEnumerable<string> labels) =>
        [.. labels.OrderBy(label => label.All(char.IsAsciiDigit) ? label.Length : int.MaxValue)
            .ThenBy(label => label, StringComparer.Ordinal)];

    /// <summary>The distinct labels of an annotation, the commonest first.</summary>
    public static string[] Commonest(IEnumerable<string?> values) =>
        [.. values.OfType<string>().GroupBy(value => value).OrderByDescending(group => group.Count()).Select(group => group.Key)];

    public static int[] Shuffled(int count, int seed)
    {
        var indexes = UpTo(count);
        new Random(seed).Shuffle(indexes);
        return indexes;
    }
}
