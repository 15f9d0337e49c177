using MathNet.Numerics.Statistics;

namespace Skerry.Pipeline;

/// <summary>Finds the samples that lie far from the centre of their cluster, as a bad array does.</summary>
internal static class Outliers
{
    /// <summary>
    /// In many dimensions all distances are nearly equal, so an outlier must also be this many times as far as the median.
    /// </summary>
    private const double LeastRatio = 2;

    /// <summary>
    /// In few dimensions distances vary widely, so an outlier must be this many robust standard deviations beyond the median.
    /// </summary>
    private const double LeastDeviations = 5;

    /// <summary>A smaller cluster is judged by the distances in all clusters.</summary>
    private const int FewestForOwnLimit = 10;

    /// <param name="partition">Every sample, on its scores before any cap or on its columns.</param>
    /// <param name="squaredLengthOf">
    /// A sample's squared distance from the centre of the table over all variables, which the scores hold only in part. NaN if it is too
    /// short to be an outlier.
    /// </param>
    public static bool[] Of(Partition partition, Func<int, double> squaredLengthOf)
    {
        var labels = partition.Labels;
        var distances = new double[labels.Length];
        for (var i = 0; i < labels.Length; i++)
        {
            // A lone sample is its own centre, so it is measured from the table's.
            var point = partition.Points[i];
            var inside = partition.Sizes[labels[i]] == 1 ? 0
                : Points.SquaredDistance(point, partition.Centres[labels[i]]) - Vectors.SumOfSquares(point);
            distances[i] = Math.Sqrt(Math.Max(squaredLengthOf(i) + inside, 0));
        }

        var measured = Array.FindAll(Subsample.Rows(labels.Length, 10 * Subsample.MostSearched), i => !double.IsNaN(distances[i]));
        var byCluster = measured.ToLookup(i => labels[i], i => distances[i]);
        var common = Limit(Array.ConvertAll(measured, i => distances[i]));
        double[] limits = [.. Enumerable.Range(0, partition.Clusters)
            .Select(k => byCluster[k].Count() >= FewestForOwnLimit ? Math.Max(common, Limit([.. byCluster[k]])) : common)];
        return [.. distances.Select((distance, i) => distance > limits[labels[i]])];
    }

    private static double Limit(double[] distances)
    {
        const double DeviationsPerMad = 1.4826;
        var median = distances.Median();
        var deviation = DeviationsPerMad * distances.Select(distance => Math.Abs(distance - median)).Median();
        return deviation > 0 ? Math.Max(LeastRatio * median, median + (LeastDeviations * deviation)) : double.PositiveInfinity;
    }
}
