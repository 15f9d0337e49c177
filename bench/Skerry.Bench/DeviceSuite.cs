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

        using var device = DeviceCatalog.Open(found.Id);
        Console.WriteLine($"On {device.Name}. Samplers run 4 chains of 100 + 400 sweeps, in launches sized to take 0.1 s.");
        Measure.Header("model", "table", "launches", "most threads", "writes", "MB written", "reads", "MB read", "MB held");
        Count(device, "golub.csv.gz", new BclustOptions());
        Count(device, "crabs.csv", new BcvsOptions { Clusters = 4, BurnIn = 100, Sweeps = 400 });
        Count(device, "imports-85.csv", new BClassOptions { BurnIn = 100, Sweeps = 400 });
        Count(device, "golub.csv.gz", new SparseOptions { Preparation = new() { TopVariables = 200 }, BurnIn = 100, Sweeps = 400 });
        Count(device, "iris.csv", new GaussianOptions { Clusters = 3, BurnIn = 100, Sweeps = 400 });
    }

    private static void Count(DeviceBackend device, string example, FitOptions options)
    {
        var job = Job.Prepare(TableReader.Read(Path.Combine("examples", example)), options);
        var counts = new CountingBackend(device);
        using var machine = new Machine(counts);
        ((IModelOptions)job.Options).Fit(new FitContext(job, machine));
        Measure.Row(
            options.Model, $"{job.Data.SampleCount:N0} x {job.Data.VariableCount:N0}", $"{counts.Launches:N0}", $"{counts.MostThreads:N0}",
            $"{counts.Writes.Count:N0}", Megabytes(counts.Writes.Sum()), $"{counts.Reads.Count:N0}", Megabytes(counts.Reads.Sum()),
            Megabytes(counts.MostHeld));

        static string Megabytes(long doubles) => $"{doubles * sizeof(double) / 1e6:0.00}";
    }

    private sealed class CountingBackend(DeviceBackend device) : Backend
    {
        private long held;

        public override string Name => device.Name;

        public long Launches { get; private set; }

        public long MostThreads { get; private set; }

        public long MostHeld { get; private set; }

        public List<long> Writes { get; } = [];

        public List<long> Reads { get; } = [];

        public override int TeamSize(int useful) => device.TeamSize(useful);

        public override Slab Allocate(long length)
        {
            MostHeld = Math.Max(MostHeld, held += length);
            return new CountingSlab(this, device.Allocate(length));
        }

        public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output)
        {
            Launches += Schedule.For(kernel.Workers, kernel.Steps, device.Limits.GroupSize).Count();
            MostThreads = Math.Max(MostThreads, (long)jobs * kernel.Workers);
            device.Run(kernel, jobs, ((CountingSlab)input).Inner, ((CountingSlab)state).Inner, ((CountingSlab)output).Inner);
        }

        public override void Dispose()
        {
        }

        private sealed class CountingSlab(CountingBackend owner, Slab inner) : Slab(inner.Length)
        {
            public Slab Inner => inner;

            public override void Write(int offset, ReadOnlySpan<double> source)
            {
                Note(owner.Writes, source.Length);
                inner.Write(offset, source);
            }

            public override void Read(int offset, Span<double> destination)
            {
                Note(owner.Reads, destination.Length);
                inner.Read(offset, destination);
            }

            public override void Dispose()
            {
                owner.held -= Length;
                inner.Dispose();
            }

            private static void Note(List<long> transfers, int doubles)
            {
                lock (transfers)
                {
                    transfers.Add(doubles);
                }
            }
        }
    }
}
