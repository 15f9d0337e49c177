using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>Each variable's log2 fold change between each cluster and the other samples.</summary>
/// <param name="Values">A row for each cluster; NaN where either side has no value.</param>
/// <param name="Method">How they were found, in a sentence.</param>
internal sealed record FoldChanges(double[][] Values, string Method)
{
    /// <summary>
    /// From this many variables, values that are neither counts, intensities nor fractions are taken for an assay's logs.
    /// </summary>
    private const int FewestAssay = 50;

    /// <summary>
    /// This share of the table's mean is added to both sides of a ratio, so that a gene absent from one has a finite change.
    /// </summary>
    private const double PseudoShare = 0.01;

    public static FoldChanges Of(Study study, PreparationOptions steps, int[][] members)
    {
        var isAssay = study.Numeric.Length >= FewestAssay;
        var isLogged = !steps.Log2 && steps.Depth is null
            && (study.SampleMoments().Least.Min() < 0 || (isAssay && study.Kind == ValueKind.Other));
        var evensOut = isAssay && steps.Log2 && (steps.CenterSamples || steps.NormalizeSamples);
        var table = study.Normalized(isLogged ? AreaUnderCurve.StepsFor(study, steps) : steps with
        {
            Floor = Math.Max(steps.Floor ?? 0, 0),
            Depth = steps.Depth ?? (evensOut ? 1 : null),
            Shift = null,
            Log2 = false,
            CenterSamples = false,
            NormalizeSamples = false,
        });
        var groups = table.VariableMoments(members);
        var all = Moments.Pool(groups);
        var pseudo = isAssay ? PseudoShare * all.Mean.Select((mean, j) => table.Origin(j) + (table.Unit * mean)).Average() : 0;
        var values = new double[groups.Length][];
        study.Machine.Cpu.Pool.For(groups.Length, k =>
        {
            var own = groups[k];
            var row = values[k] = new double[all.Length];
            for (var j = 0; j < row.Length; j++)
            {
                var others = all.Count[j] - own.Count[j];
                var rest = ((all.Count[j] * all.Mean[j]) - (own.Count[j] * own.Mean[j])) / others;
                var start = table.Origin(j) + pseudo;
                var change = isLogged ? table.Unit * (own.Mean[j] - rest)
                    : Math.Log2((start + (table.Unit * own.Mean[j])) / (start + (table.Unit * rest)));
                row[j] = own.Count[j] > 0 && double.IsFinite(change) ? change : double.NaN;
            }
        });
        return new FoldChanges(values, isLogged
            ? "The cluster's mean less the mean of the other samples, since the values look like logs already."
            : "log2 of the cluster's mean over the mean of the other samples"
                + (steps.Depth is not null || evensOut ? ", at equal depth" : "")
                + (isAssay ? ", with 1% of the table's mean added to both." : "."));
    }
}
