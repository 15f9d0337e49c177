using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Fitting;

/// <summary>The path of every fit: prepare the table, open the machine, run the model.</summary>
internal static class Engine
{
    public static ClusteringResult Fit(Table table, FitOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation) =>
        Run(Job.Prepare(table, options, cancellation), null, progress, cancellation);

    public static ClusteringResult Run(Job job, IChainStore? chains, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return On(job.Options.Device, job.Options.Threads,
            machine => job.Options.Fit(new FitContext(job, machine, progress, cancellation) { Chains = chains }));
    }

    /// <summary>Runs work on a machine, and turns a back end's refusal into the public kind of failure.</summary>
    public static T On<T>(Device device, int? threads, Func<Machine, T> work)
    {
        try
        {
            using var machine = new Machine(device, threads);
            return work(machine);
        }
        catch (DeviceException failure)
        {
            throw SkerryException.Resource(failure.Message, failure);
        }
    }
}
