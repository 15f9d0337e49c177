namespace Skerry.Results;

/// <summary>
/// Describes variables by their cluster means, for models that have no parameter of their own for a variable's importance.
/// </summary>
internal static class ClusterProfiles
{
    public const string ImportanceScale = "share of variance between clusters";

    /// <summary>
    /// Importance is R^2, the share of the variable's variance that lies between clusters.
    /// The clusters came from the same data, so this describes and does not test.
    /// </summary>
    public static VariableImportance[] Of(Table data, Membership membership)
    {
        var variables = data.VariableCount;
        var clusters = membership.Clusters;
        var moments = ColumnMoments.Of(data);
        var sums = new double[clusters * variables];
        var counts = new int[clusters * variables];
        for (var i = 0; i < data.SampleCount; i++)
        {
            var row = data.Row(i);
            for (int j = 0, at = membership.Labels[i] * variables; j < variables; j++, at++)
            {
                if (!double.IsNaN(row[j]))
                {
                    sums[at] += row[j] - moments.Mean[j];
                    counts[at]++;
                }
            }
        }

        return [.. data.Variables.Select((variable, j) =>
        {
            var shifts = Enumerable.Range(0, clusters)
                .Select(k => sums[(k * variables) + j] / Math.Max(counts[(k * variables) + j], 1)).ToArray();
            var n = moments.Count[j];
            var between = shifts.Select((shift, k) => counts[(k * variables) + j] * shift * shift).Sum();
            var share = clusters > 1 && moments.Variance[j] > 0 ? Math.Min(between / (moments.Variance[j] * (n - 1)), 1) : 0;
            return new VariableImportance(variable.Name, share, IsSelected(share, n, clusters, variables))
            {
                PerCluster = Array.ConvertAll(shifts, shift => moments.Mean[j] + shift),
            };
        })];
    }

    /// <summary>Whether the BIC's Bayes factor for separate means, given R^2, outweighs the number of variables tried.</summary>
    public static bool IsSelected(double share, double samples, int clusters, int variables)
    {
        var logBayesFactor = -0.5 * ((samples * Math.Log(1 - share)) + ((clusters - 1) * Math.Log(samples)));
        return logBayesFactor > Math.Log(variables);
    }

    /// <summary>Predicts missing cells from <see cref="Of"/>'s cluster means and the variance left within clusters.</summary>
    public static ImputedCell[] Impute(Table data, Membership membership, IReadOnlyList<VariableImportance> profiles)
    {
        var moments = ColumnMoments.Of(data);
        var cells = new List<ImputedCell>();
        for (var at = 0; at < data.Cells.Length; at++)
        {
            if (double.IsNaN(data.Cells[at]))
            {
                var (i, j) = Math.DivRem(at, data.VariableCount);
                var parts = profiles[j].PerCluster
                    .Select((mean, k) => (Weight: membership.Probabilities[(i * membership.Clusters) + k], Mean: mean)).ToList();
                var value = parts.Sum(part => part.Weight * part.Mean);
                var inflation = (moments.Count[j] + membership.Clusters) / Math.Max(moments.Count[j] - membership.Clusters, 1.0);
                var within = moments.Variance[j] * (1 - profiles[j].Importance) * inflation;
                var between = parts.Sum(part => part.Weight * Math.Pow(part.Mean - value, 2));
                cells.Add(new ImputedCell(i, j, value, Math.Sqrt(within + between)));
            }
        }

        return [.. cells];
    }
}
