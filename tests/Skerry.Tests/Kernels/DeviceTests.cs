using System.Diagnostics;
using Skerry.Cli;
using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Pipeline;

namespace Skerry.Tests.Kernels;

/// <summary>Finding and choosing devices, and what is said when one cannot do the job.</summary>
[Collection(nameof(OpenCL))]
public class DeviceTests
{
    [Fact]
    public void The_list_names_every_kind_and_says_why_one_is_absent()
    {
        using var scratch = new Scratch();
        var listed = Shell.Run(WithoutDevices(scratch, "devices")).Succeeded().Out;
        Assert.Matches(@"cpu +\d+ threads?, \d+-bit SIMD .* usable", listed);
        Assert.Matches("cuda .* not usable: (no|the) CUDA driver is installed", listed);
        Assert.Matches("opencl .* not usable: (no|the) OpenCL library is installed", listed);
    }

    [Theory]
    [InlineData("cuda", "CUDA driver")]
    [InlineData("opencl", "OpenCL library")]
    public void A_fit_on_an_absent_device_says_why(string device, string cause)
    {
        using var scratch = new Scratch();
        Shell.Run(WithoutDevices(scratch, "gaussian", Needs.Example("iris.csv"), "--device", device, "--out", scratch["run"]))
            .Failed(4, cause);
    }

    [Fact]
    public void The_self_test_covers_each_width_and_each_usable_device()
    {
        var id = OpenCL.Id;
        var printed = Shell.Skerry("devices", "--self-test", "--only", "in one launch").Succeeded().Out;
        Assert.All(
            ["cpu (512", "cpu (256", "cpu (128", $"{id} ("], device => Assert.Contains($"\n{device}", printed, StringComparison.Ordinal));
        Assert.Contains("checks passed", printed, StringComparison.Ordinal);
    }

    [Fact]
    public void A_device_that_fails_the_self_test_gives_exit_code_4()
    {
        // This simulated device has no room for the check's buffers.
        var outcome = Shell.Run(
            Needs.Program("oclgrind"), "--global-mem-size", "4096", Shell.SkerryPath, "devices", "--self-test", "--only", "in one launch");
        outcome.Failed(4, "1 of 4 checks failed. Do not use opencl:0");
        Assert.Contains("FAILED", outcome.Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, "--self-test", "--device", "cpu")]
    [InlineData(2, "matches no check", "--self-test", "--only", "no such kernel")]
    [InlineData(4, "No opencl:99 device", "--self-test", "--device", "opencl:99")]
    [InlineData(4, "No opencl:99 device", "--benchmark", "--device", "opencl:99")]
    [InlineData(2, "matches none of cluster, bclust", "--benchmark", "--only", "no such loop")]
    [InlineData(2, "--only needs", "--only", "bclust")]
    public void Wrong_requests_are_refused(int exitCode, string cause, params string[] args) =>
        Shell.Skerry(["devices", .. args]).Failed(exitCode, cause);

    [Theory]
    [InlineData(1e6, 1e6 + 1e-4, true)]
    [InlineData(0, 1e-10, true)]
    [InlineData(1, 1 + 1e-8, false)]
    [InlineData(1, double.NaN, false)]
    [InlineData(double.NaN, double.NaN, false)]
    [InlineData(double.PositiveInfinity, 1, false)]
    public void Only_rounding_is_forgiven(double expected, double actual, bool passes) =>
        Assert.Equal(passes, SelfTest.Compare("kernel", "device", [0, expected], [0, actual]).Passed);

    [Fact]
    public void Memory_is_checked_before_it_is_asked_for_and_counted_back() => OpenCL.Use(device =>
    {
        device.Limits = device.Limits with { Memory = 24_000_000, LargestBuffer = 16_000_000 };
        Refused("allows 16 MB in one buffer, and the job needs 20 MB", () => device.Allocate(2_500_000));
        var held = device.Allocate(2_000_000);
        Refused("has 24 MB of memory, and the job needs 32 MB or more. --device cpu", () => device.Allocate(2_000_000));
        held.Dispose();
        held.Dispose();
        using var again = device.Allocate(2_000_000);
        Refused("has 24 MB", () => device.Allocate(2_000_000));
        Assert.Throws<ArgumentOutOfRangeException>(() => again.Write(1_999_999, [1, 2]));
    });

