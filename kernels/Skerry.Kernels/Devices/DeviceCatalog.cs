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
/// <param name="IsGpu">False for OpenCL on a CPU.</param>
/// <param name="Problem">Why it cannot be used; null if it can.</param>
internal sealed record FoundDevice(string Id, string Name, long Memory, bool IsGpu, string? Problem);

/// <summary>Finds and opens devices. ILGPU takes a tenth of a second to start, so nothing here runs unless a device may be used.</summary>
internal static class DeviceCatalog
{
    static DeviceCatalog() => AssemblyLoadContext.GetLoadContext(typeof(Context).Assembly)!.ResolvingUnmanagedDll += FindOpenCL;

    public static IReadOnlyList<FoundDevice> List()
    {
        using var context = NewContext(findDevices: true);
        return [.. Devices(context).Select(entry => entry.Found)];
    }

    public static DeviceBackend Open(string id)
    {
        var context = NewContext(findDevices: true);
        try
        {
            var (found, device) = Devices(context).Single(entry => entry.Found.Id == id);
            if (device is CLDevice openCL)
            {
                // ILGPU refuses devices without a generic address space. These kernels are inlined whole and touch only global
                // memory, so they never need one.
                typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!.SetValue(openCL.Capabilities, true);
            }

            return new DeviceBackend(context, device.CreateAccelerator(context), $"{id} ({found.Name})");
        }
        catch (Exception failure)
        {
            context.Dispose();
            throw new DeviceException($"Device {id} could not be opened: {failure.GetBaseException().Message}", failure);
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
            new FoundDevice($"opencl:{index}", device.Name, device.MemorySize, device.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU),
                device.Capabilities.Float64 ? null : "it has no double precision"),
            (Device)device));
        return cuda.Concat(openCL);
    }

    /// <summary>ILGPU asks for libOpenCL.so, which only development packages install; drivers install libOpenCL.so.1.</summary>
    private static nint FindOpenCL(Assembly assembly, string name) =>
        name.Contains("OpenCL", StringComparison.OrdinalIgnoreCase) && NativeLibrary.TryLoad("libOpenCL.so.1", out var library) ? library : 0;
}
