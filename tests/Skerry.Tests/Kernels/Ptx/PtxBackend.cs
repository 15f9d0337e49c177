using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels.Ptx;

/// <summary>
/// Compiles each kernel to the PTX that a CUDA device would be given, and interprets it. It says nothing of a real driver.
/// </summary>
/// <param name="largestGroup">A small limit makes nearly every kernel take a launch for each step.</param>
internal sealed class PtxBackend(int largestGroup = DeviceBackend.LargestGroup) : Backend
{
    private static readonly ConcurrentDictionary<Type, Lazy<(string Text, PtxProgram Program)>> Compiled = [];

    public override string Name => "interpreted PTX";

    /// <summary>The PTX of each kernel that was run.</summary>
    public HashSet<string> Sources { get; } = [];

    public long Instructions { get; private set; }

    public override int TeamSize(int useful) => Math.Max(useful, 1);

    public override Slab Allocate(long length) => new ArraySlab(new double[length]);

    public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output)
    {
        var (text, program) = Compiled.GetOrAdd(typeof(TKernel), _ => new(Compile<TKernel>)).Value;
        Sources.Add(text);
        double[][] buffers = [((ArraySlab)input).Values, ((ArraySlab)state).Values, ((ArraySlab)output).Values];
        var arguments = new byte[program.Parameters[^1].End.Value];
        Pass(kernel, arguments.AsSpan(program.Parameters[0]));
        foreach (var (b, buffer) in buffers.Index())
        {
            Pass((PtxProgram.Address(Region.Input + b), buffer.LongLength), arguments.AsSpan(program.Parameters[2 + b]));
        }

        long[][]? frames = null;
        foreach (var schedule in Schedule.For(kernel.Workers, kernel.Steps, largestGroup))
        {
            frames ??= [.. Enumerable.Range(0, schedule.GroupSize).Select(_ => new long[program.FrameSlots])];
            Pass(schedule, arguments.AsSpan(program.Parameters[1]));
            var machine = new PtxMachine(program, arguments, buffers);
            machine.Launch(jobs * schedule.GroupsPerJob, frames);
            Instructions += machine.Executed;
        }
    }

    public override void Dispose()
    {
    }

    /// <summary>CUDA is handed the arguments as one block in .NET's layout, so each must fill its parameter exactly.</summary>
    private static void Pass<T>(T value, Span<byte> parameter)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(new Span<T>(ref value));
        Assert.True(bytes.Length == parameter.Length, $"{typeof(T).Name} has {bytes.Length} bytes in .NET and {parameter.Length} in PTX");
        bytes.CopyTo(parameter);
    }

    private static (string, PtxProgram) Compile<TKernel>()
        where TKernel : unmanaged, IKernel
    {
        using var context = DeviceCatalog.NewContext(findDevices: false);
        using var target = new PTXBackend(context, CudaArchitecture.SM_70, CudaInstructionSet.ISA_70, null!);
        var text = ((PTXCompiledKernel)KernelCompiler.Compile<TKernel>(target, DeviceBackend.LargestGroup)).PTXAssembly;
        return (text, new PtxProgram(text));
    }

    private sealed class ArraySlab(double[] values) : Slab(values.Length)
    {
        public double[] Values => values;

        public override void Write(int offset, ReadOnlySpan<double> source) => source.CopyTo(values.AsSpan(offset));

        public override void Read(int offset, Span<double> destination) => values.AsSpan(offset, destination.Length).CopyTo(destination);

        public override void Dispose()
        {
        }
    }
}
