using Skerry.Models.Gaussian;

namespace Skerry.Pipeline;

/// <summary>
/// How well two clusters stand apart: along the direction that best tells them apart, the distance between their centres over the sum
/// of their standard deviations. The halves of a normal get 1.3, and those of a flat density the square root of 3. No single hump gets
/// much more, so a larger value shows a valley between the two.
/// </summary>
/// <param name="First">One cluster.</param>
/// <param name="Second">The other.</param>
/// <param name="Value">The ratio.</param>
/// <param name="Needed">What it must exceed, which is more for small clusters.</param>
internal sealed record Separation(int First, int Second, double Value, double Needed)
{
    /// <summary>
    /// A search cuts where the samples happen to be thin. This many standard errors of a difference in means allow for it.
    /// </summary>
    private const double StandardErrors = 2.25;

    /// <summary>
    /// A cluster's own sum of squares is increased by this many pooled variances, so that no small cluster looks like a point.
    /// </summary>
    private const double PooledVariances = 2;

    public double Margin => Value - Needed;

    public bool IsApart => Margin > 0;

    public static double NeededFor(int firstSize, int secondSize) =>
        Math.Sqrt(3) + (StandardErrors * Math.Sqrt((1.0 / firstSize) + (1.0 / secondSize)));

    /// <summary>The pair of clusters with the least margin.</summary>
    public static Separation Weakest(Partition partition, double priorWeight) =>
        OfPairs(partition, priorWeight).MinBy(pair => pair.Margin)!;

    /// <param name="partition">Of two clusters or more.</param>
    /// <param name="priorWeight">How many samples a spherical covariance is worth in choosing the directions.</param>
    public static List<Separation> OfPairs(Partition partition, double priorWeight)
    {
        var covariance = partition.WithinCovariance(priorWeight);
        var clusters = partition.Clusters;
        var sizes = partition.Sizes;
        double[][] directions = [.. Enumerable.Range(0, clusters).Select(k => Solve(covariance, partition.Centres[k]))];
        double[][] centres = [.. Enumerable.Range(0, clusters).Select(k => Project(partition.Centres[k], directions))];
        var squares = SquaresTowardsOthers(partition, directions, centres);
        var spread = WhitenedSpread(partition, covariance);

        // The error of a centre adds to its distance from any other, and is taken off again.
        double SquaredError(int k) => ((sizes[k] * spread) + (PooledVariances * covariance.Size)) / (sizes[k] + 1.0) / sizes[k];
        List<Separation> pairs = [];
        for (var a = 0; a < clusters; a++)
        {
            for (var b = a + 1; b < clusters; b++)
            {
                var squaredDistance = Math.Max(centres[a][a] - centres[a][b] - centres[b][a] + centres[b][b], 1e-12);
                var deviations = Math.Sqrt(((squares[a][b] / squaredDistance) + PooledVariances) / (sizes[a] + 1))
                    + Math.Sqrt(((squares[b][a] / squaredDistance) + PooledVariances) / (sizes[b] + 1));
                var distance = Math.Sqrt(Math.Max(squaredDistance - SquaredError(a) - SquaredError(b), 0));
                pairs.Add(new Separation(a, b, distance / deviations, NeededFor(sizes[a], sizes[b])));
            }
        }

        return pairs;
    }

    /// <summary>For clusters a and b, the sum of squares of a's points about their centre, along the discriminant of the two.</summary>
    private static double[][] SquaresTowardsOthers(Partition partition, double[][] directions, double[][] centres)
    {
        double[][] squares = [.. directions.Select(_ => new double[directions.Length])];
        for (var i = 0; i < partition.Labels.Length; i++)
        {
            var own = partition.Labels[i];
            var offsets = Project(partition.Points[i], directions);
            Vectors.Subtract(offsets, centres[own], offsets);
            for (var k = 0; k < offsets.Length; k++)
            {
                squares[own][k] += (offsets[k] - offsets[own]) * (offsets[k] - offsets[own]);
            }
        }

        return squares;
    }

    /// <summary>The mean squared Mahalanobis distance of a point from its centre.</summary>
    private static double WhitenedSpread(Partition partition, Cholesky covariance)
    {
        var within = partition.WithinScatter();
        var size = covariance.Size;
        return Enumerable.Range(0, size).Sum(a => Solve(covariance, within.AsSpan(a * size, size))[a]) / partition.Points.Count;
    }

    private static double[] Project(ReadOnlySpan<double> point, double[][] directions)
    {
        var projections = new double[directions.Length];
        for (var k = 0; k < directions.Length; k++)
        {
            projections[k] = Vectors.Dot(point, directions[k]);
        }

        return projections;
    }

    /// <summary>The inverse of the covariance, times a vector.</summary>
    private static double[] Solve(Cholesky covariance, ReadOnlySpan<double> vector)
    {
        var solution = vector.ToArray();
        covariance.Whiten(solution);
        for (var a = solution.Length - 1; a >= 0; a--)
        {
            solution[a] /= covariance[a, a];
            for (var b = 0; b < a; b++)
            {
                solution[b] -= covariance[a, b] * solution[a];
            }
        }

        return solution;
    }
}
