using System.Text;
using ILGPU.Runtime.Cuda;

namespace Skerry.Kernels;

/// <summary>An NVIDIA GPU. The cache holds the PTX, and NVIDIA's driver keeps what it makes of that in a cache of its own.</summary>
internal sealed class CudaDriver(CudaDevice device, IKernelCache? cache) : AcceleratorDriver(device)
{
    private const int ArgumentBytes = 4096;
    private const string CacheName = "ptx";

    /// <summary>The display and other programs hold part of the memory.</summary>
    public override DeviceLimits Limits
    {
        get
        {
            var free = ((CudaAccelerator)Accelerator).GetFreeMemory();
            return new(free, free, ArgumentBytes, LargestGroup);
        }
    }

    public override ILoadedKernel Load(Type kernel)
    {
        var code = cache?.Find(kernel, CacheName);
        if (code is null)
        {
            code = Encoding.UTF8.GetBytes(KernelCompiler.Ptx(kernel));
            cache?.Keep(kernel, CacheName, code);
        }

        var ptx = Encoding.UTF8.GetString(code);
        if (device.Architecture is { } older && older < KernelCompiler.Architecture)
        {
            ptx = ptx.Replace(TargetOf(KernelCompiler.Architecture), TargetOf(older), StringComparison.Ordinal);
        }

        using var binding = Accelerator.BindScoped();
        var outcome = CudaAPI.CurrentAPI.LoadModule(out var module, ptx, out var log);
        if (outcome != CudaError.CUDA_SUCCESS)
        {
            throw new CompilerException(CudaAPI.CurrentAPI.GetErrorString(outcome), log);
        }

        CudaException.ThrowIfFailed(CudaAPI.CurrentAPI.GetModuleFunction(out var function, module, KernelCompiler.EntryName));
        return new Function(this, function);
    }

    private static string TargetOf(CudaArchitecture architecture) => $".target sm_{architecture.Major}{architecture.Minor}";

    /// <summary>A kernel in a module, which goes when the context does.</summary>
    private sealed class Function(CudaDriver owner, nint function) : ILoadedKernel
    {
        public int LargestGroup => DeviceBackend.LargestGroup;

        /// <summary>The driver takes a pointer to each argument. That of a buffer is its address and its length.</summary>
        public unsafe void Launch(LaunchRequest request)
        {
            var views = stackalloc long[2 * request.Buffers.Length];
            var arguments = stackalloc void*[2 + request.Buffers.Length];
            for (var b = 0; b < request.Buffers.Length; b++)
            {
                views[2 * b] = HandleOf(request.Buffers[b]);
                views[(2 * b) + 1] = request.Buffers[b].Length;
                arguments[2 + b] = views + (2 * b);
            }

            using var binding = owner.Accelerator.BindScoped();
            var stream = ((CudaStream)owner.Accelerator.DefaultStream).StreamPtr;
            fixed (byte* kernel = request.Kernel, part = request.Part)
            {
                arguments[0] = kernel;
                arguments[1] = part;
                CudaException.ThrowIfFailed(CudaAPI.CurrentAPI.LaunchKernel(
                    function, request.Groups, 1, 1, request.GroupSize, 1, 1, request.SharedLength * sizeof(double),
                    stream, (nint)arguments, 0));
            }
        }
    }
}
