using Skerry.Kernels;

namespace Skerry.Core;

/// <summary>
/// Bounds the work on a large table. Evenly spaced rows would not do, since a table's rows often cycle through its groups.
/// </summary>
internal static class Subsample
{
    /// <summary>The choice of the number of clusters looks at this many samples, among which a group of 2% has 40.</summary>
    public const int MostSearched = 2000;

    /// <summary>
    /// Up to <paramref name="most"/> of the rows from 0 to <paramref name="count"/>, at random but always the same, in order.
    /// </summary>
    public static int[] Rows(int count, int most) => Indexes.Choose(Indexes.UpTo(count), most, new RandomKey(seed: 0).Stream(0));
}
