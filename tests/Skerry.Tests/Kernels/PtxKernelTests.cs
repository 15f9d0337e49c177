using System.Text.RegularExpressions;
using Skerry.Tests.Kernels.Ptx;

namespace Skerry.Tests.Kernels;

public class PtxKernelTests
{
    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void The_PTX_stands_alone_has_one_barrier_and_computes_what_the_CPU_does(string name)
    {
        using var backend = new PtxBackend();
        Checks.Agree(Checks.Named(name), backend);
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
}
