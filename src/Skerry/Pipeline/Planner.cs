using Skerry.Fitting;
using Skerry.Preparing;
using Skerry.Results;

namespace Skerry.Pipeline;

/// <summary>Turns any options that a caller may give into a job.</summary>
internal static class Planner
{
    public static Job JobFor(Study study, FitOptions options, ResampledPartitions? pooled = null)
    {
        if (options is not ClusterOptions asked)
        {
            return Job.Prepare(study.Table, options, study: study);
        }

        // How the chains run is left out, as no choice depends on it: a lengthened or combined run is stored as an unbroken one is.
        var choices = asked with { Chains = 4, ChainId = 1, BurnIn = null, Sweeps = null, Thin = null };
        var job = ClusterPipeline.Plan(study, asked, study.Machine.Cancellation);
        return job with
        {
            Origin = new JobOrigin(study.Table, choices),
            ResultStages = [new StabilityStage(study, asked.Resamples, pooled), new MarkersStage(study), .. job.ResultStages],
        };
    }

    /// <summary>The job of a stored run, to go on with these options. Planning is repeated, for what it adds to the result.</summary>
    public static Job Again(Study study, ClusterOptions? asked, SamplerOptions options, ResampledPartitions? pooled)
    {
        if (asked is null)
        {
            return Job.Prepare(study.Table, options, study: study) with { Options = options };
        }

        // Runs of single numbers of clusters may have been combined into a range.
        var clusters = asked.Clusters is { IsSingle: true } ? options.Clusters : asked.Clusters;
        var job = JobFor(study, asked with { Clusters = clusters, Threads = options.Threads, Device = options.Device }, pooled);
        var isSame = job.Options.Model == options.Model && job.Options.Preparation == options.Preparation
            && job.Options.Clusters == options.Clusters
            && (job.Options as GaussianOptions)?.Factors == (options as GaussianOptions)?.Factors;
        if (isSame)
        {
            return job with { Options = options };
        }

        // Another device's rounding, or a later release's rules, chose otherwise. The chains belong to the stored choices, which stand.
        var held = asked with { Clusters = options.Clusters, Preparation = options.Preparation, Threads = options.Threads };
        var warned = new Table(study.Table)
        {
            Warnings = [.. study.Table.Warnings, "This run keeps the choices that it began with. A new run would choose otherwise here."],
        };
        return Job.Prepare(warned, options, study: study) with
        {
            Options = options,
            Origin = job.Origin,
            ResultStages = JobFor(study, held with { Device = options.Device }, pooled).ResultStages,
        };
    }
}
