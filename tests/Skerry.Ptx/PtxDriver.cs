using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Skerry.Kernels;

namespace Skerry.Ptx;

/// <summary>Interprets the PTX that a CUDA device would be given, and counts what it does. It says nothing of a real driver.</summary>
internal sealed class PtxDriver : IDriver
{
    private static readonly ConcurrentDictionary<Type, Lazy<string>> Texts = [];
    private static readonly ConcurrentDictionary<Type, Lazy<PtxProgram>> Programs = [];

    private readonly Clock clock = new();

    public DeviceLimits Limits { get; } = new(Memory: 16L << 30, LargestBuffer: 1L << 30, ArgumentBytes: 4096, DeviceBackend.LargestGroup);

    /// <summary>Each launch so far, with its kernel.</summary>
    public List<(Type Kernel, Counts Counts)> Launches { get; } = [];

    public Counts Total => Counts.Sum(Launches.Select(launch => launch.Counts));

    /// <summary>A kernel's PTX, which is compiled once in a process.</summary>
    public static string TextOf(Type kernel) => Texts.GetOrAdd(kernel, _ => new(() => KernelCompiler.Ptx(kernel))).Value;

    /// <summary>A back end on this driver.</summary>
    public DeviceBackend Open() => new(this, "interpreted PTX");

    public Slab Allocate(int length) => new RegionSlab(new Region(length));

    public ILoadedKernel Load(Type kernel) =>
        new Interpreted(this, kernel, Programs.GetOrAdd(kernel, _ => new(() => new PtxProgram(TextOf(kernel)))).Value);

    public void Dispose()
    {
    }

    private sealed class Interpreted(PtxDriver owner, Type kernel, PtxProgram program) : ILoadedKernel
    {
        private readonly Interpreter interpreter = new(program, owner.clock);

        public int LargestGroup => DeviceBackend.LargestGroup;

        public void Launch(LaunchRequest request)
        {
            var arguments = new byte[program.Arguments[^1].End.Value];
            Pass(request.Kernel, arguments, 0);
            Pass(request.Part, arguments, 1);
            var buffers = new Region[request.Buffers.Length];
            for (var b = 0; b < buffers.Length; b++)
            {
                buffers[b] = ((RegionSlab)request.Buffers[b]).Region;
                Pass(MemoryMarshal.AsBytes([AddressSpace.OfBuffer(b), request.Buffers[b].Length]), arguments, 2 + b);
            }

            try
            {
                var counts = interpreter.Launch(arguments, buffers, request.Groups, request.GroupSize, request.SharedLength);
                owner.Launches.Add((kernel, counts));
            }
            catch (KernelFault fault)
            {
                throw new KernelFault($"{KernelCompiler.NameOf(kernel)}: {fault.Message}.");
            }
        }

        /// <summary>CUDA is handed each argument in .NET's layout, so it must fill its parameter exactly.</summary>
        private void Pass(ReadOnlySpan<byte> value, byte[] arguments, int index)
        {
            var parameter = arguments.AsSpan(program.Arguments[index]);
            if (value.Length != parameter.Length)
            {
                throw new KernelFault($"Argument {index} of {kernel.Name} has {value.Length} bytes in .NET and {parameter.Length} in PTX.");
            }

            value.CopyTo(parameter);
        }
    }

    private sealed class RegionSlab(Region region) : Slab(region.Values.Length)
    {
        public Region Region => region;

        public override void Write(int offset, ReadOnlySpan<double> source) => source.CopyTo(region.Values.AsSpan(offset));

        public override void Read(int offset, Span<double> destination) =>
            region.Values.AsSpan(offset, destination.Length).CopyTo(destination);

        public override void Dispose()
        {
        }
    }
}
