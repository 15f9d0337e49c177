using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>The size of a job, as far as the choice of device goes.</summary>
/// <param name="Operations">Roughly, its floating-point operations in all.</param>
/// <param name="Parallelism">How many threads it could keep busy at once.</param>
internal readonly record struct Workload(double Operations, double Parallelism)
{
    /// <summary>A GPU costs about a second to start and compile for, and idles with fewer than tens of thousands of threads.</summary>
    public bool SuitsGpu => Operations >= 2e11 && Parallelism >= 30_000;
}

/// <summary>The back ends of one fit. A device that was asked for is opened at once, so that its absence is the first thing said.</summary>
internal sealed class Machine : IDisposable
{
    private readonly List<IDisposable> owned = [];
    private Backend? device;
    private bool mayFindGpu;
    private string? gpuProblem;

    public Machine(Device choice, int? threads)
    {
        IsAuto = mayFindGpu = choice == Device.Auto;
        Cpu = new CpuBackend(threads ?? Environment.ProcessorCount);
        if (!IsAuto && choice != Device.Cpu)
        {
            device = Open(Find(choice).Id);
        }
    }

    /// <summary>A machine that owns the given back end, and uses it for every job.</summary>
    public Machine(Backend device, int? threads = null)
        : this(Device.Cpu, threads) => this.device = device;

    public CpuBackend Cpu { get; }

    public StageClock Stages { get; } = new();

    /// <summary>The time so far inside kernels, on any back end.</summary>
    public double KernelSeconds => Cpu.Clock.Seconds + (device?.Clock.Seconds ?? 0);

    /// <summary>Stops the passes over a table between launches.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>The device if one was used, otherwise the CPU, with the reason if a GPU was passed over.</summary>
    public string Name => device?.Name ?? (gpuProblem is null ? Cpu.Name : $"{Cpu.Name}, as {gpuProblem}");

    private bool IsAuto { get; }

    /// <summary>Runs work on a machine, and turns a back end's refusal into the public kind of failure.</summary>
    public static T Run<T>(Device device, int? threads, Func<Machine, T> work)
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

    /// <summary>Opens a device, with the user's cache of compiled kernels.</summary>
    public static Backend Open(string id) => DeviceCatalog.Open(id, KernelCache.Default);

    public Backend For(Workload workload)
    {
        if (IsAuto && !workload.SuitsGpu)
        {
            return Cpu;
        }

        if (mayFindGpu)
        {
            mayFindGpu = false;
            device = FirstSoundGpu(DeviceCatalog.List(), Open, out gpuProblem);
        }

        return device ?? Cpu;
    }

    /// <summary>Keeps buffers until the machine closes.</summary>
    public T Own<T>(T buffers)
        where T : IDisposable
    {
        owned.Add(buffers);
        return buffers;
    }

    public void Dispose()
    {
        owned.ForEach(buffers => buffers.Dispose());
        device?.Dispose();
        Cpu.Dispose();
    }

    /// <summary>The first GPU that opens and passes a short check. One that nobody asked for must not be able to spoil a fit.</summary>
    public static Backend? FirstSoundGpu(IEnumerable<FoundDevice> devices, Func<string, Backend> open, out string? problem)
    {
        problem = null;
        foreach (var gpu in devices.Where(found => found.IsGpu && found.Problem is null))
        {
            try
            {
                var backend = open(gpu.Id);
                if (SelfTest.Run(new LaneCheck.OneLaunch(), backend).Passed)
                {
                    return backend;
                }

                backend.Dispose();
                problem ??= $"{gpu.Id} failed its self-test";
            }
            catch (DeviceException)
            {
                problem ??= $"{gpu.Id} could not be opened";
            }
        }

        return null;
    }

    /// <summary>The usable CUDA or OpenCL device that a choice means.</summary>
    public static FoundDevice Find(Device choice)
    {
        var ofKind = DeviceCatalog.List(choice.Kind);
        var found = ofKind.Where(found => choice.Index is null || found.Id == choice.ToString())
            .OrderBy(found => found.Problem is not null).ThenBy(found => !found.IsGpu)
            .FirstOrDefault();
        var reason = ofKind.Count == 0 ? $": {DeviceCatalog.WhyNone(choice.Kind!)}" : "";
        return found switch
        {
            null => throw new DeviceException($"No {choice} device was found{reason}; 'skerry devices' lists what there is."),
            { Problem: { } problem } => throw new DeviceException($"Device {found.Id} ({found.Name}) cannot be used: {problem}."),
            _ => found,
        };
    }
}
