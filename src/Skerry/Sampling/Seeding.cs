namespace Skerry.Sampling;

/// <summary>k-means++ (Arthur and Vassilvitskii 2007), from which chains search for a start.</summary>
internal static class Seeding
{
    /// <summary>Picks a sample with probability in proportion to its squared distance from the nearest seed so far.</summary>
    public static int Next(double[] nearest, double uniform)
    {
        var seed = 0;
        var left = uniform * nearest.Sum();
        for (; seed < nearest.Length - 1 && left > nearest[seed]; seed++)
        {
            left -= nearest[seed];
        }

        return seed;
    }
}
