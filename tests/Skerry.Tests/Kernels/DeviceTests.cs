using System.Diagnostics;
using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

/// <summary>Finding and choosing devices, and what is said when one cannot do the job.</summary>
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
    public void Auto_passes_over_a_GPU_that_does_not_open_or_miscalculates()
    {
        FoundDevice[] found =
        [
            new("opencl:0", "a CPU", 1, IsGpu: false, null, default),
            new("opencl:1", "an old GPU", 1, IsGpu: true, "it has no double precision", default),
            new("cuda:0", "a busy GPU", 1, IsGpu: true, null, default),
            new("cuda:1", "a GPU that writes nothing", 1, IsGpu: true, null, default),
            new("cuda:2", "a sound GPU", 1, IsGpu: true, null, default),
        ];
        using var sound = new CpuBackend();
        Assert.Same(sound, Machine.FirstSoundGpu(found, Open, out _));
        Assert.Null(Machine.FirstSoundGpu(found[..3], Open, out var problem));
        Assert.Equal("cuda:0 could not be opened", problem);
        Assert.Null(Machine.FirstSoundGpu(found[3..4], Open, out problem));
        Assert.Equal("cuda:1 failed its self-test", problem);

        Backend Open(string id) => id switch
        {
            "cuda:0" => throw new DeviceException("It is busy."),
            "cuda:1" => new IdleBackend(),
            "cuda:2" => sound,
            _ => throw new InvalidOperationException($"{id} should not be opened."),
        };
    }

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

    private static void Refused(string cause, Action work) =>
        Assert.Contains(cause, Assert.Throws<DeviceException>(work).Message, StringComparison.Ordinal);

    private static ProcessStartInfo WithoutDevices(Scratch scratch, params string[] args) =>
        new(Shell.SkerryPath, args) { Environment = { ["CUDA_VISIBLE_DEVICES"] = "", ["OCL_ICD_VENDORS"] = scratch.Root } };

    private sealed class IdleBackend : Backend
    {
        private readonly CpuBackend cpu = new();

        public override string Name => "idle";

        public override int TeamSize(int useful) => useful;

        public override Slab Allocate(long length) => cpu.Allocate(length);

        public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output)
        {
        }

        public override void Dispose() => cpu.Dispose();
    }
}
