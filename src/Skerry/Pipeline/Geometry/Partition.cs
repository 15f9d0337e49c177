using Skerry.Models.Gaussian;
using Skerry.Results;

namespace Skerry.Pipeline;

/// <summary>Points divided into clusters, none of them empty, numbered from 0 by falling size.</summary>
internal sealed class Partition
{
    public Partition(Points points, IReadOnlyList<int> labels)
    {
        Points = points;
        Labels = Membership.BySize(labels);
        Sizes = new int[Labels.Max() + 1];
        Array.ForEach(Labels, label => Sizes[label]++);
        var centres = new double[Clusters * points.Dimension];
        for (var i = 0; i < Labels.Length; i++)
        {
            var centre = centres.AsSpan(Labels[i] * points.Dimension, points.Dimension);
            Vectors.MultiplyAdd(points[i], 1.0 / Sizes[Labels[i]], centre, centre);
        }

        Centres = new Points(centres, points.Dimension);
    }

    public Points Points { get; }

    public int[] Labels { get; }

    public int[] Sizes { get; }

    public Points Centres { get; }

    public int Clusters => Sizes.Length;

    /// <summary>The same clusters of the same samples, in other coordinates.</summary>
    public Partition In(Points other) => new(other, Labels);

    /// <summary>The sum of (x - centre)(x - centre)' over all points, row-major.</summary>
    public double[] WithinScatter()
    {
        double[] within = [.. Points.Scatter];
        var dimension = Points.Dimension;
        for (var k = 0; k < Clusters; k++)
        {
            for (var a = 0; a < dimension; a++)
            {
                var row = within.AsSpan(a * dimension, dimension);
                Vectors.MultiplyAdd(Centres[k], -Sizes[k] * Centres[k][a], row, row);
            }
        }

        return within;
    }

    /// <summary>The covariance within clusters, shrunk towards the sphere that <see cref="FactorMixture"/> expects.</summary>
    /// <param name="priorWeight">How many samples the sphere is worth.</param>
    public Cholesky WithinCovariance(double priorWeight)
    {
        var covariance = WithinScatter();
        var sphere = priorWeight * FactorMixture.WithinShare * Points.MeanSquare;
        for (var a = 0; a < Points.Dimension; a++)
        {
            covariance[(a * Points.Dimension) + a] += sphere;
        }

        Vectors.Multiply(covariance, 1 / (Points.Count + priorWeight), covariance);
        return new Cholesky(covariance, Points.Dimension);
    }

    /// <summary>
    /// Rousseeuw's mean silhouette, with distances measured against the covariance within clusters so that spaces of different shape
    /// can be compared. It takes every pair of points.
    /// </summary>
    public double Silhouette()
    {
        const double PriorWeight = 5;
        var covariance = WithinCovariance(PriorWeight);
        var white = new Points([.. Points.Cells], Points.Dimension);
        for (var i = 0; i < white.Count; i++)
        {
            covariance.Whiten(white.Cells.AsSpan(i * white.Dimension, white.Dimension));
        }

        var toCluster = new double[white.Count * Clusters];
        for (var i = 0; i < white.Count; i++)
        {
            for (var j = 0; j < i; j++)
            {
                var distance = Vectors.Distance(white[i], white[j]);
                toCluster[(i * Clusters) + Labels[j]] += distance;
                toCluster[(j * Clusters) + Labels[i]] += distance;
            }
        }

        return Enumerable.Range(0, white.Count).Average(i =>
        {
            var own = Labels[i];
            if (Clusters == 1 || Sizes[own] == 1)
            {
                return 0;
            }

            var inside = toCluster[(i * Clusters) + own] / (Sizes[own] - 1);
            var outside = Enumerable.Range(0, Clusters).Where(k => k != own).Min(k => toCluster[(i * Clusters) + k] / Sizes[k]);
            return inside == outside ? 0 : (outside - inside) / Math.Max(inside, outside);
        });
    }
}
