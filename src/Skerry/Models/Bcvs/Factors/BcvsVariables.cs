using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Statistics;
using Skerry.Results;

namespace Skerry.Models.Bcvs;

/// <summary>Brings what was found on the factors back to the variables: their importance, and their missing cells.</summary>
internal sealed class BcvsVariables
{
    private readonly Table data;
    private readonly FactorTable table;

    /// <summary>The factors at mean 0 and variance 1.</summary>
    private readonly double[][] standard;

    /// <summary>For each factor, the sum over samples of its standardised value times each centred variable.</summary>
    private readonly double[][] products;

    /// <summary>For each variable: its centred sum of squares, that of its residuals from the components, and its observed cells.</summary>
    private readonly double[] squares, residualSquares, counts;

    public BcvsVariables(Table data, FactorTable table)
    {
        this.data = data;
        this.table = table;
        var variables = data.VariableCount;
        var loadings = table.Map.Projection.Loadings;
        standard = Array.ConvertAll(table.Columns, column =>
            ArrayStatistics.MeanStandardDeviation(column) is var (mean, deviation)
                ? Array.ConvertAll(column, value => (value - mean) / deviation) : []);
        products = Array.ConvertAll(standard, _ => new double[variables]);
        squares = new double[variables];
        residualSquares = new double[variables];
        counts = new double[variables];
        var farthest = 0.0;
        foreach (var i in table.Observed)
        {
            var (scores, centred) = table.Map.Project(data.Row(i));
            farthest = Math.Max(farthest, table.Map.OffFactors(scores, centred));
            TensorPrimitives.MultiplyAdd<double>(centred, centred, squares, squares);
            for (var f = 0; f < table.Count; f++)
            {
                TensorPrimitives.MultiplyAdd(centred, standard[f][i], products[f], products[f]);
            }

            for (var c = 0; c < loadings.Length; c++)
            {
                TensorPrimitives.MultiplyAdd(loadings[c], -scores[c], centred, centred);
            }

            AddResiduals(data.Row(i), centred);
        }

        // The components were fitted to these samples, and leave less of them than of new ones: nothing, if they are as many.
        FarthestOffFactors = (3 * farthest) + (2 * squares.Sum() / table.Observed.Length * loadings.Length / table.Observed.Length);
    }

    /// <summary>The squared length off the factors beyond which a new sample is unlike any here.</summary>
    public double FarthestOffFactors { get; }

    /// <summary>
    /// A variable's cluster means are rebuilt from the factors' through its loadings, each factor weighted by its inclusion, and its
    /// importance is the share of its variance that they explain. It is selected by <see cref="ClusterProfiles.IsSelected"/>.
    /// Where the variables are themselves the factors, importance is the probability of inclusion.
    /// </summary>
    public VariableImportance[] Importances(Membership membership, FactorSummary[] factors)
    {
        var samples = data.SampleCount;
        var between = new double[data.VariableCount];
        var sizes = membership.Sizes();
        for (var k = 0; k < membership.Clusters; k++)
        {
            var rebuilt = new double[data.VariableCount];
            for (var f = 0; f < table.Count; f++)
            {
                var mean = standard[f].Where((_, i) => membership.Labels[i] == k).Average();
                TensorPrimitives.MultiplyAdd(
                    products[f], Math.Sqrt(sizes[k]) * factors[f].Inclusion * mean / (samples - 1), rebuilt, rebuilt);
            }

            TensorPrimitives.MultiplyAdd<double>(rebuilt, rebuilt, between, between);
        }

        var hasClusters = membership.Clusters > 1;
        return [.. ClusterProfiles.Of(data, membership).Variables.Select((profile, j) =>
        {
            var share = hasClusters && squares[j] > 0 ? Math.Min(1, between[j] / squares[j]) : 0;
            var (importance, selected) = table.Map.Units is null
                ? (share, ClusterProfiles.IsSelected(share, counts[j], membership.Clusters, data.VariableCount))
                : (hasClusters ? factors[j].Inclusion : 0, factors[j].Inclusion > 0.5);
            return profile with { Importance = importance, Selected = hasClusters && selected };
        })];
    }

    /// <summary>
    /// A missing cell's expectation given the sample's other cells, with its variance off the factors and through their scores.
    /// </summary>
    public List<ImputedCell> Imputed()
    {
        var map = table.Map;
        var projection = table.Map.Projection;
        var cells = new List<ImputedCell>();
        var typicalTotal = table.Observed.Average(i => projection.Total(data.Row(i)));
        for (var i = 0; i < data.SampleCount; i++)
        {
            var row = data.Row(i);
            if (!row.Contains(double.NaN))
            {
                continue;
            }

            var uncertainty = map.ScoreUncertainty(row);
            var total = row.ContainsAnyExcept(double.NaN) ? projection.Total(row) : typicalTotal;
            for (var j = 0; j < row.Length; j++)
            {
                if (double.IsNaN(row[j]))
                {
                    var variable = j;
                    var unit = map.Units?[j] ?? 1;
                    var weights =
                        DenseVector.Create(projection.Signal.Length, c => projection.Loadings[c][variable] * projection.Signal[c]);
                    var variance = OffFactorVariance(j) + (weights * uncertainty * weights);
                    var spread = Math.Sqrt(variance) * (projection.Profiles ? total * Math.Sqrt(projection.Centres[j]) : unit);
                    cells.Add(new ImputedCell(i, j, unit * projection.Reconstruct(j, table.ScoresOf(i), total), spread));
                }
            }
        }

        return cells;
    }

    /// <summary>
    /// A variable's residuals understate the error of a prediction twice over: each cell helped to fit its sample's scores, by the
    /// variable's leverage, and to fit the variable's mean and loadings.
    /// </summary>
    private double OffFactorVariance(int variable)
    {
        var projection = table.Map.Projection;
        var leverage = 0.0;
        var fitted = table.Map.Variances.Length + 1;
        for (var c = 0; c < projection.Signal.Length; c++)
        {
            leverage += projection.Signal[c] * projection.Loadings[c][variable] * projection.Loadings[c][variable];
        }

        var variance = residualSquares[variable] / Math.Max(1, counts[variable] - fitted) / Math.Max(0.1, 1 - leverage);
        return Math.Max(variance, 1e-3 * table.Map.Remainder) * (1 + leverage) * (1 + (fitted / Math.Max(1, counts[variable])));
    }

    private void AddResiduals(ReadOnlySpan<double> row, double[] residuals)
    {
        for (var j = 0; j < row.Length; j++)
        {
            if (!double.IsNaN(row[j]))
            {
                residualSquares[j] += residuals[j] * residuals[j];
                counts[j]++;
            }
        }
    }
}
