using Skerry.Kernels;
using Skerry.Ptx;

namespace Skerry.Tests.Kernels;

/// <summary>That the interpreter of PTX catches what it must, and counts rightly.</summary>
public class InterpreterTests
{
    [Fact]
    public void TheControlKernelWithoutAFaultRuns()
    {
        using var backend = new PtxDriver().Open();
        var expected = Enumerable.Range(0, 2 * FaultyKernel.Threads).Select(i => (double)((i % FaultyKernel.Threads) ^ 1));
        Assert.Equal(expected, new FaultyKernel(Fault.None).RunOn(backend));
    }

    [Theory]
    [InlineData(Fault.SharedRace, "races with another thread.* in Shared memory")]
    [InlineData(Fault.RaceOfJobs, "races with another thread.* in buffer 1")]
    [InlineData(Fault.PlainCount, "races with another thread.* in buffer 2")]
    [InlineData(Fault.Overrun, "thread 63 is out of bounds.* element 128 of 128 in buffer 1")]
    [InlineData(Fault.SharedOverrun, "thread 63 is out of bounds.* in Shared memory")]
    [InlineData(Fault.PartialBarrier, "some threads of a warp wait at 'bar")]
    [InlineData(Fault.PartialSum, "some threads of a warp wait at 'shfl")]
    public void AFaultIsCaught(Fault fault, string message)
    {
        using var backend = new PtxDriver().Open();
        Assert.Matches(message, Assert.Throws<KernelFault>(() => new FaultyKernel(fault).RunOn(backend)).Message);
    }

    [Fact]
    public void SharedMemoryThatWasNotSetSpoilsTheResult()
    {
        using var backend = new PtxDriver().Open();
        Assert.All(new FaultyKernel(Fault.UnsetRead).RunOn(backend), value => Assert.True(double.IsNaN(value)));
    }

    [Theory]
    [InlineData("cvt.rn.f64.s32 %fd1, %p1;")]
    [InlineData("add.f64 %fd1, %fd1, 1;")]
    [InlineData("rsqrt.approx.f64 %fd1, %fd1;")]
    [InlineData("mul.hi.u32 %r1, %r1, %r1;")]
    [InlineData("red.add.f64 [%rd1], %fd1;")]
    public void WhatAnAssemblerWouldRefuseOrTheInterpreterDoesNotKnowIsRefused(string instruction) =>
        Assert.Throws<NotSupportedException>(() => new PtxProgram($".visible .entry Kernel()\n{{\n{instruction}\nret;\n}}"));

    /// <summary>Thread t goes t times round a loop of four instructions; then all read doubles that lie 16 bytes apart.</summary>
    [Fact]
    public void TheCountsOfASmallProgramAreThoseWorkedOutByHand()
    {
        var program = new PtxProgram($$"""
            .visible .entry Kernel()
            {
                mov.b32 %r1, %tid.x;
            HEAD:
                setp.eq.s32 %p1, %r1, 0;
                @%p1 bra DONE;
                sub.s32 %r1, %r1, 1;
                bra HEAD;
            DONE:
                bar.sync 0;
                mul.wide.u32 %rd1, %tid.x, 16;
                add.s64 %rd1, %rd1, {{AddressSpace.OfBuffer(0)}};
                ld.global.f64 %fd1, [%rd1];
                add.f64 %fd1, %fd1, %fd1;
                ret;
            }
            """);
        var counts = new Interpreter(program, new Clock()).Launch([], [new Region(64)], groups: 3, groupSize: 32, sharedLength: 0);
        Assert.Equal(3 + (4 * 31) + 6, counts.CriticalPath);
        Assert.Equal(3 * counts.CriticalPath, counts.WarpInstructions);
        Assert.Equal(3 * ((32 * 9) + (4 * 31 * 32 / 2)), counts.Instructions);
        Assert.Equal(3 * 32, counts.Doubles);
        Assert.Equal(1, counts.Barriers);
        Assert.Equal(0.5, counts.Coalescing);
    }

    [Fact]
    public void AGroupSumUsesShufflesAndOnePassThroughSharedMemory()
    {
        var driver = new PtxDriver();
        using var backend = driver.Open();
        using var output = backend.Allocate(1);
        backend.Launch(default(SumOfRanks), 1, output);
        Assert.Equal([255 * 256 / 2], output.ToArray());
        Assert.Equal(2 * 8 * 256, driver.Total.Shuffles);
        Assert.Equal(2 * 256, driver.Total.SharedAccesses);
    }

    internal readonly struct SumOfRanks : IGroupKernel
    {
        public int Workers => 256;

        public int SharedLength => 0;

        public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
            where TDouble : struct, ILane<TDouble>
            where TSingle : struct, ISingleLane<TSingle>
            where TGroup : struct, IGroup
            where TMemory : struct, IMemory<TMemory> => buffers.First[0] = group.Sum((double)group.Rank);
    }
}
