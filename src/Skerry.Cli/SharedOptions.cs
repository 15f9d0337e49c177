namespace Skerry.Cli;

/// <summary>The groups of options that several commands have.</summary>
internal static class SharedOptions
{
    public const string ThreadsHelp = "Threads to use. Default: one for each core. The result does not depend on it.";
    public const string DeviceValues = "auto|cpu|cuda[:N]|opencl[:N]";
    public const string DeviceHelp = "Where the hot loops run. Default: auto, which takes a GPU only for a job big enough to gain.";
    public const string CheckpointHelp = "Seconds between checkpoints. Default: 10, or more if they are slow to write.";

    public static OptionSet<T> Search<T>(this OptionSet<T> options)
        where T : FitOptions => options
        .Text("--clusters", "K|A..B", "The number of clusters, or a range to choose it from.",
            (o, text) => o with { Clusters = ClusterRange.Parse(text) })
        .Text("--seed", "N", "The seed of the random numbers. Default: 1.",
            (o, text) => o with { Seed = OptionValues.Integer<long>(text, "--seed") });

    public static OptionSet<T> Machine<T>(this OptionSet<T> options)
        where T : FitOptions => options
        .Integer("--threads", ThreadsHelp, (o, n) => o with { Threads = n })
        .Text("--device", DeviceValues, DeviceHelp, (o, text) => o with { Device = Device.Parse(text) });

    public static OptionSet<T> Preparation<T>(this OptionSet<T> options)
        where T : FitOptions => options
        .Number("--rarefy", "First, thin each deeper sample's counts at random to a total of about X.",
            (o, x) => Prepare(o, p => p with { Rarefy = x }))
        .Number("--floor", "Raise smaller values to X.", (o, x) => Prepare(o, p => p with { Floor = x }))
        .Number("--ceiling", "Lower larger values to X.", (o, x) => Prepare(o, p => p with { Ceiling = x }))
        .Number("--depth", "Scale each sample to have mean X, for counts.", (o, x) => Prepare(o, p => p with { Depth = x }))
        .Number("--shift", "Add X to every value, before the log.", (o, x) => Prepare(o, p => p with { Shift = x }))
        .Flag("--log2", "Take logs to base 2.", o => Prepare(o, p => p with { Log2 = true }))
        .Flag("--center-samples", "Give each sample mean 0.", o => Prepare(o, p => p with { CenterSamples = true }))
        .Flag("--normalize-samples", "Give each sample mean 0 and standard deviation 1.",
            o => Prepare(o, p => p with { NormalizeSamples = true }))
        .Text("--batch", "COLUMN_OR_FILE", "Known batches to remove: each is moved to the table's mean of every variable.",
            (o, text) => Prepare(o, p => p with { Batch = text }))
        .Integer("--top-variables", "Keep the N variables of largest variance.", (o, n) => Prepare(o, p => p with { TopVariables = n }))
        .Choice<Centering>("--center", "What to subtract from each variable.", (o, center) => Prepare(o, p => p with { Center = center }))
        .Flag("--scale", "Give each variable standard deviation 1.", o => Prepare(o, p => p with { Scale = true }))
        .Number("--cap-length", "Last, shrink samples to a root mean square of at most X.",
            (o, x) => Prepare(o, p => p with { CapLength = x }))
        .Flag("--single-precision", "Prepare the table, and take any components, in single precision on the device, as for large tables.",
            o => Prepare(o, p => p with { SinglePrecision = true }));

    public static OptionSet<T> Sampling<T>(this OptionSet<T> options)
        where T : SamplerOptions => options
        .Integer("--chains", "Chains to run. Default: 4.", (o, n) => o with { Chains = n })
        .Integer("--chain-id", "The first chain's number, for chains run apart. Default: 1.", (o, n) => o with { ChainId = n })
        .Integer("--burn-in", "Sweeps to throw away. Default: by the size of the table.", (o, n) => o with { BurnIn = n })
        .Integer("--sweeps", "Sweeps after burn-in. Default: by the size of the table.", (o, n) => o with { Sweeps = n })
        .Number("--precision", "Stop before --sweeps once each chain's Monte Carlo error is this share of a posterior standard deviation. "
            + "Default: 0.1 or 0.2 on large tables.", (o, x) => o with { Precision = x })
        .Integer("--thin", "Keep every Nth sweep. Default: all, up to 1,000 to 5,000 draws a chain.", (o, n) => o with { Thin = n })
        .Integer("--temperatures", "Rungs of the tempering ladder; 1 for none.", (o, n) => o with { Temperatures = n })
        .Number("--checkpoint-every", CheckpointHelp, (o, x) => o with { CheckpointInterval = Seconds(x) });

    public static OptionSet<ResumeOptions> Continuation(this OptionSet<ResumeOptions> options) => options
        .Integer("--sweeps", "Sweeps after burn-in to reach in all. Default: as the run was started.", (o, n) => o with { Sweeps = n })
        .Integer("--threads", ThreadsHelp, (o, n) => o with { Threads = n })
        .Text("--device", DeviceValues, DeviceHelp, (o, text) => o with { Device = Device.Parse(text) })
        .Number("--checkpoint-every", CheckpointHelp, (o, x) => o with { CheckpointInterval = Seconds(x) });

    private static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(Math.Clamp(seconds, -1e9, 1e9));

    private static T Prepare<T>(T options, Func<PreparationOptions, PreparationOptions> change)
        where T : FitOptions => options with { Preparation = change(options.Preparation) };
}
