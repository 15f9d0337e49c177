using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Skerry.Ptx;

/// <summary>
/// The memory that a launch sees, with every access checked. An address is a window's number times 2^40, plus an offset in bytes.
/// </summary>
/// <param name="arguments">The kernel's arguments.</param>
/// <param name="buffers">The launch's buffers, in order.</param>
/// <param name="shared">The shared memory of the group that is running.</param>
/// <param name="localBytes">The local memory of a thread.</param>
/// <param name="groupSize">The threads in a group.</param>
/// <param name="clock">Where the launch stands.</param>
/// <param name="counts">Takes the counts of accesses.</param>
internal sealed class AddressSpace(
    byte[] arguments, Region[] buffers, Region shared, int localBytes, int groupSize, Clock clock, Counts counts)
{
    private const int WindowShift = 40;
    private const int FirstBuffer = (int)Space.Param + 1;

    /// <summary>A GPU reads its memory in sectors of 32 bytes.</summary>
    private const int SectorBytes = 32;

    private readonly byte[] local = new byte[localBytes * groupSize];
    private readonly long[] requested = new long[Warp.Size];

    /// <summary>What turns an address within a space into a generic one.</summary>
    public static long Window(Space space) => space <= Space.Global ? 0 : (long)space << WindowShift;

    public static long OfBuffer(int index) => (long)(FirstBuffer + index) << WindowShift;

    /// <summary>Runs a load, store or atomic operation for the threads of a warp whose bits are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Access(Instruction instruction, long[] registers, uint threads, int firstThread)
    {
        var size = Instruction.Bytes(instruction.Kind);
        var start = Window(instruction.Space) + instruction.Offset;
        var globalReads = 0;
        for (; threads != 0; threads &= threads - 1)
        {
            var lane = BitOperations.TrailingZeroCount(threads);
            var address = start + registers[(instruction.A * Warp.Size) + lane];
            var window = (int)((address + (1L << (WindowShift - 1))) >> WindowShift);
            var offset = address - ((long)window << WindowShift);
            var region = RegionAt(window);
            var bytes = region is null ? Private(instruction, window, firstThread + lane) : region.Bytes;
            if (offset < 0 || offset + size > bytes.Length || (offset & (size - 1)) != 0 || !Allows(instruction.Space, window))
            {
                throw Fault("is out of bounds", instruction, firstThread + lane, window, offset, bytes.Length);
            }

            var changes = Transfer(instruction, bytes.Slice((int)offset, size), registers, lane);
            if (region is not null && Races(instruction.Op, region, (int)offset, size, firstThread + lane, changes))
            {
                throw Fault("races with another thread", instruction, firstThread + lane, window, offset, bytes.Length);
            }

            counts.SharedAccesses += region == shared ? 1 : 0;
            if (window >= FirstBuffer && instruction.Op == Op.Ld)
            {
                requested[globalReads++] = address;
            }
        }

        CountSectors(requested.AsSpan(0, globalReads), size);
    }

    private static bool Allows(Space space, int window) =>
        space == Space.Generic || (space == Space.Global ? window >= FirstBuffer : window == (int)space);

    /// <summary>Moves the value, and says whether memory changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Transfer(Instruction instruction, Span<byte> cell, long[] registers, int lane)
    {
        var old = cell.Length switch
        {
            8 => BinaryPrimitives.ReadInt64LittleEndian(cell),
            4 => BinaryPrimitives.ReadInt32LittleEndian(cell),
            2 => BinaryPrimitives.ReadInt16LittleEndian(cell),
            _ => instruction.Kind == Kind.S8 ? (sbyte)cell[0] : cell[0],
        };
        var value = registers[(instruction.B * Warp.Size) + lane];
        if (instruction.Op != Op.St)
        {
            registers[(instruction.Destination * Warp.Size) + lane] = old;
        }

        if (instruction.Op == Op.Ld)
        {
            return false;
        }

        value = instruction.Operation?.Apply(old, value, 0) ?? value;
        MemoryMarshal.AsBytes(new Span<long>(ref value))[..cell.Length].CopyTo(cell);
        return (value ^ old) << (64 - (8 * cell.Length)) != 0;
    }

    private static KernelFault Fault(string what, Instruction instruction, int thread, int window, long offset, int length)
    {
        var place = window >= FirstBuffer ? $"buffer {window - FirstBuffer + 1}" : $"{(Space)window} memory";
        var size = Instruction.Bytes(instruction.Kind);
        return new($"thread {thread} {what}: '{instruction}' at {size}-byte element {offset / size} of {length / size} in {place}");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Region? RegionAt(int window) =>
        (uint)(window - FirstBuffer) < buffers.Length ? buffers[window - FirstBuffer] : window == (int)Space.Shared ? shared : null;

    private Span<byte> Private(Instruction instruction, int window, int thread) => (Space)window switch
    {
        Space.Local => local.AsSpan(thread * localBytes, localBytes),
        Space.Param when instruction.Op == Op.Ld => arguments,
        _ => [],
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Races(Op op, Region region, int offset, int size, int thread, bool changes)
    {
        var since = region == shared ? clock.Group : clock.Launch;
        var races = false;
        for (var word = offset >> 2; word << 2 < offset + size; word++)
        {
            races |= op == Op.Ld
                ? region.ReadRaces(word, thread, clock, since)
                : region.WriteRaces(word, op == Op.Atom ? Region.Atomically : thread, changes, clock, since);
        }

        return races;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountSectors(Span<long> addresses, int size)
    {
        addresses.Sort();
        var bytes = 0;
        var last = 0L;
        foreach (var address in addresses)
        {
            bytes += address == last ? 0 : size;
            counts.SectorsRead += address / SectorBytes == last / SectorBytes ? 0 : 1;
            last = address;
        }

        counts.SectorsNeeded += (bytes + SectorBytes - 1) / SectorBytes;
    }
}
