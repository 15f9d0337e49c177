using System.Runtime.InteropServices;
using System.Text;
using ILGPU.Runtime.OpenCL;

namespace Skerry.Kernels;

/// <summary>An OpenCL device. The cache holds the binary that its driver made of each kernel.</summary>
internal sealed unsafe class OpenCLDriver(CLDevice device, IKernelCache? cache) : AcceleratorDriver(Admitted(device))
{
    private const CLDeviceInfoType DriverVersion = (CLDeviceInfoType)0x102D;
    private const CLKernelWorkGroupInfoType KernelGroupSize = CLKernelWorkGroupInfoType.CL_KERNEL_WORK_GROUP_SIZE;

    private readonly List<Program> programs = [];

    /// <summary>OpenCL cannot say how much of the memory is free.</summary>
    public override DeviceLimits Limits => new(
        device.MemorySize,
        device.GetDeviceInfo<long>(CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE),
        (int)device.GetDeviceInfo<nint>(CLDeviceInfoType.CL_DEVICE_MAX_PARAMETER_SIZE),
        LargestGroup);

    private static CLAPI Api => CLAPI.CurrentAPI;

    private bool HasShuffles => device.HasExtension("cl_khr_subgroup_shuffle") || device.HasExtension("cl_intel_subgroups");

    /// <summary>A binary is good for one model of device and one version of its driver.</summary>
    private string CacheName => $"{device.PlatformName}, {device.Name}, {Api.GetDeviceInfo(device.DeviceId, DriverVersion)}";

    /// <summary>An entry of the cache is a byte that says whether the kernel takes shared memory, and then the binary.</summary>
    public override ILoadedKernel Load(Type kernel)
    {
        if (cache?.Find(kernel, CacheName) is [var shared, .. var binary] && FromBinary(binary) is not 0 and var cached)
        {
            return Entry(cached, takesShared: shared != 0);
        }

        var source = KernelCompiler.OpenCL(kernel, HasShuffles);
        var takesShared = source.Contains(KernelCompiler.SharedParameter, StringComparison.Ordinal);
        var program = FromSource(source);
        if (cache is not null && BinaryOf(program) is [_, ..] made)
        {
            cache.Keep(kernel, CacheName, [takesShared ? (byte)1 : (byte)0, .. made]);
        }

        return Entry(program, takesShared);
    }

    /// <exception cref="CompilerException">The driver refuses the source.</exception>
    public nint FromSource(string source)
    {
        CLException.ThrowIfFailed(Api.CreateProgram(Accelerator.NativePtr, source, out var program));
        var outcome = Build(program);
        if (outcome == CLError.CL_SUCCESS)
        {
            return program;
        }

        var log = LogOf(program);
        Api.ReleaseProgram(program);
        throw new CompilerException(outcome.ToString(), log);
    }

    protected override void ReleaseKernels() => programs.ForEach(program => program.Release());

    /// <summary>
    /// ILGPU refuses devices without a generic address space. These kernels pass no pointer to a function, and never need one.
    /// </summary>
    private static CLDevice Admitted(CLDevice device)
    {
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!.SetValue(device.Capabilities, true);
        return device;
    }

    /// <summary>Empty if the driver gives none.</summary>
    private static byte[] BinaryOf(nint program)
    {
        nint length = 0;
        Api.GetProgramInfo(program, CLProgramInfo.CL_PROGRAM_BINARY_SIZES, sizeof(nint), &length, out _);
        var binary = new byte[length];
        fixed (byte* start = binary)
        {
            var outcome = Api.GetProgramInfo(program, CLProgramInfo.CL_PROGRAM_BINARIES, sizeof(nint), &start, out _);
            return outcome == CLError.CL_SUCCESS ? binary : [];
        }
    }

    private CLError Build(nint program) => Api.BuildProgram(program, device.DeviceId, $"-cl-std={device.CLStdVersion}");

    /// <summary>ILGPU's own call loses a log that is long.</summary>
    private string LogOf(nint program)
    {
        Api.GetProgramBuildInfo(program, device.DeviceId, CLProgramBuildInfo.CL_PROGRAM_BUILD_LOG, 0, null, out var length);
        var log = new byte[length];
        fixed (byte* start = log)
        {
            Api.GetProgramBuildInfo(program, device.DeviceId, CLProgramBuildInfo.CL_PROGRAM_BUILD_LOG, length, start, out _);
        }

        return Encoding.UTF8.GetString(log);
    }

    /// <summary>The program; 0 if the driver will not take the binary back. ILGPU has no binding for this.</summary>
    private nint FromBinary(byte[] binary)
    {
        if (!NativeLibrary.TryGetExport(DriverLibraries.OpenCL, "clCreateProgramWithBinary", out var export))
        {
            return 0;
        }

        var create = (delegate* unmanaged<nint, int, nint*, nint*, byte**, CLError*, CLError*, nint>)export;
        var id = device.DeviceId;
        nint length = binary.Length;
        fixed (byte* start = binary)
        {
            var program = create(Accelerator.NativePtr, 1, &id, &length, &start, null, null);
            if (program == 0 || Build(program) == CLError.CL_SUCCESS)
            {
                return program;
            }

            Api.ReleaseProgram(program);
            return 0;
        }
    }

    private Program Entry(nint program, bool takesShared)
    {
        CLException.ThrowIfFailed(Api.CreateKernel(program, KernelCompiler.EntryName, out var kernel));
        var largestGroup = (int)Api.GetKernelWorkGroupInfo<nint>(kernel, device.DeviceId, KernelGroupSize);
        programs.Add(new Program(((CLStream)Accelerator.DefaultStream).CommandQueue, program, kernel, takesShared, largestGroup));
        return programs[^1];
    }

    private sealed class Program(nint queue, nint program, nint kernel, bool takesShared, int largestGroup) : ILoadedKernel
    {
        public int LargestGroup => largestGroup;

        /// <summary>
        /// ILGPU's parameters are the shared memory, the buffers, and then those of the C# method, where a buffer is a range.
        /// </summary>
        public void Launch(LaunchRequest request)
        {
            var index = 0;
            if (takesShared)
            {
                var bytes = request.SharedLength * sizeof(double);
                CLException.ThrowIfFailed(Api.SetKernelArgumentUnsafe(kernel, index++, bytes, null));
                Set(index++, [bytes]);
            }

            foreach (var buffer in request.Buffers)
            {
                Set(index++, [HandleOf(buffer)]);
            }

            Set(index++, request.Kernel);
            Set(index++, request.Part);
            foreach (var buffer in request.Buffers)
            {
                Set(index++, [0L, buffer.Length]);
            }

            nint groupSize = request.GroupSize;
            var threads = groupSize * request.Groups;
            CLException.ThrowIfFailed(Api.LaunchKernelUnsafe(queue, kernel, 1, null, &threads, &groupSize));

            // Some drivers start nothing until they are told to, and then send all that is queued as one long piece of work.
            CLException.ThrowIfFailed(Api.FlushCommandQueue(queue));
        }

        public void Release()
        {
            Api.ReleaseKernel(kernel);
            Api.ReleaseProgram(program);
        }

        private void Set<T>(int index, ReadOnlySpan<T> value)
            where T : unmanaged
        {
            fixed (T* start = value)
            {
                CLException.ThrowIfFailed(Api.SetKernelArgumentUnsafe(kernel, index, value.Length * sizeof(T), start));
            }
        }
    }
}
