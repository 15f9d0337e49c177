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

    /// <summary>The job of a stored run, to go on with these options. Planning is repeated, and must choose as it did before.</summary>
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
            && job.Options.Clusters == options.Clusters && (job.Options as GaussianOptions)?.Factors == (options as GaussianOptions)?.Factors;
        return isSame ? job with { Options = options } : throw SkerryException.Input(
            "On this device or release the table leads to other choices than this run made, so its chains cannot go on here. "
            + "Resume it where it began, or start it again with --force.");
    }
}
