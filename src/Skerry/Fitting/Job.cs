using Skerry.Compute;
using Skerry.Preparing;

namespace Skerry.Fitting;

/// <summary>
/// All that decides a fit's result: the prepared table, how it was prepared, and a model's options with their defaults filled in.
/// </summary>
internal sealed record Job(Table Data, Preparation Preparation, FitOptions Options)
{
    /// <summary>What follows the model's fit, in order.</summary>
    public IReadOnlyList<IResultStage> ResultStages { get; init; } = [];

    /// <summary>The study behind <see cref="Data"/>, for a model that takes components of it on the engine; otherwise null.</summary>
    public PreparedView? View { get; init; }

    /// <summary>What a stopped run makes this job again from; null if the prepared table is enough.</summary>
    public JobOrigin? Origin { get; init; }

    /// <param name="table">As read.</param>
    /// <param name="options">A model's.</param>
    /// <param name="reasons">Why these options were chosen, if not by the caller. They replace the preparation's notes.</param>
    /// <param name="study">The table on an open machine. Without it, one is opened if the preparation needs it.</param>
    public static Job Prepare(Table table, FitOptions options, IReadOnlyList<string>? reasons = null, Study? study = null)
    {
        RequireUsable(table, options);
        var steps = options.Preparation with { Center = options.Preparation.Center ?? options.DefaultCenter };
        Require.That(steps.Batch is null || !options.TakesMixedColumns,
            "--batch removes a shift from measurements, and cannot do that for a table of mixed columns.");
        PreparedView? view = null;
        if (!options.TakesMixedColumns && (steps.SinglePrecision || steps.Batch is not null || table.Store is not DoubleCells))
        {
            view = study?.View(steps)
                ?? Machine.Run(options.Device, options.Threads, machine => Whole(new Study(table, machine).View(steps)));
        }

        var (preparation, data) = view is null
            ? Preparer.Fit(table, steps, options.TakesMixedColumns) : (view.Preparation, view.DataFor(table));
        var staysOnEngine = view is not null && study is not null && options.TakesComponents;
        if (options.TakesComponents && steps.Batch is null)
        {
            preparation = preparation with { Profile = StudyProfile.Of(table, steps) };
        }

        data = new Table(
            staysOnEngine ? data.Store : new DoubleCells(data.Cells, data.SampleCount, data.VariableCount), data.SampleIds, data.Variables)
        {
            Annotations = data.Annotations,
            Notes = reasons is null ? data.Notes : [.. table.Notes, .. reasons],
            Warnings = data.Warnings,
        };
        return new Job(data, preparation, (options with { Preparation = steps }).WithDefaults(data))
        {
            View = staysOnEngine ? view : null,
            Origin = staysOnEngine ? new JobOrigin(table, Asked: null) : null,
        };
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

    /// <summary>Makes the passes that describing a view takes, while its machine is still open.</summary>
    private static PreparedView Whole(PreparedView view)
    {
        _ = view.Data;
        return view;
    }
}

/// <summary>What a job was made from.</summary>
/// <param name="Table">As read.</param>
/// <param name="Asked">What <c>skerry cluster</c> was asked, if it chose the job's options.</param>
internal sealed record JobOrigin(Table Table, ClusterOptions? Asked);
