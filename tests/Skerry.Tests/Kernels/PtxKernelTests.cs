using System.Text.RegularExpressions;
using Skerry.Compute;
using Skerry.Tests.Kernels.Ptx;

namespace Skerry.Tests.Kernels;

public class PtxKernelTests
{
    /// <summary>A check must stay small, since Oclgrind takes some seconds for each million.</summary>
    private const long MostInstructions = 10_000_000;

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void The_PTX_stands_alone_has_one_barrier_and_computes_what_the_CPU_does(string name)
    {
        using var backend = new PtxBackend();
        Checks.Agree(Checks.Named(name), backend);
        Assert.InRange(backend.Instructions, 1, MostInstructions);
        Assert.NotEmpty(backend.Sources);
        foreach (var ptx in backend.Sources)
        {
            Assert.DoesNotContain(".extern", ptx, StringComparison.Ordinal);
            Assert.DoesNotContain("bra.uni", ptx, StringComparison.Ordinal);
            Assert.Equal(1, Regex.Count(ptx, @"\bbar\."));
        }
    }

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void The_PTX_computes_the_same_with_a_launch_for_each_step(string name)
    {
        using var backend = new PtxBackend(largestGroup: 3);
        Checks.Agree(Checks.Named(name), backend);
    }

    [Fact]
    public void A_race_gives_other_numbers()
    {
        using var backend = new PtxBackend();
        Assert.Contains(
            "values differ", SelfTest.Run(new FaultyKernel.Check(FaultyKernel.Race), backend).Failure, StringComparison.Ordinal);
    }

    [Fact]
    public void An_overrun_is_caught()
    {
        using var backend = new PtxBackend();
        var failure = Assert.Throws<InvalidOperationException>(() => new FaultyKernel.Check(FaultyKernel.Overrun).Run(backend));
        Assert.Contains("out of bounds", failure.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("cvt.rn.f64.s32 %fd1, %p1;")]
    [InlineData("add.f64 %fd1, %fd1, 1;")]
    [InlineData("rsqrt.approx.f64 %fd1, %fd1;")]
    [InlineData("mul.hi.u32 %r1, %r1, %r1;")]
    public void What_an_assembler_would_refuse_or_the_interpreter_does_not_know_is_refused(string instruction) =>
        Assert.Throws<NotSupportedException>(() => new PtxProgram($".visible .entry Kernel()\n{{\n{instruction}\nret;\n}}"));
}
