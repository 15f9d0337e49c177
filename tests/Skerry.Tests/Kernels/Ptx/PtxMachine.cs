using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Skerry.Tests.Kernels.Ptx;

/// <summary>
/// Runs one launch. Each thread runs alone up to its next barrier, last thread first, so a kernel that relies on the order of the
/// CPU's loop gets other numbers. Every access is checked against its buffer.
/// </summary>
internal sealed class PtxMachine(PtxProgram program, byte[] arguments, double[][] buffers)
{
    private const int Finished = -1;

    /// <summary>A loop that never ends must fail its test and not hang it.</summary>
    private const long MostInstructions = 500_000_000;

    /// <summary>How many instructions all threads have run.</summary>
    public long Executed { get; private set; }

    public void Launch(int groups, long[][] frames)
    {
        var positions = new int[frames.Length];
        for (var group = groups - 1; group >= 0; group--)
        {
            Array.Fill(positions, program.Entry);
            do
            {
                for (var thread = frames.Length - 1; thread >= 0; thread--)
                {
                    var frame = frames[thread];
                    frame[0] = thread;
                    frame[1] = frames.Length;
                    frame[2] = group;
                    positions[thread] = Run(frame, positions[thread]);
                }

                if (positions.AsSpan().ContainsAnyExcept(positions[0]))
                {
                    throw new InvalidOperationException("The threads of a group wait at different barriers.");
                }
            }
            while (positions[0] != Finished);
        }
    }

    private static void Copy(long[] frame, (int From, int To)[] slots)
    {
        foreach (var (from, to) in slots)
        {
            frame[to] = frame[from];
        }
    }

    /// <summary>Runs to a barrier and returns the position after it, or to the function's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Run(long[] frame, int position)
    {
        var code = program.Code;
        var constants = program.Constants;
        while (++Executed < MostInstructions)
        {
            var i = code[position++];
            if (i.Guard >= 0 && (frame[i.Guard] != 0) != i.GuardValue)
            {
                continue;
            }

            long a = i.A < 0 ? constants[~i.A] : frame[i.A];
            long b = i.B < 0 ? constants[~i.B] : frame[i.B];
            switch (i.Op)
            {
                case < Op.Ld:
                    frame[i.Destination] = Arithmetic.Compute(i, a, b, i.C < 0 ? constants[~i.C] : frame[i.C]);
                    break;
                case Op.Ld:
                    Memory(i, a, frame).CopyTo(MemoryMarshal.AsBytes(frame.AsSpan(i.B, 1)));
                    frame[i.B] = Arithmetic.Narrow(frame[i.B], i.Kind);
                    break;
                case Op.St:
                    Store(b, Memory(i, a, frame));
                    break;
                case Op.Bra or Op.Brx:
                    position = i.Targets[(int)a];
                    break;
                case Op.Call:
                    Copy(frame, i.Arguments);
                    Assert.Equal(Finished, Run(frame, i.Targets[0]));
                    Copy(frame, i.Results);
                    break;
                default:
                    return i.Op == Op.Bar ? position : Finished;
            }
        }

        throw new InvalidOperationException($"A thread does not reach its barrier; it is at {code[position]}.");
    }

    private static void Store(long value, Span<byte> destination) =>
        MemoryMarshal.AsBytes(new Span<long>(ref value))[..destination.Length].CopyTo(destination);

    private Span<byte> Memory(Instruction i, long address, long[] frame)
    {
        var region = (Region)(address >> PtxProgram.RegionShift);
        var size = Instruction.Bytes(i.Kind);
        var offset = address + i.Offset - PtxProgram.Address(region);
        var bytes = region switch
        {
            Region.Frame => MemoryMarshal.AsBytes(frame.AsSpan()),
            Region.Arguments when i.Op == Op.Ld => arguments,
            Region.Input or Region.State or Region.Output => MemoryMarshal.AsBytes(buffers[region - Region.Input].AsSpan()),
            _ => [],
        };
        return offset + size <= bytes.Length && offset % size == 0
            ? bytes.Slice((int)offset, size)
            : throw new InvalidOperationException(
                $"Thread {frame[0]} of group {frame[2]} is out of bounds: {i} at double {offset / 8} of {bytes.Length / 8} in {region}.");
    }
}
