namespace Skerry.Report;

/// <summary>The variables that a heat map shows, and how they were chosen, for its caption.</summary>
internal sealed record HeatMapRows(int[] Variables, string How)
{
    public static HeatMapRows Of(RunView run, int[] samples, int most) =>
        run.IsGradient ? new(AlongGradient(run, samples, most), "those that differ most between the thirds of the gradient")
        : run.Markers.Length > 0 ? new(BestMarkers(run, most), "each cluster's best markers among those that were fitted")
        : new(run.Top(most), run.HowRanked);

    /// <summary>A variable's standardised mean in each third of the samples, which are in their order along the gradient.</summary>
    public static double[] Thirds(Feature feature) =>
        [.. Order.UpTo(feature.Values.Length).GroupBy(slot => 3 * slot / feature.Values.Length)
            .Select(third => third.Average(feature.Standardized))];

    private static int[] AlongGradient(RunView run, int[] samples, int most)
    {
        var changes = Array.ConvertAll(Order.UpTo(run.Data.VariableCount), variable =>
            Thirds(Feature.Of(run, variable, samples, mostLevels: 1)[0]).Sum(mean => mean * mean));
        return Order.Largest(changes, most);
    }

    /// <summary>The clusters take turns, so that a small one has as many rows as a large one.</summary>
    private static int[] BestMarkers(RunView run, int most)
    {
        var fitted = Order.UpTo(run.Data.VariableCount).ToLookup(run.Name);
        var inTurns = run.Markers.SelectMany(markers => markers.SelectMany(marker => fitted[marker.Variable].Take(1)).Index())
            .OrderBy(turn => turn.Index).Select(turn => turn.Item);
        return [.. inTurns.Concat(run.Ranked).Distinct().Take(most)];
    }
}
