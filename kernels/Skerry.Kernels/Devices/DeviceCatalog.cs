using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ILGPU;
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
internal sealed record FoundDevice(string Id, string Name, long Memory, bool IsGpu, string? Problem);

/// <summary>Finds and opens devices. ILGPU takes a tenth of a second to start, so nothing here runs unless a device may be used.</summary>
internal static class DeviceCatalog
{
    private const CLDeviceInfoType HostUnifiedMemory = (CLDeviceInfoType)0x1035;

    static DeviceCatalog() => AssemblyLoadContext.GetLoadContext(typeof(Context).Assembly)!.ResolvingUnmanagedDll += FindDriver;

    public static IReadOnlyList<FoundDevice> List()
    {
        using var context = NewContext(findDevices: true);
        return [.. Devices(context).Select(entry => entry.Found)];
    }

    /// <summary>Why no device of a kind, "cuda" or "opencl", was found.</summary>
    public static string WhyNone(string kind) => (kind, NativeLibrary.TryLoad(DriverLibrary(kind), out _)) switch
    {
        ("cuda", false) => $"no CUDA driver is installed ({DriverLibrary(kind)} was not found)",
        ("cuda", true) => "the CUDA driver is installed, but offers no GPU to this process",
        (_, false) => $"no OpenCL library is installed ({DriverLibrary(kind)} was not found)",
        (_, true) => "the OpenCL library is installed, but no driver offers a device",
    };

    /// <summary>The root of a driver's failure. ILGPU leaves the message of an OpenCL error empty.</summary>
    public static string Explain(Exception failure) => failure.GetBaseException() switch
    {
        CLException openCL => openCL.Error.ToString(),
        var other => other.Message.TrimEnd('.'),
    };

    public static DeviceBackend Open(string id)
    {
        var context = NewContext(findDevices: true);
        try
        {
            var (found, device) = Devices(context).Single(entry => entry.Found.Id == id);
            if (device is CLDevice openCL)
            {
                // ILGPU refuses devices without a generic address space. These kernels pass no pointer to a function and touch only
                // global memory, so they never need one.
                typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!
                    .SetValue(openCL.Capabilities, true);
            }

            return new DeviceBackend(context, device.CreateAccelerator(context), $"{id} ({found.Name})");
        }
        catch (Exception failure)
        {
            context.Dispose();
            throw new DeviceException($"Device {id} could not be opened: {Explain(failure)}.", failure);
        }
    }

    public static Context NewContext(bool findDevices) => Context.Create(builder =>
    {
        Intrinsics.Register(builder);
        builder.Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive);
        if (findDevices)
        {
            builder.Cuda(_ => true).OpenCL(_ => true);
        }
    });

    private static IEnumerable<(FoundDevice Found, Device Device)> Devices(Context context)
    {
        var cuda = context.Devices.OfType<CudaDevice>().Select((device, index) => (
            new FoundDevice($"cuda:{index}", device.Name, device.MemorySize, true,
                device.Architecture is null || device.InstructionSet is null ? "ILGPU does not know this architecture or driver" : null),
            (Device)device));
        var openCL = context.Devices.OfType<CLDevice>().Select((device, index) => (
            new FoundDevice($"opencl:{index}", device.Name, device.MemorySize, IsDiscreteGpu(device),
                device.Capabilities.Float64 ? null : "it has no double precision"),
            (Device)device));
        return cuda.Concat(openCL);
    }

    private static bool IsDiscreteGpu(CLDevice device) => device.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU)
        && (device.GetDeviceInfo(HostUnifiedMemory, out int unified) != CLError.CL_SUCCESS || unified == 0);

    private static string DriverLibrary(string kind) => kind == "cuda"
        ? OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1"
        : OperatingSystem.IsWindows() ? "OpenCL.dll"
        : OperatingSystem.IsMacOS() ? "/System/Library/Frameworks/OpenCL.framework/OpenCL"
        : "libOpenCL.so.1";

    /// <summary>ILGPU asks for libOpenCL.so and libcuda.so, which development packages install; drivers may have only the .so.1.</summary>
    private static nint FindDriver(Assembly assembly, string name) => assembly == typeof(Context).Assembly
        && name.ToLowerInvariant() is ("cuda" or "opencl") and var kind && NativeLibrary.TryLoad(DriverLibrary(kind), out var library)
            ? library
            : 0;
}
