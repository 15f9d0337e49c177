using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>
/// <c>--device auto</c>: takes a GPU for a job if it has room and is predicted to finish clearly sooner than the CPU. The prediction rests
/// on the machine's description alone, never on <c>--threads</c> or on what is cached, so a run that is repeated gets the same device.
/// </summary>
/// <param name="cpu">The whole CPU.</param>
/// <param name="list">Finds the devices, which itself takes time.</param>
/// <param name="open">Opens one by its id.</param>
internal sealed class GpuChooser(PeakRates cpu, Func<IEnumerable<FoundDevice>> list, Func<string, Backend> open) : IDisposable
{
    /// <summary>To start a driver and check its arithmetic.</summary>
    private const double OpeningSeconds = 1;

    /// <summary>To load one job's kernels: between a first run, which compiles them, and later ones, which find them cached.</summary>
    private const double LoadingSeconds = 1;

    /// <summary>The predictions are rough, so a GPU must win by this factor.</summary>
    private const double Margin = 1.5;

    /// <summary>The driver and the display take some of a card's memory.</summary>
    private const double UsableMemory = 0.8;

    private List<FoundDevice>? gpus;

    /// <summary>The GPU, once a job has been given to it. No second one is opened.</summary>
    public Backend? Opened { get; private set; }

    /// <summary>Why a GPU that would have been quicker was passed over.</summary>
    public string? Problem { get; private set; }

    /// <summary>The GPU for a job; null for the CPU.</summary>
    public Backend? For(Workload workload)
    {
        var seconds = (workload.SecondsOnCpu(cpu) / Margin) - LoadingSeconds - (Opened is null ? OpeningSeconds : 0);
        if (seconds <= 0)
        {
            return null;
        }

        gpus ??= [.. list().Where(found => found.IsGpu && found.Problem is null)];
        var quicker = gpus.Where(gpu => workload.SecondsOnGpu(gpu.Rates) < seconds).OrderBy(gpu => workload.SecondsOnGpu(gpu.Rates));
        foreach (var gpu in quicker.ToList())
        {
            if (workload.BytesHeld > UsableMemory * gpu.Memory)
            {
                Problem ??= $"{gpu.Id} has too little memory";
            }
            else if (Opened is not null || TryOpen(gpu, workload))
            {
                return Opened;
            }
        }

        return null;
    }

    public void Dispose() => Opened?.Dispose();

    /// <summary>A GPU that nobody asked for must not be able to spoil a fit, so it first gets a short check.</summary>
    private bool TryOpen(FoundDevice gpu, Workload workload)
    {
        gpus!.Remove(gpu);
        Backend backend;
        try
        {
            backend = open(gpu.Id);
        }
        catch (DeviceException failure)
        {
            Problem ??= $"{gpu.Id} could not be opened ({DeviceCatalog.Explain(failure)})";
            return false;
        }

        IKernelCheck[] checks = [new LaneCheck.OneLaunch(), new GroupCheck()];
        var problem = backend is DeviceBackend device && device.Limits.Memory < workload.BytesHeld ? "has too little free memory"
            : Array.Exists(checks, check => !SelfTest.Run(check, backend).Passed) ? "failed its self-test"
            : null;
        if (problem is not null)
        {
            Problem ??= $"{gpu.Id} {problem}";
            backend.Dispose();
            return false;
        }

        Opened = backend;
        gpus = [gpu];
        return true;
    }
}
