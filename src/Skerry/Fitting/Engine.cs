using Skerry.Compute;
using Skerry.Preparing;
using Skerry.Results;

namespace Skerry.Fitting;

/// <summary>The path of every fit: open the machine, make the job, fit its model, then run the stages that follow it.</summary>
internal static class Engine
{
    /// <summary>Prepares a table and fits one model to it, in memory.</summary>
    public static ClusteringResult Fit(Table table, FitOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation) =>
        Open(table, options, study => Run(Job.Prepare(table, options, study: study), study.Machine, null, progress), cancellation);

    /// <summary>Opens the machine that the options ask for, for as long as the work on a table takes.</summary>
    public static T Open<T>(Table table, FitOptions options, Func<Study, T> work, CancellationToken cancellation)
    {
        Job.RequireUsable(table, options);
        return Machine.Run(options.Device, options.Threads, machine =>
        {
            machine.Cancellation = cancellation;
            return work(new Study(table, machine));
        });
    }

    public static ClusteringResult Run(Job job, Machine machine, IChainStore? chains, IProgress<FitProgress>? progress)
    {
        machine.Cancellation.ThrowIfCancellationRequested();
        machine.Stages.Begin("fit");
        ReturnGarbage(job);
        var context = new FitContext(job, machine, progress, machine.Cancellation) { Chains = chains };
        var result = ((IModelOptions)job.Options).Fit(context);
        ReturnGarbage(job);
        foreach (var stage in job.ResultStages)
        {
            machine.Stages.Begin("describe");
            result.Add(stage.Run(context, result));
        }

        if (context.View is { } view)
        {
            result.Excerpt = machine.Stages.Count("write", () => Excerpt.Of(view, result.Findings.Membership));
        }

        return result;
    }

    /// <summary>
    /// The collector judges how much garbage to tolerate by the size of the heap, which here is mostly the table. So on very many samples
    /// the arrays that one stage has done with would otherwise add to the peak of the next.
    /// </summary>
    private static void ReturnGarbage(Job job)
    {
        if (job.View is not null && job.Data.SampleCount >= 100_000)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
