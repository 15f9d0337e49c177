using Skerry.Kernels.Search;

namespace Skerry.Factors;

/// <summary>Points to be partitioned into normal clusters with one covariance, whose prior expects a sphere.</summary>
internal sealed class SearchProblem
{
    /// <param name="points">Row by row, none missing.</param>
    /// <param name="dimension">The length of a row.</param>
    /// <param name="priorWeight">How many samples the prior's sphere is worth.</param>
    /// <param name="sphereVariance">Its variance.</param>
    /// <param name="meanPrecision">How many samples the prior's belief that a cluster lies at the points' centre is worth (tau).</param>
    /// <param name="concentration">How many samples the prior gives each cluster (alpha).</param>
    public SearchProblem(
        double[] points, int dimension, double priorWeight, double sphereVariance, double meanPrecision = 0.02, double concentration = 4)
    {
        Dimension = dimension;
        Samples = points.Length / dimension;
        Centre = ColumnMoments.Of(points, dimension).Mean;
        Unit = Math.Sqrt(sphereVariance);
        Degrees = priorWeight + dimension + 1;
        Concentration = concentration;

        var at = new SearchLayout(Samples, dimension, clusters: 1);
        Packed = new float[at.ProblemLength];
        Packed[SearchLayout.Degrees] = (float)Degrees;
        Packed[SearchLayout.MeanPrecision] = (float)meanPrecision;
        Packed[SearchLayout.Concentration] = (float)concentration;
        Packed.AsSpan(SearchLayout.PriorScale, dimension).Fill((float)priorWeight);
        for (var i = 0; i < Samples; i++)
        {
            var row = at.Points + (i * at.Pitch);
            var tile = at.Tiles + at.InTile(i);
            for (var a = 0; a < dimension; a++)
            {
                Packed[row + a] = Packed[tile + (a * SearchLayout.Tile)] = (float)((points[(i * dimension) + a] - Centre[a]) / Unit);
            }
        }
    }

    public int Samples { get; }

    public int Dimension { get; }

    /// <summary>The kernel sees each point less this, in units of <see cref="Unit"/>.</summary>
    public double[] Centre { get; }

    public double Unit { get; }

    /// <summary>The prior's degrees of freedom.</summary>
    public double Degrees { get; }

    public double Concentration { get; }

    /// <summary>The prior and the points, as the kernel reads them.</summary>
    public float[] Packed { get; }
}

/// <summary>One partition that is wanted.</summary>
/// <param name="Problem">Of which points.</param>
/// <param name="Clusters">Into how many clusters; no more than there are points.</param>
internal sealed record PartitionRequest(SearchProblem Problem, int Clusters)
{
    /// <summary>Labels from 0 to begin with, in place of fresh seeds.</summary>
    public int[]? Start { get; init; }

    /// <summary>Scales the number of trials. With 0 and a start, that partition is only refined.</summary>
    public double Effort { get; init; } = 1;

    /// <summary>Requests that differ in this search apart. The result depends on nothing else in the launch.</summary>
    public int Stream { get; init; }
}

/// <summary>The best partition that a search found.</summary>
/// <param name="Labels">From 0.</param>
/// <param name="Score">Its integrated classification likelihood, up to a term that is the same for all partitions of the problem.</param>
/// <param name="Rule">Places other points.</param>
internal sealed record FoundPartition(int[] Labels, double Score, LinearRule Rule);