    [Fact]
    public void A_refusal_by_the_driver_is_explained() => OpenCL.Use(device =>
    {
        var tooLong = (device.Limits.LargestBuffer / sizeof(double)) + 1024;
        device.Limits = device.Limits with { Memory = long.MaxValue, LargestBuffer = long.MaxValue };
        Refused(tooLong < int.MaxValue - 16 ? "(CL_INVALID_BUFFER_SIZE)" : "more than 16 GB", () => device.Allocate(tooLong));
    });

    [Fact]
    public void Arguments_that_do_not_fit_are_refused() => OpenCL.Use(device =>
    {
        device.Limits = device.Limits with { ArgumentBytes = 64 };
        Refused("has room for 64 bytes of arguments", () => new LaneCheck.OneLaunch().Run(device));
    });

    /// <summary>Writes wait in a staging area of 16 MB, which these overflow, while the caller's array is used again.</summary>
    [Fact]
    public void WritesArriveInOrderAndAsTheyWereWhenMade() => OpenCL.Use(device =>
    {
        const int Part = 700_000;
        using var slab = device.Allocate(8 * Part);
        var values = new double[2 * Part];
        for (var part = 0; part < 7; part++)
        {
            Array.Fill(values, part);
            slab.Write(part * Part, values.AsSpan(0, part % 2 == 0 ? 2 * Part : Part));
        }

        Assert.Equal([0, 1, 2, 3, 4, 5, 6, 6], slab.ToArray().Chunk(Part).Select(part => part.Distinct().Single()));
    });

    [Fact]
    public void TheLogOfAnOpenCLCompilerIsPassedOn()
    {
        using var driver = (OpenCLDriver)DeviceCatalog.OpenDriver(OpenCL.Id, cache: null).Driver;
        var failure = Assert.Throws<CompilerException>(() => driver.FromSource("kernel void Run() { no_such_name = 1; }"));
        Assert.Matches("CL_BUILD_PROGRAM_FAILURE; its compiler said: .*no_such_name", failure.Message);
    }

    [Fact]
    public void EmitWritesEachKernelInBothLanguagesWithNoDevice()
    {
        using var scratch = new Scratch();
        var printed = Shell.Run(WithoutDevices(scratch, "devices", "--emit", scratch["code"], "--only", "group operations"))
            .Succeeded().Out;
        Assert.Contains("of 1 kernel to", printed, StringComparison.Ordinal);
        Assert.Contains("shfl.sync", File.ReadAllText(scratch["code/GroupProbe.ptx"]), StringComparison.Ordinal);
        Assert.Contains("kernel void Kernel_Run(", File.ReadAllText(scratch["code/GroupProbe.cl"]), StringComparison.Ordinal);
        Shell.Skerry("devices", "--emit", scratch["code/GroupProbe.cl"]).Failed(4, "GroupProbe.cl");
    }

    [Fact]
    public void TheBenchmarkPrintsARowForEachDeviceAndComparesTheClusters()
    {
        var device = Device.Parse(OpenCL.Id);
        var loop = DeviceBenchmark.Named("bclust").Single() with { Samples = 30, Variables = 200 };
        using var output = new StringWriter();
        var terminal = new Terminal(output, output, IsInteractive: false, CancellationToken.None);
        var failure = Assert.Throws<SkerryException>(() => BenchmarkTable.Print(terminal, [loop], [device, Device.Cuda(99)]));
        Assert.Equal("1 fit failed. Do not use cuda:99; please report it.", failure.Message);
        Assert.Matches(@"\| bclust, 30 x 200 \| cpu \| .* \| 1\.00 \|", output.ToString());
        Assert.Matches($@"\| {device} \| .* \| the CPU's \(ARI 1\.00\) \|", output.ToString());
        Assert.Matches(@"\| cuda:99 \| .* FAILED: No cuda:99 device", output.ToString());
    }

    private static void Refused(string cause, Action work) =>
        Assert.Contains(cause, Assert.Throws<DeviceException>(work).Message, StringComparison.Ordinal);

    private static ProcessStartInfo WithoutDevices(Scratch scratch, params string[] args) =>
        new(Shell.SkerryPath, args) { Environment = { ["CUDA_VISIBLE_DEVICES"] = "", ["OCL_ICD_VENDORS"] = scratch.Root } };
}
