using MathNet.Numerics.Statistics;

namespace Skerry.Pipeline;

/// <summary>
/// A short path through the centres of a partition's clusters, running on beyond the first and the last. If the clusters are only pieces
/// of one gradient, the points lie close to it and leave no gap along it.
/// </summary>
internal sealed class CentrePath
{
    /// <summary>The share of the points' variance that a gradient's path explains.</summary>
    private const double LeastExplained = 0.9;

    /// <summary>On a path of several links the widest gap is wider by chance, and a bend widens it too.</summary>
    private const double AllowanceForSeveralLinks = 1;

    private readonly Partition partition;
    private readonly int[] order;

    /// <param name="partition">Of two clusters or more.</param>
    public CentrePath(Partition partition)
    {
        this.partition = partition;
        order = Enumerable.Range(0, partition.Clusters).Select(NearestFirst).MinBy(path => path.Zip(path[1..], Distance).Sum())!;
    }

    /// <summary>Whether the points follow the path closely, with no gap between neighbouring clusters.</summary>
    /// <param name="separationOf">The separation of two clusters, in whichever measure suits the points.</param>
    public bool IsGradient(Func<int, int, Separation> separationOf)
    {
        var points = partition.Points;
        var residual = Enumerable.Range(0, points.Count).Sum(i => Place(points[i]).SquaredDistance);
        var allowance = order.Length > 2 ? AllowanceForSeveralLinks : 0;
        return residual < (1 - LeastExplained) * points.MeanSquare * points.Cells.Length
            && order.Zip(order[1..], separationOf).All(link => link.Margin < allowance);
    }

    /// <summary>The separation of two clusters along the straight line between their centres.</summary>
    public Separation AlongLine(int first, int second)
    {
        var line = Difference(partition.Centres[second], partition.Centres[first]);
        double Deviation(int cluster) => partition.Sizes[cluster] == 1 ? 0 : Enumerable.Range(0, partition.Labels.Length)
            .Where(i => partition.Labels[i] == cluster)
            .Select(i => Vectors.Dot(partition.Points[i], line))
            .StandardDeviation();
        var value = Vectors.SumOfSquares(line) / (Deviation(first) + Deviation(second));
        return new Separation(first, second, value, Separation.NeededFor(partition.Sizes[first], partition.Sizes[second]));
    }

    /// <summary>How far along the path each point lies, from 0 for the first to 1 for the last.</summary>
    public double[] Positions(Points points)
    {
        double[] along = [.. Enumerable.Range(0, points.Count).Select(i => Place(points[i]).Along)];
        var start = along.Min();
        var length = Math.Max(along.Max() - start, double.Epsilon);
        return Array.ConvertAll(along, value => Math.Round((value - start) / length, 6));
    }

    private static double[] Difference(ReadOnlySpan<double> to, ReadOnlySpan<double> from)
    {
        var difference = new double[to.Length];
        Vectors.Subtract(to, from, difference);
        return difference;
    }

    private double Distance(int first, int second) => Vectors.Distance(partition.Centres[first], partition.Centres[second]);

    /// <summary>The path from one cluster that always goes on to the nearest that it has not visited.</summary>
    private int[] NearestFirst(int start)
    {
        List<int> path = [start];
        var left = Enumerable.Range(0, partition.Clusters).Where(k => k != start).ToList();
        while (left.Count > 0)
        {
            path.Add(left.MinBy(k => Distance(path[^1], k)));
            left.Remove(path[^1]);
        }

        return [.. path];
    }

    /// <summary>The nearest place on the path.</summary>
    private (double Along, double SquaredDistance) Place(ReadOnlySpan<double> point)
    {
        var best = (Along: 0.0, SquaredDistance: double.PositiveInfinity);
        var start = 0.0;
        var fromStart = Points.SquaredDistance(point, partition.Centres[order[0]]);
        for (var link = 0; link < order.Length - 1; link++)
        {
            var length = Math.Max(Distance(order[link], order[link + 1]), 1e-150);
            var fromEnd = Points.SquaredDistance(point, partition.Centres[order[link + 1]]);

            // By the law of cosines, the foot of the perpendicular is this far along the link.
            var foot = (fromStart - fromEnd + (length * length)) / (2 * length);
            var along = Math.Clamp(foot, link == 0 ? double.MinValue : 0, link == order.Length - 2 ? double.MaxValue : length);
            var squaredDistance = fromStart - (2 * along * foot) + (along * along);
            if (squaredDistance < best.SquaredDistance)
            {
                best = (start + along, squaredDistance);
            }

            start += length;
            fromStart = fromEnd;
        }

        return best;
    }
}
