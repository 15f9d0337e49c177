using Skerry.Compute;

namespace Skerry.Fitting;

/// <summary>The path of every fit: open the machine, fit the job's model, then run the stages that follow it.</summary>
internal static class Engine
{
    /// <summary>Prepares a table and fits one model to it, in memory.</summary>
    public static ClusteringResult Fit(Table table, FitOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation) =>
        Run(Job.Prepare(table, options), null, progress, cancellation);

    public static ClusteringResult Run(Job job, IChainStore? chains, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return Machine.Run(job.Options.Device, job.Options.Threads, machine =>
        {
            var context = new FitContext(job, machine, progress, cancellation) { Chains = chains };
            var result = ((IModelOptions)job.Options).Fit(context);
            foreach (var stage in job.ResultStages)
            {
                result.Add(stage.Run(context, result));
            }

            return result;
        });
    }
}
