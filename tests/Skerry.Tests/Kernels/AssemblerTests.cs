using System.Collections.Concurrent;
using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Ptx;

namespace Skerry.Tests.Kernels;

/// <summary>NVIDIA's assembler on every kernel.</summary>
public class AssemblerTests
{
    private static readonly ConcurrentDictionary<(Type, string), Resources> Assembled = [];

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void EveryKernelAssemblesAndSpillsNoRegister(string name)
    {
        var assembler = new Assembler(Needs.Program("ptxas"));
        var spills = new List<string>();
        foreach (var kernel in KernelSurvey.KernelsOf([Checks.Named(name)]))
        {
            var ptx = PtxDriver.TextOf(kernel);
            Assert.DoesNotContain(".extern .func", ptx, StringComparison.Ordinal);
            Assert.DoesNotContain("bra.uni", ptx, StringComparison.Ordinal);
            foreach (var architecture in Assembler.Chosen)
            {
                if (Assembled.GetOrAdd((kernel, architecture), _ => assembler.Assemble(ptx, architecture)) is { SpillBytes: > 0 } needs)
                {
                    spills.Add($"{KernelCompiler.NameOf(kernel)} on {architecture}: {needs}");
                }
            }
        }

        Assert.True(spills.Count == 0, string.Join('\n', spills));
    }

    /// <summary>A hundred and fifty doubles, all read before any is written, do not fit in a thread's 255 registers.</summary>
    [Fact]
    public void ASpillIsSeen()
    {
        var places = Enumerable.Range(0, 150).ToList();
        var ptx = $$"""
            .version 6.0
            .target sm_70
            .address_size 64
            .visible .entry Kernel(.param .b64 start)
            {
                .reg .b64 %rd<1>;
                .reg .f64 %fd<150>;
                ld.param.b64 %rd0, [start];
                {{string.Concat(places.Select(i => $"ld.volatile.f64 %fd{i}, [%rd0+{8 * i}];\n"))}}
                {{string.Concat(places.Select(i => $"st.volatile.f64 [%rd0+{8 * i}], %fd{149 - i};\n"))}}
                ret;
            }
            """;
        Assert.True(new Assembler(Needs.Program("ptxas")).Assemble(ptx, "sm_80").SpillBytes > 0);
    }
}
