using Skerry.Compute;
using Skerry.Fitting;
using Skerry.Kernels;

namespace Skerry.Bench;

/// <summary>
/// Counts what a fit asks of a device. The counts are those of any GPU, except that a sampler's follow the device's speed.
/// </summary>
internal sealed class DeviceSuite : ISuite
{
    public string Name => "transfers";

    public string Description => "launches and bytes moved in a fit of each model on a device";

    public bool IsDefault => false;

    public void Run()
    {
        if (DeviceCatalog.List().FirstOrDefault(found => found.Problem is null) is not { } found)
        {
            Console.WriteLine("There is no usable CUDA or OpenCL device.");
            return;
        }

        Console.WriteLine($"On {found.Name}. Samplers run 4 chains of 100 + 400 sweeps, in launches sized to take 0.1 s.");
        Measure.Header("model", "table", "launches", "most threads", "waits", "MB written", "MB read", "MB held");
        Count(found, "golub.csv.gz", new BclustOptions());
        Count(found, "crabs.csv", new BcvsOptions { Clusters = 4, BurnIn = 100, Sweeps = 400 });
        Count(found, "imports-85.csv", new BClassOptions { BurnIn = 100, Sweeps = 400, Power = 1 });
        Count(found, "golub.csv.gz", new SparseOptions { Preparation = new() { TopVariables = 200 }, BurnIn = 100, Sweeps = 400 });
        Count(found, "iris.csv", new GaussianOptions { Clusters = 3, BurnIn = 100, Sweeps = 400 });
    }

    private static void Count(FoundDevice found, string example, FitOptions options)
    {
        var job = Job.Prepare(TableReader.Read(Path.Combine("examples", example)), options);
        var device = DeviceCatalog.Open(found.Id, KernelCache.Default);
        using var machine = new Machine(device);
        ((IModelOptions)job.Options).Fit(new FitContext(job, machine));
        var traffic = device.Traffic;
        Measure.Row(
            options.Model, $"{job.Data.SampleCount:N0} x {job.Data.VariableCount:N0}", $"{traffic.Launches:N0}",
            $"{traffic.MostThreads:N0}", $"{traffic.Waits:N0}", Megabytes(traffic.BytesWritten), Megabytes(traffic.BytesRead),
            Megabytes(traffic.MostHeld));

        static string Megabytes(long bytes) => $"{bytes / 1e6:0.00}";
    }
}
