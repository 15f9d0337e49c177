using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using Skerry.Posterior;
using Skerry.Results;

namespace Skerry.Models.BClass;

/// <summary>What the relabelled draws say of the clusters, the variables and the missing cells.</summary>
internal sealed class BClassSummary
{
    /// <summary>The samples from which importances and the limit of misfit are estimated.</summary>
    private const int MostSamples = 4000;

    private readonly Table table;
    private readonly BClassDesign design;
    private readonly PosteriorSummary posterior;

    /// <summary>Where each column's moments start among a group's, and then their end.</summary>
    private readonly int[] starts;

    /// <param name="table">The prepared table.</param>
    /// <param name="sampler">What made the draws.</param>
    /// <param name="posterior">The answer.</param>
    /// <param name="predicting">The draws that predict the missing cells.</param>
    public BClassSummary(Table table, BClassSampler sampler, PosteriorSummary posterior, IReadOnlyList<Draw> predicting)
    {
        this.table = table;
        design = sampler.Design;
        this.posterior = posterior;
        starts = new int[table.VariableCount + 1];
        for (var v = 0; v < table.VariableCount; v++)
        {
            starts[v + 1] = starts[v] + Families[v].MomentCount;
        }

        var membership = posterior.Membership;
        var samples = Spread.Of([.. Enumerable.Range(0, table.SampleCount)], MostSamples);
        var weights = Array.ConvertAll(membership.Sizes(), size => (double)size / table.SampleCount);
        var predictor = new BClassPredictor(weights, Laws = ClusterLaws(), BClassPredictor.NominalMisfit);

        // Real columns have heavier tails than their families, so the limit is raised to pass 99% of the fitted samples.
        var usual = samples.Select(i => predictor.Misfit(table.Row(i))).QuantileCustom(0.99, QuantileDefinition.R1);
        var variables = Enumerable.Range(0, table.VariableCount).Select(v => Importance(v, samples, weights)).ToArray();
        Findings = new Findings(membership, variables, predictor with { LargestMisfit = Math.Max(usual, predictor.LargestMisfit) })
        {
            ImportanceScale = "bits of information about the cluster",
            PerClusterName = "bits",
            Imputed = Impute(predicting),
        };
    }

    public IReadOnlyList<ColumnFamily> Families => design.Families;

    /// <summary>By cluster, then column.</summary>
    public ColumnLaw[][] Laws { get; }

    public Findings Findings { get; }

    /// <summary>
    /// Pools the groups of the draws by size. A group that is not reported counts for the cluster of most of its samples.
    /// </summary>
    private ColumnLaw[][] ClusterLaws()
    {
        var labels = posterior.Membership.Labels;
        var clusters = posterior.Membership.Clusters;
        var sums = Enumerable.Range(0, clusters).Select(_ => new double[starts[^1]]).ToArray();
        var totals = new double[clusters];
        foreach (var draw in Spread.Of(posterior.Conditional, DrawsFor(table.SampleCount + (20.0 * clusters * starts[^1]))))
        {
            var cross = Contingency.Of(labels, draw.Labels);
            foreach (var (j, moments) in GroupMoments(draw).Index().Where(group => group.Item is not null))
            {
                var overlaps = Enumerable.Range(0, clusters).Select(k => cross.Count(k, j)).ToArray();
                var owner = j < clusters ? j : Array.IndexOf(overlaps, overlaps.Max());
                for (var k = 0; k < clusters; k++)
                {
                    // The trace of weight describes a cluster that owns no group in any draw by the groups that its samples are in.
                    var weight = k == owner ? overlaps.Sum() : 1e-30 * overlaps[k];
                    TensorPrimitives.MultiplyAdd(moments, weight, sums[k], sums[k]);
                    totals[k] += weight;
                }
            }
        }

        return [.. sums.Select((sum, k) =>
        {
            TensorPrimitives.Divide(sum, totals[k], sum);
            return Families.Select((family, v) => family.Law(sum.AsSpan(starts[v]..starts[v + 1]))).ToArray();
        })];
    }

