using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Skerry.Kernels;

/// <summary>What a device can hold and launch.</summary>
/// <param name="Memory">The bytes that all buffers together may take.</param>
/// <param name="LargestBuffer">In bytes. OpenCL drivers often allow a quarter of the memory.</param>
/// <param name="ArgumentBytes">The room for a kernel's arguments.</param>
/// <param name="GroupSize">The most threads in a group.</param>
/// <param name="BatchThreads">The threads that are launched before anything is known of how long they take: enough to fill any GPU.</param>
internal sealed record DeviceLimits(long Memory, long LargestBuffer, int ArgumentBytes, int GroupSize, int BatchThreads = 1 << 19)
{
    private const int CudaArgumentBytes = 4096;

    public static DeviceLimits Of(Accelerator accelerator)
    {
        var group = Math.Min(DeviceBackend.LargestGroup, Math.Min(accelerator.MaxNumThreadsPerGroup, accelerator.MaxGroupSize.X));
        if (accelerator.Device is CLDevice device)
        {
            return new(
                device.MemorySize,
                device.GetDeviceInfo<long>(CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE),
                (int)device.GetDeviceInfo<nint>(CLDeviceInfoType.CL_DEVICE_MAX_PARAMETER_SIZE),
                group);
        }

        // The display and other programs hold part of the memory. OpenCL cannot say how much.
        var free = ((CudaAccelerator)accelerator).GetFreeMemory();
        return new(free, free, CudaArgumentBytes, group);
    }
}
