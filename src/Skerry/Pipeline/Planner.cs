using Skerry.Fitting;

namespace Skerry.Pipeline;

/// <summary>Turns any options that a caller may give into a job.</summary>
internal static class Planner
{
    public static Job JobFor(Table table, FitOptions options, CancellationToken cancellation) =>
        options is ClusterOptions asked ? ClusterPipeline.Plan(table, asked, cancellation) : Job.Prepare(table, options);
}