    /// <summary>A missing cell's law is that of its sample's group, averaged over all draws whatever their number of groups.</summary>
    private ImputedCell[] Impute(IReadOnlyList<Draw> predicting)
    {
        var cells = new List<(int Sample, int Variable, double[] Sum)>();
        for (var at = 0; at < table.Cells.Length; at++)
        {
            if (double.IsNaN(table.Cells[at]))
            {
                var (sample, variable) = Math.DivRem(at, table.VariableCount);
                cells.Add((sample, variable, new double[Families[variable].MomentCount]));
            }
        }

        var cost = table.SampleCount + cells.Sum(cell => 2.0 + cell.Sum.Length) + (20.0 * posterior.Membership.Clusters * starts[^1]);
        var draws = Spread.Of(predicting, cells.Count == 0 ? 0 : DrawsFor(cost));
        foreach (var draw in draws)
        {
            var moments = GroupMoments(draw);
            foreach (var (sample, variable, sum) in cells)
            {
                var own = moments[draw.Labels[sample]].AsSpan(starts[variable], sum.Length);
                for (var m = 0; m < sum.Length; m++)
                {
                    sum[m] += own[m] / draws.Length;
                }
            }
        }

        return [.. cells.Select(cell => Families[cell.Variable].Law(cell.Sum).Guess(cell.Sample, cell.Variable))];
    }

    /// <summary>The moments of all columns in each relabelled group of a draw; null for an empty group.</summary>
    private double[]?[] GroupMoments(Draw draw)
    {
        var groups = new double[]?[draw.SampledLabel.Length];
        var coefficients = new double[design.Width];
        for (var j = 0; j < groups.Length; j++)
        {
            if (draw.Labels.AsSpan().Contains((byte)j))
            {
                var moments = groups[j] = new double[starts[^1]];
                var stored = draw.Extra.AsSpan(draw.SampledLabel[j] * design.Width, design.Width);
                TensorPrimitives.ConvertTruncating<float, double>(stored, coefficients);
                for (int v = 0, next = 0; v < Families.Count; next += Families[v++].Width)
                {
                    Families[v].Moments(coefficients.AsSpan(next), moments.AsSpan(starts[v]));
                }
            }
        }

        return groups;
    }

    /// <summary>
    /// The mutual information of a variable and the cluster: the mean of log2 f_k(x) / f(x) over the samples and their clusters. A variable
    /// is selected where the BIC's Bayes factor for separate parameters outweighs the number of variables tried.
    /// </summary>
    private VariableImportance Importance(int v, int[] samples, double[] weights)
    {
        var clusters = weights.Length;
        var probabilities = posterior.Membership.Probabilities;
        var gains = new double[clusters];
        var sizes = new double[clusters];
        var logs = new double[clusters];
        foreach (var i in samples.Where(i => !double.IsNaN(table[i, v])))
        {
            for (var k = 0; k < clusters; k++)
            {
                logs[k] = Laws[k][v].LogDensity(table[i, v]);
            }

            var largest = logs.Max();
            var total = 0.0;
            for (var k = 0; k < clusters; k++)
            {
                total += weights[k] * Math.Exp(logs[k] - largest);
            }

            for (var (k, logTotal) = (0, Math.Log(total)); k < clusters; k++)
            {
                gains[k] += probabilities[(i * clusters) + k] * (logs[k] - largest - logTotal);
                sizes[k] += probabilities[(i * clusters) + k];
            }
        }

        var information = Math.Max(gains.Sum(), 0) / Math.Max(sizes.Sum(), 1);
        var observed = Math.Max(sizes.Sum() * table.SampleCount / samples.Length, 1);
        var logBayesFactor = (observed * information) - (0.5 * (clusters - 1) * Families[v].FreeParameters * Math.Log(observed));
        return new VariableImportance(
            table.Variables[v].Name, information / Math.Log(2), clusters > 1 && logBayesFactor > Math.Log(table.VariableCount))
        {
            PerCluster = [.. gains.Zip(sizes, (gain, size) => gain > 0 ? gain / size / Math.Log(2) : 0)],
        };
    }

    private static int DrawsFor(double costOfOne) => (int)Math.Clamp(1e8 / costOfOne, 100, 4000);
}
