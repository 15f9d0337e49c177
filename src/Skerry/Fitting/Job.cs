using Skerry.Preparing;

namespace Skerry.Fitting;

/// <summary>
/// All that decides a fit's result: the prepared table, how it was prepared, and a model's options with their defaults filled in.
/// </summary>
internal sealed record Job(Table Data, Preparation Preparation, FitOptions Options)
{
    /// <summary>What follows the model's fit, in order.</summary>
    public IReadOnlyList<IResultStage> ResultStages { get; init; } = [];

    /// <param name="table">As read.</param>
    /// <param name="options">A model's.</param>
    /// <param name="reasons">Why these options were chosen, if not by the caller. They replace the preparation's notes.</param>
    public static Job Prepare(Table table, FitOptions options, IReadOnlyList<string>? reasons = null)
    {
        RequireUsable(table, options);
        var steps = options.Preparation with { Center = options.Preparation.Center ?? options.DefaultCenter };
        var (preparation, data) = Preparer.Fit(table, steps, options.TakesMixedColumns);
        data = new Table(data.Cells, data.SampleIds, data.Variables)
        {
            Annotations = data.Annotations,
            Notes = reasons is null ? data.Notes : [.. table.Notes, .. reasons],
            Warnings = data.Warnings,
        };
        return new Job(data, preparation, (options with { Preparation = steps }).WithDefaults(data));
    }

    /// <summary>Refuses options and tables that no model could fit, before any time is spent.</summary>
    public static void RequireUsable(Table table, FitOptions options)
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
    }
}
