using System.Diagnostics;

namespace Skerry.Tests.Kernels;

/// <summary>The command against a mock of NVIDIA's driver library, built from driver.c.</summary>
public class CudaDriverTests
{
    private const string Stub = "-DINIT_ERROR=34";

    private static readonly string[] SelfTest = ["devices", "--self-test", "--device", "cuda", "--only", "in one launch"];

    [Fact]
    public void TheToolkitsStubDoesNotHideTheDriver()
    {
        using var scratch = new Scratch();
        Build(scratch["libcuda.so"], Stub);
        Build(scratch["libcuda.so.1"]);
        Assert.Matches("cuda:0 +Mock GPU +8.0 GB +usable", Run(scratch, "devices").Succeeded().Out);
    }

    [Theory]
    [InlineData(Stub, "libcuda.so.1 is only the stub")]
    [InlineData("-DINIT_ERROR=803", "did not start: the kernel module is of another version (cuInit gave 803)")]
    public void ADriverThatDoesNotStartSaysWhy(string define, string cause)
    {
        using var scratch = new Scratch();
        Build(scratch["libcuda.so.1"], define);
        Run(scratch, SelfTest).Failed(4, cause);
    }

    /// <summary>The check launches 2 groups of 64 threads, of a kernel whose first field is 50.</summary>
    [Fact]
    public void ALaunchReachesTheDriverWithItsArgumentsAndACompilersLogReachesTheUser()
    {
        using var scratch = new Scratch();
        Build(scratch["libcuda.so.1"]);
        Assert.Contains("value 0 is 2064050,", Run(scratch, SelfTest).Out, StringComparison.Ordinal);
        Build(scratch["libcuda.so.1"], "-DREFUSE_PTX");
        Assert.Contains(
            "LaneProbe (the PTX was refused; its compiler said: line 7; error: too many registers / fatal: assembly aborted)",
            Run(scratch, SelfTest).Out, StringComparison.Ordinal);
    }

    private static void Build(string library, params string[] defines)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux");
        var source = Path.Combine(Needs.Repository, "tests", "Skerry.Tests", "Kernels", "MockCuda", "driver.c");
        Shell.Run(Needs.Program("cc"), ["-shared", "-fPIC", .. defines, "-o", library, source]).Succeeded();
    }

    private static Outcome Run(Scratch libraries, params string[] args) => Shell.Run(new ProcessStartInfo(Shell.SkerryPath, args)
    {
        Environment = { ["LD_LIBRARY_PATH"] = libraries.Root, ["OCL_ICD_VENDORS"] = libraries.Root, ["CUDA_VISIBLE_DEVICES"] = "" },
    });
}
