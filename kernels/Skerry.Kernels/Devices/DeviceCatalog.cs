using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Skerry.Kernels;

/// <summary>A CUDA or OpenCL device.</summary>
/// <param name="Id">As <c>--device</c> names it: "cuda:0", "opencl:1".</param>
/// <param name="Name">As its driver names it.</param>
/// <param name="Memory">In bytes.</param>
/// <param name="IsGpu">True for a GPU with memory of its own; false for OpenCL on a CPU, or on the graphics built into one.</param>
/// <param name="Problem">Why it cannot be used; null if it can.</param>
/// <param name="Rates">What its description says of its speed.</param>
internal sealed record FoundDevice(string Id, string Name, long Memory, bool IsGpu, string? Problem, PeakRates Rates);

/// <summary>
/// Finds and opens devices. A driver takes tenths of a second to start, so nothing here runs unless a device may be used.
/// </summary>
internal static class DeviceCatalog
{
    private const CLDeviceInfoType HostUnifiedMemory = (CLDeviceInfoType)0x1035;

    /// <param name="kind">"cuda" or "opencl"; by default both.</param>
    public static IReadOnlyList<FoundDevice> List(string? kind = null) => [.. Devices(kind).Select(entry => entry.Found)];

    /// <summary>Why no device of a kind, "cuda" or "opencl", was found.</summary>
    public static string WhyNone(string kind) => kind == "cuda" ? DriverLibraries.CudaProblem : DriverLibraries.OpenCLProblem;

    /// <summary>The root of a driver's failure. ILGPU leaves the message of an OpenCL error empty.</summary>
    public static string Explain(Exception failure) => failure.GetBaseException() switch
    {
        CLException openCL => openCL.Error.ToString(),
        var other => other.Message.TrimEnd('.'),
    };

    public static DeviceBackend Open(string id, IKernelCache? cache = null)
    {
        try
        {
            var (driver, found) = OpenDriver(id, cache);
            return new DeviceBackend(driver, $"{id} ({found.Name})");
        }
        catch (Exception failure)
        {
            throw new DeviceException($"Device {id} could not be opened: {Explain(failure)}.", failure);
        }
    }

    public static (IDriver Driver, FoundDevice Found) OpenDriver(string id, IKernelCache? cache)
    {
        var (found, device) = Devices(id.Split(':')[0]).Single(entry => entry.Found.Id == id);
        IDriver driver = device is CLDevice openCL
            ? FaultHandlers.KeptAcross(() => new OpenCLDriver(openCL, cache))
            : new CudaDriver((CudaDevice)device, cache);
        return (driver, found);
    }

    private static List<(FoundDevice Found, Device Device)> Devices(string? kind)
    {
        DriverLibraries.Offer();
        var cuda = kind is null or "cuda" ? CudaDevice.GetDevices(_ => true) : [];
        var openCL = kind is null or "opencl" ? FaultHandlers.KeptAcross(() => CLDevice.GetDevices(_ => true)) : [];
        return
        [
            .. cuda.Select((device, index) => (Describe((CudaDevice)device, index), device)),
            .. openCL.Select((device, index) => (Describe((CLDevice)device, index), device)),
        ];
    }

    private static FoundDevice Describe(CudaDevice device, int index)
    {
        var architecture = device.Architecture.GetValueOrDefault();
        var rates = PeakRates.OfNvidia(architecture.Major, architecture.Minor, device.NumMultiprocessors, device.ClockRate);
        var problem = device.InstructionSet is null ? "its driver is too old" : null;
        return new FoundDevice($"cuda:{index}", device.Name, device.MemorySize, IsGpu: true, problem, rates);
    }

    private static FoundDevice Describe(CLDevice device, int index)
    {
        var isGpu = device.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU)
            && (device.GetDeviceInfo(HostUnifiedMemory, out int unified) != CLError.CL_SUCCESS || unified == 0);
        var rates = device.Vendor == CLDeviceVendor.Nvidia
            ? PeakRates.OfNvidia(
                device.GetDeviceInfo<int>(CLDeviceInfoType.CL_DEVICE_COMPUTE_CAPABILITY_MAJOR_NV),
                device.GetDeviceInfo<int>(CLDeviceInfoType.CL_DEVICE_COMPUTE_CAPABILITY_MINOR_NV),
                device.NumMultiprocessors,
                device.ClockRate)
            : PeakRates.OfOther(device.Name, device.Vendor == CLDeviceVendor.AMD, device.NumMultiprocessors, device.ClockRate);
        var problem = device.Capabilities.Float64 ? null : "it has no double precision";
        return new FoundDevice($"opencl:{index}", device.Name, device.MemorySize, isGpu, problem, rates);
    }
}
