using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry;

/// <summary>A place where the hot loops could run, or a kind of device of which there is none.</summary>
/// <param name="Device">What to give as <see cref="FitOptions.Device"/>.</param>
/// <param name="Name">As its driver names it; null where there is none.</param>
/// <param name="Memory">In bytes.</param>
/// <param name="Problem">Why it cannot be used; null if it can.</param>
public sealed record DeviceInfo(Device Device, string? Name, long Memory, string? Problem);

/// <summary>How one kernel's numbers on one device compare with plain arithmetic on the CPU.</summary>
/// <param name="Kernel">The name of the check.</param>
/// <param name="Device">The device, or the CPU with its SIMD width.</param>
/// <param name="Difference">The largest difference, relative above 1 and absolute below; null if there was nothing to compare.</param>
/// <param name="Failure">What went wrong; null if the difference is within 1e-9, or what the check allows single precision.</param>
public sealed record KernelVerdict(string Kernel, string Device, double? Difference, string? Failure)
{
    /// <summary>Whether the numbers agree.</summary>
    public bool Passed => Failure is null;
}

/// <summary>Finds devices, and checks that they compute what the CPU does.</summary>
public static class Devices
{
    /// <summary>The CPU, then each CUDA and OpenCL device. A kind with no device has one entry, which says why.</summary>
    /// <exception cref="SkerryException">SKERRY_SIMD names no SIMD width.</exception>
    public static IReadOnlyList<DeviceInfo> List()
    {
        var cpu = Machine.Run(Device.Cpu, null,
            machine => $"{Text.Count(machine.Cpu.Pool.Threads, "thread")}, {machine.Cpu.Bits}-bit SIMD");
        var found = DeviceCatalog.List()
            .Select(device => new DeviceInfo(Device.Parse(device.Id), device.Name, device.Memory, device.Problem))
            .ToLookup(info => info.Device.Kind);
        return
        [
            new(Device.Cpu, cpu, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, null),
            .. OfKind(Device.Cuda()),
            .. OfKind(Device.OpenCL()),
        ];

        IEnumerable<DeviceInfo> OfKind(Device kind) =>
            found[kind.Kind].DefaultIfEmpty(new(kind, null, 0, DeviceCatalog.WhyNone(kind.Kind!)));
    }

    /// <summary>
    /// Runs a small job for every kernel, giving each verdict as it is reached. Compiling for a device takes seconds a kernel.
    /// </summary>
    /// <param name="device">The one device to check; by default, every usable one. The CPU is checked at each SIMD width.</param>
    /// <param name="only">If given, only the checks whose name contains it are run.</param>
    /// <param name="cancellation">Stops between checks.</param>
    /// <exception cref="SkerryException">The device asked for cannot be used, or no check has such a name.</exception>
    public static IEnumerable<KernelVerdict> SelfTest(
        Device device = default, string? only = null, CancellationToken cancellation = default)
    {
        var checks = Compute.SelfTest.Checks(only);
        return Usable(device).SelectMany(each => each == Device.Cpu
            ? Compute.SelfTest.SimdWidths.SelectMany(bits => Verdicts(each, () => new CpuBackend(threads: 2, bits), checks, cancellation))
            : Verdicts(each, () => Machine.Open(each.ToString()), checks, cancellation));
    }

    /// <summary>The one device that a choice means or, for <see cref="Device.Auto"/>, the CPU and every usable device.</summary>
    internal static List<Device> Usable(Device choice) =>
        choice == Device.Auto ? [.. List().Where(info => info.Problem is null).Select(info => info.Device)]
        : choice == Device.Cpu ? [choice]
        : [Machine.Run(Device.Cpu, 1, _ => Device.Parse(Machine.Find(choice).Id))];

    private static IEnumerable<KernelVerdict> Verdicts(
        Device device, Func<Backend> open, List<IKernelCheck> checks, CancellationToken cancellation)
    {
        Backend? backend = null;
        string? refusal = null;
        try
        {
            backend = open();
        }
        catch (DeviceException failure)
        {
            refusal = failure.Message;
        }

        using (backend)
        {
            foreach (var check in checks)
            {
                cancellation.ThrowIfCancellationRequested();
                yield return backend is null ? new(check.Name, device.ToString(), null, refusal) : Compute.SelfTest.Run(check, backend);
            }
        }
    }
}
