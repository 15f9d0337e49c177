using Skerry.Preparing;

namespace Skerry.Results;

/// <summary>
/// Describes variables by their cluster means, for models that have no parameter of their own for a variable's importance.
/// </summary>
internal sealed class ClusterProfiles
{
    public const string ImportanceScale = "share of variance between clusters";

    private readonly Table data;
    private readonly Membership membership;
    private readonly ColumnMoments moments;
    private readonly int[]? knownCells;

    /// <summary>The counts of known cells, and how far their means lie from the variable's, have a row for each cluster.</summary>
    private ClusterProfiles(Table data, Membership membership, ColumnMoments moments, int[][] counts, double[][] shifts, int[]? knownCells)
    {
        this.data = data;
        this.membership = membership;
        this.moments = moments;
        this.knownCells = knownCells;
        Variables = [.. data.Variables.Select((variable, j) =>
        {
            var n = moments.Count[j];
            var between = shifts.Select((shift, k) => counts[k][j] * shift[j] * shift[j]).Sum();
            var share = shifts.Length > 1 && moments.Variance[j] > 0 ? Math.Min(between / (moments.Variance[j] * (n - 1)), 1) : 0;
            return new VariableImportance(variable.Name, share, IsSelected(share, n, shifts.Length, data.VariableCount))
            {
                PerCluster = Array.ConvertAll(shifts, shift => moments.Mean[j] + shift[j]),
            };
        })];
    }

    /// <summary>
    /// Importance is R^2, the share of the variable's variance that lies between clusters.
    /// The clusters came from the same data, so this describes and does not test.
    /// </summary>
    public VariableImportance[] Variables { get; }

    public static ClusterProfiles Of(Table data, Membership membership)
    {
        var moments = ColumnMoments.Of(data);
        double[][] shifts = [.. Enumerable.Range(0, membership.Clusters).Select(_ => new double[data.VariableCount])];
        var counts = Array.ConvertAll(shifts, row => new int[row.Length]);
        for (var i = 0; i < data.SampleCount; i++)
        {
            var row = data.Row(i);
            var label = membership.Labels[i];
            for (var j = 0; j < row.Length; j++)
            {
                if (!double.IsNaN(row[j]))
                {
                    shifts[label][j] += row[j] - moments.Mean[j];
                    counts[label][j]++;
                }
            }
        }

        double[][] means = [.. shifts.Zip(counts, (sums, known) => sums.Zip(known, (sum, count) => sum / Math.Max(count, 1)).ToArray())];
        return new ClusterProfiles(data, membership, moments, counts, means, knownCells: null);
    }

    /// <summary>The same from one pass of the kernels over a view.</summary>
    public static ClusterProfiles Of(PreparedView view, Table data, Membership membership)
    {
        var groups = view.GroupMoments(Indexes.ByLabel(membership.Labels, membership.Clusters));
        var all = Moments.Pool(groups);
        var unit = view.Recipe.Unit;
        var moments = new ColumnMoments(
            all.Count,
            [.. all.Mean.Zip(view.Offsets, (mean, offset) => (unit * mean) + offset)],
            Array.ConvertAll(all.Variance, variance => unit * unit * variance));
        var shifts = Array.ConvertAll(groups, group =>
            group.Mean.Select((mean, j) => group.Count[j] == 0 ? 0 : unit * (mean - all.Mean[j])).ToArray());
        return new ClusterProfiles(data, membership, moments, Array.ConvertAll(groups, group => group.Count), shifts, view.KnownCells);
    }

    /// <summary>Whether the BIC's Bayes factor for separate means, given R^2, outweighs the number of variables tried.</summary>
    public static bool IsSelected(double share, double samples, int clusters, int variables)
    {
        var logBayesFactor = -0.5 * ((samples * Math.Log(1 - share)) + ((clusters - 1) * Math.Log(samples)));
        return logBayesFactor > Math.Log(variables);
    }

    /// <summary>Predicts missing cells from the cluster means and the variance left within clusters.</summary>
    public ImputedCell[] Impute()
    {
        List<ImputedCell> cells = [];
        for (var i = 0; i < data.SampleCount; i++)
        {
            var row = knownCells?[i] == data.VariableCount ? [] : data.Row(i);
            for (var j = 0; j < row.Length; j++)
            {
                if (double.IsNaN(row[j]))
                {
                    cells.Add(Impute(i, j));
                }
            }
        }

        return [.. cells];
    }

    private ImputedCell Impute(int i, int j)
    {
        var parts = Variables[j].PerCluster
            .Select((mean, k) => (Weight: membership.Probabilities[(i * membership.Clusters) + k], Mean: mean)).ToList();
        var value = parts.Sum(part => part.Weight * part.Mean);
        var inflation = (moments.Count[j] + membership.Clusters) / Math.Max(moments.Count[j] - membership.Clusters, 1.0);
        var within = moments.Variance[j] * (1 - Variables[j].Importance) * inflation;
        var between = parts.Sum(part => part.Weight * Math.Pow(part.Mean - value, 2));
        return new ImputedCell(i, j, value, Math.Sqrt(within + between));
    }
}
