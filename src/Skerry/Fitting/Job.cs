using Skerry.Preparing;

namespace Skerry.Fitting;

/// <summary>
/// All that decides a fit's result: the prepared table, how it was prepared, and the options with their defaults filled in.
/// </summary>
internal sealed record Job(Table Data, Preparation Preparation, FitOptions Options)
{
    public static Job Prepare(Table table, FitOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        if (table.SampleCount < 2)
        {
            throw SkerryException.Input($"The table has {Text.Count(table.SampleCount, "sample")}, and clustering needs at least two.");
        }

        Require.That(!(options.Clusters?.Min > table.SampleCount),
            $"--clusters {options.Clusters} asks for more clusters than the table's {Text.Count(table.SampleCount, "sample")}.");
        if (options.Truth is { } truth)
        {
            table.Annotation(truth);
        }

        (options, var reasons) = options.Choose(table, cancellation);
        var steps = options.Preparation with { Center = options.Preparation.Center ?? options.DefaultCenter };
        var (preparation, data) = Preparer.Fit(table, steps, options.TakesMixedColumns);
        data = new Table(data.Cells, data.SampleIds, data.Variables)
        {
            Annotations = data.Annotations,
            Notes = reasons.Count > 0 ? [.. table.Notes, .. reasons] : data.Notes,
            Warnings = data.Warnings,
        };
        return new Job(data, preparation, (options with { Preparation = steps }).WithDefaults(data));
    }
}
