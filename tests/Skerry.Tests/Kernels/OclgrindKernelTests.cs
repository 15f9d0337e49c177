using System.Diagnostics;
using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Ptx;

namespace Skerry.Tests.Kernels;

/// <summary>
/// The test starts itself again under Oclgrind, whose simulated device then stands in for OpenCL. That device has no shuffles, so groups
/// cooperate through shared memory. It gets the code unoptimised, since it cannot trace all that LLVM's optimiser emits.
/// </summary>
public class OclgrindKernelTests
{
    /// <summary>"all" runs the long checks too. It also tells the second process the names of the checks to run, a line each.</summary>
    private const string Variable = "SKERRY_OCLGRIND";

    /// <summary>
    /// Oclgrind takes about ten seconds for each million instructions, and the interpreter of PTX finds races in every check.
    /// </summary>
    private const long MostInstructions = 600_000;

    /// <summary>
    /// Oclgrind exits with 0 whatever it finds, so its log is the result. It sets this variable for the program that it runs.
    /// </summary>
    private static string? LogPath => Environment.GetEnvironmentVariable("OCLGRIND_LOG");

    [Fact]
    public void NoShortCheckHasARaceOrAnInvalidOrUninitialisedAccess()
    {
        if (LogPath is null)
        {
            RunAgainUnderOclgrind();
            return;
        }

        var (driver, found) = DeviceCatalog.OpenDriver(OpenCL.Id, cache: null);
        Assert.Contains("Oclgrind", found.Name, StringComparison.Ordinal);
        using var device = new DeviceBackend(new WholeWrites(driver), found.Name);
        var control = Logged(() => new FaultyKernel(Fault.SharedRace).RunOn(device));
        Assert.Contains("data race at local memory", control, StringComparison.Ordinal);

        // Its time goes by the thread, and the interpreter of PTX looks for races in large groups.
        device.Limits = device.Limits with { GroupSize = 32 };
        Assert.All(Environment.GetEnvironmentVariable(Variable)!.Split('\n'), name =>
        {
            var log = Logged(() => Checks.Agree(Checks.Named(name), device));
            Assert.True(log.Length == 0, log[..Math.Min(log.Length, 1500)]);
        });
    }

    private static void RunAgainUnderOclgrind()
    {
        using var scratch = new Scratch();
        var start = new ProcessStartInfo(Needs.Program("oclgrind"),
        [
            "--data-races", "--uninitialized", "--log", scratch["log"], "--build-options", "-cl-opt-disable -w",
            Path.Combine(AppContext.BaseDirectory, "Skerry.Tests"), "-noColor", "-noLogo", "-failSkips",
            "-class", typeof(OclgrindKernelTests).FullName!,
        ]);
        var checks = Checks.Chosen.ToList();
        var takesAll = checks.Count == 1 || Environment.GetEnvironmentVariable(Variable) == "all";
        start.Environment[Variable] = string.Join('\n', checks.Where(check => takesAll || IsShort(check)).Select(check => check.Name));
        var outcome = Shell.Run(start);
        Assert.True(outcome.ExitCode == 0 && outcome.Out.Contains("Total: 1,", StringComparison.Ordinal), $"{outcome.Out}{outcome.Error}");
    }

    private static bool IsShort(IKernelCheck check)
    {
        var driver = new PtxDriver();
        using var backend = driver.Open();
        Checks.Cramp(backend);
        check.Run(backend);
        return driver.Total.Instructions <= MostInstructions;
    }

    /// <summary>What Oclgrind says of some work.</summary>
    private static string Logged(Action work)
    {
        var before = File.ReadAllText(LogPath!).Length;
        work();
        return File.ReadAllText(LogPath!)[before..];
    }

    /// <summary>
    /// After the host writes part of a buffer, Oclgrind 21.10 takes the rest for uninitialised. So each write here is whole.
    /// </summary>
    private sealed class WholeWrites(IDriver driver) : IDriver
    {
        public DeviceLimits Limits => driver.Limits;

        public Slab Allocate(int length)
        {
            var slab = driver.Allocate(Math.Max(length, 1));
            slab.Write(0, new double[slab.Length]);
            return new WholeSlab(slab, length);
        }

        public ILoadedKernel Load(Type kernel) => new OnWholeSlabs(driver.Load(kernel));

        public void Dispose() => driver.Dispose();
    }

    private sealed class OnWholeSlabs(ILoadedKernel kernel) : ILoadedKernel
    {
        public int LargestGroup => kernel.LargestGroup;

        public void Launch(LaunchRequest request) =>
            kernel.Launch(request with { Buffers = Array.ConvertAll(request.Buffers.ToArray(), slab => ((WholeSlab)slab).Inner) });
    }

    private sealed class WholeSlab(Slab inner, int length) : Slab(length)
    {
        public Slab Inner => inner;

        public override void Write(int offset, ReadOnlySpan<double> source)
        {
            var values = inner.ToArray();
            source.CopyTo(values.AsSpan(offset));
            inner.Write(0, values);
        }

        public override void Read(int offset, Span<double> destination) => inner.Read(offset, destination);

        public override void Dispose() => inner.Dispose();
    }
}
