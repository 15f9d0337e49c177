using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

/// <summary>
/// The negative control: a running sum that is right on the CPU, with one of the faults that the device tests must catch.
/// </summary>
internal readonly struct FaultyKernel(int workers, int fault) : IKernel
{
    /// <summary>Each worker reads what its neighbour writes in the same step.</summary>
    public const int Race = 0;

    /// <summary>The last worker of a team writes past the end of the buffer.</summary>
    public const int Overrun = 1;

    private const int Length = 8;

    public int Workers => workers;

    public int Steps => 1;

    public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var i = team.Rank + 1; i < Length; i += team.Size)
        {
            output[i + (fault * team.Rank)] = output[i - 1] + 1;
        }
    }

    internal sealed class Check(int fault) : IKernelCheck
    {
        public string Name => "a faulty kernel";

        public double[] Run(Backend backend)
        {
            using var sums = backend.Allocate(Length);
            backend.Run(new FaultyKernel(backend.TeamSize(Length), fault), 1, sums, sums, sums);
            return sums.ToArray();
        }
    }
}
