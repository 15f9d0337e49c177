using System.Numerics;

namespace Skerry.Ptx;

/// <summary>
/// Thirty-two threads that run each instruction together. Where they part at a branch, those that are furthest behind run on alone until
/// they catch up with the others.
/// </summary>
internal sealed class Warp
{
    public const int Size = 32;

    /// <summary>A loop that never ends must fail its test and not hang it.</summary>
    private const long LongestStretch = 200_000_000;

    private readonly PtxProgram program;
    private readonly int firstThread;
    private readonly long[] registers;

    /// <summary>The threads that wait for others to catch up, by falling priority.</summary>
    private readonly List<(Block Block, uint Threads)> parked = [];

    /// <summary>The instructions of each thread since the warp last met, beyond <see cref="together"/>.</summary>
    private readonly long[] apart = new long[Size];

    private long together;
    private long issued;
    private uint everyone;

    public Warp(PtxProgram program, int index)
    {
        this.program = program;
        firstThread = index * Size;
        registers = new long[program.Registers.Count * Size];
        foreach (var (value, register) in program.Registers.Constants)
        {
            Register(register).Fill(value);
        }

        for (var lane = 0; lane < Size; lane++)
        {
            Register(RegisterFile.ThreadIndex)[lane] = firstThread + lane;
        }
    }

    public void Join(int group, int groupSize, int sharedBytes)
    {
        everyone = uint.MaxValue >> Math.Max(firstThread + Size - groupSize, 0);
        Register(RegisterFile.GroupSize).Fill(groupSize);
        Register(RegisterFile.GroupIndex).Fill(group);
        Register(RegisterFile.SharedBytes).Fill(sharedBytes);
        parked.Clear();
    }

    /// <summary>Runs up to the next barrier or the end.</summary>
    /// <returns>The block at which it stopped, and the most instructions that any of its threads had to run in turn.</returns>
    public (Block Stop, long Path) Advance(Block start, AddressSpace memory, Visits visits)
    {
        together = 0;
        issued = 0;
        var stop = Run(start, everyone, memory, visits);
        Meet();
        return (stop, together);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<long> Register(int register) => registers.AsSpan(register * Size, Size);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Block Run(Block block, uint entering, AddressSpace memory, Visits visits)
    {
        var floor = parked.Count;
        var threads = entering;
        do
        {
            Count(block, threads, visits);
            foreach (var instruction in block.Body)
            {
                Execute(instruction, threads, memory, visits);
            }

            if (block.Selector == Instruction.None && parked.Count == floor)
            {
                block = block.Next[0];
            }
            else
            {
                Branch(block, threads, floor);
                (block, threads) = parked[^1];
                parked.RemoveAt(parked.Count - 1);
            }

            if (block.IsMeeting && threads != entering)
            {
                throw new KernelFault($"some threads of a warp wait at {block} and others at {parked[^1].Block}");
            }
        }
        while (!block.Stops);
        return block;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Execute(Instruction instruction, uint threads, AddressSpace memory, Visits visits)
    {
        if (instruction.Guard != Instruction.None)
        {
            threads = Where(instruction.Guard, instruction.GuardValue ? 1 : 0, threads);
        }

        switch (instruction.Op)
        {
            case < Op.Ld:
                instruction.Operation!.Run(instruction, registers, threads);
                break;
            case < Op.Shfl:
                memory.Access(instruction, registers, threads, firstThread);
                break;
            case Op.Shfl:
                Shuffle(instruction);
                break;
            case Op.Call:
                Call(instruction, threads, memory, visits);
                break;
        }
    }

    /// <summary>Those of the threads in which a register has the value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint Where(int register, int value, uint threads)
    {
        var values = Register(register);
        var found = 0u;
        for (; threads != 0; threads &= threads - 1)
        {
            var lane = BitOperations.TrailingZeroCount(threads);
            found |= ((int)values[lane] == value ? 1u : 0) << lane;
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Branch(Block block, uint threads, int floor)
    {
        for (var choice = 0; threads != 0; choice++)
        {
            var taking = choice == block.Next.Length - 1 ? threads : Where(block.Selector, choice, threads);
            if (taking == 0)
            {
                continue;
            }

            threads &= ~taking;
            var next = block.Next[choice];
            var at = parked.Count;
            while (at > floor && parked[at - 1].Block.Priority < next.Priority)
            {
                at--;
            }

            if (at > floor && parked[at - 1].Block == next)
            {
                parked[at - 1] = (next, parked[at - 1].Threads | taking);
            }
            else
            {
                parked.Insert(at, (next, taking));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Shuffle(Instruction instruction)
    {
        Span<long> given = stackalloc long[Size];
        Register(instruction.A).CopyTo(given);
        for (var lane = 0; lane < BitOperations.PopCount(everyone); lane++)
        {
            var source = lane ^ (int)Register(instruction.B)[lane];
            Register(instruction.Destination)[lane] = (uint)source < BitOperations.PopCount(everyone)
                ? given[source]
                : throw new KernelFault($"thread {firstThread + lane} shuffles with lane {source}, which is not in its warp");
        }
    }

    private void Call(Instruction instruction, uint threads, AddressSpace memory, Visits visits)
    {
        var callee = program.Functions[instruction.Targets[0]];
        for (var i = 0; i < callee.Arguments.Count; i++)
        {
            Pass(instruction.Parameters[i], callee.Arguments[i]);
        }

        if (Run(callee.Entry, threads, memory, visits) != Block.End)
        {
            throw new KernelFault($"{instruction.Targets[0]} holds a barrier");
        }

        Pass(callee.Result, instruction.Parameters[^1]);
    }

    /// <summary>A parameter lives only for its call, so it does no harm to copy it for threads that take no part.</summary>
    private void Pass(Parameter from, Parameter to)
    {
        foreach (var (offset, register) in to)
        {
            Register(from[offset]).CopyTo(Register(register));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(Block block, uint threads, Visits visits)
    {
        visits.ByWarps[block.Index]++;
        visits.ByThreads[block.Index] += BitOperations.PopCount(threads);
        issued += block.Length;
        if (issued > LongestStretch)
        {
            throw new KernelFault($"a warp does not reach its barrier; it is at {block}");
        }

        if (block.IsMeeting)
        {
            Meet();
        }

        if (threads == everyone)
        {
            together += block.Length;
            return;
        }

        for (; threads != 0; threads &= threads - 1)
        {
            apart[BitOperations.TrailingZeroCount(threads)] += block.Length;
        }
    }

    /// <summary>At a shuffle or barrier every thread has waited for the slowest.</summary>
    private void Meet()
    {
        together += apart.Max();
        Array.Clear(apart);
    }
}

/// <summary>How often each block of a program was run.</summary>
internal sealed class Visits(int blocks)
{
    public long[] ByWarps { get; } = new long[blocks];

    public long[] ByThreads { get; } = new long[blocks];
}
