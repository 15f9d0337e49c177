namespace Skerry.Models.Bclust;

/// <summary>Predicts missing cells from the reported clusters.</summary>
internal static class Imputation
{
    /// <param name="table">The prepared table.</param>
    /// <param name="data">Its individuals.</param>
    /// <param name="labels">Their clusters.</param>
    /// <param name="model">The model.</param>
    /// <param name="sums">The clusters' statistics.</param>
    /// <param name="variables">The Bayes factors.</param>
    public static List<ImputedCell> Of(
        Table table, Individuals data, int[] labels, SpikeAndSlab model, ClusterSums sums, VariableImportance[] variables)
    {
        var cells = new List<ImputedCell>();
        for (var row = 0; row < table.SampleCount && data.HasGaps; row++)
        {
            var values = table.Row(row);
            var t = data.Owners[row];
            for (var v = 0; v < values.Length; v++)
            {
                if (double.IsNaN(values[v]))
                {
                    var chance = Update(model.Q, variables[v].Importance) * Update(model.P, variables[v].PerCluster[labels[t]]);
                    var (mean, variance) = model.Effect(sums.Sums[labels[t]][v], sums.Weight(labels[t], v));
                    var own = data.Means(t)[v];
                    var (value, spread) =
                        Predict(model, chance * mean, chance * (variance + ((1 - chance) * mean * mean)), data.Observed(t, v, own), own);
                    cells.Add(new ImputedCell(row, v, value, Math.Sqrt(spread)));
                }
            }
        }

        return cells;
    }

    /// <summary>A prior chance after a log Bayes factor.</summary>
    private static double Update(double prior, double logBayesFactor) => 1 / (1 + Math.Exp(Math.Log((1 - prior) / prior) - logBayesFactor));

    /// <summary>One more replicate: the cluster's level, drawn towards the individual's other replicates as far as eta allows.</summary>
    private static (double Mean, double Variance) Predict(
        SpikeAndSlab model, double effect, double effectVariance, int observed, double own)
    {
        var level = model.Mean + effect;
        var shrinkage = model.IndividualVariance * model.Weight(observed);
        return (observed == 0 ? level : level + (shrinkage * (own - level)),
            ((1 - shrinkage) * (((1 - shrinkage) * effectVariance) + model.IndividualVariance)) + model.ReplicateVariance);
    }
}
