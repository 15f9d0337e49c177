namespace Skerry;

/// <summary>What may change when a run is continued or runs are combined.</summary>
public sealed record ResumeOptions
{
    /// <summary>The sweeps after burn-in to reach in all; by default those that the run was started with.</summary>
    public int? Sweeps { get; init; }

    /// <summary>How many threads to use; by default one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>Where the hot loops run. It need not be where they ran before.</summary>
    public Device Device { get; init; }

    /// <summary>The time between checkpoints.</summary>
    public TimeSpan? CheckpointInterval { get; init; }

    internal SamplerOptions ApplyTo(SamplerOptions options)
    {
        // A run with a precision may have stopped short of its sweeps; its chains know how far they came.
        Require.That(options.Precision is not null || !(Sweeps < options.Sweeps),
            $"--sweeps counts all sweeps after burn-in, so it cannot be below this run's {options.Sweeps}.");
        options = options with
        {
            Sweeps = Sweeps ?? options.Sweeps,
            Precision = Sweeps is null ? options.Precision : null,
            Threads = Threads,
            Device = Device,
            CheckpointInterval = CheckpointInterval,
        };
        options.Validate();
        return options;
    }
}
