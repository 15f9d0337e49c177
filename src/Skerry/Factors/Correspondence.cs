using Skerry.Compute;

namespace Skerry.Factors;

/// <summary>
/// Correspondence analysis: the principal coordinates of the samples' profiles under the chi-square metric, each sample weighted by its
/// total. The variances are the principal inertias.
/// </summary>
internal static class Correspondence
{
    public static Reduction Of(Table data, int factors, Machine machine)
    {
        if (Array.FindIndex(data.Cells, cell => cell < 0) is >= 0 and var at)
        {
            var sample = data.SampleIds[at / data.VariableCount];
            var variable = data.Variables[at % data.VariableCount].Name;
            throw SkerryException.Input(Text.Invariant($"Sample {sample}, variable {variable} is {data.Cells[at]}, and ")
                + "correspondence analysis needs values of 0 or more. Use --reduce pca, or raise the values with --floor 0.");
        }

        var means = ColumnMoments.Of(data).Mean;
        var meanTotal = means.Sum();
        double[] masses = [.. means.Select(mean => mean > 0 ? mean / meanTotal : 0)];
        var profiles = new Projection(masses, [], [], Profiles: true);
        double[] totals = [.. Enumerable.Range(0, data.SampleCount).Select(i => profiles.Total(data.Row(i)))];
        var grandTotal = totals.Sum();
        var residuals = new Residuals(
            data,
            masses,
            Scales: [.. masses.Select(mass => mass > 0 ? 1 / Math.Sqrt(mass) : 0)],
            Totals: [.. totals.Select(total => total > 0 ? total : 1)],
            Weights: [.. totals.Select(total => total > 0 ? Math.Sqrt(total / grandTotal) : 0)]);
        return Reduction.Of(residuals, factors, profiles: true, machine);
    }
}
