using System.Diagnostics;
using System.Runtime.CompilerServices;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

/// <summary>
/// Each test starts itself again under Oclgrind, whose simulated device then stands in for OpenCL. Oclgrind exits with 0 whatever it
/// finds, so its log is the result. It gets the code unoptimised, since it cannot trace all that LLVM's optimiser emits.
/// </summary>
public class OclgrindKernelTests
{
    private static bool IsUnderOclgrind => Environment.GetEnvironmentVariable("OCLGRIND_DATA_RACES") is not null;

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void There_is_no_race_and_no_invalid_or_uninitialised_access(string name)
    {
        var log = Log(name, device => Checks.Agree(Checks.Named(name), device));
        Assert.True(log is null or "", log);
    }

    [Fact]
    public void A_race_is_reported()
    {
        if (Log("", device => new FaultyKernel.Check(FaultyKernel.Race).Run(device)) is { } log)
        {
            Assert.Contains("data race at global memory", log, StringComparison.Ordinal);
        }
    }

    /// <summary>What Oclgrind says of the work; null in the process that does it.</summary>
    private static string? Log(string check, Action<Backend> work, [CallerMemberName] string test = "")
    {
        if (IsUnderOclgrind)
        {
            OpenCL.Use(device =>
            {
                Assert.Contains("Oclgrind", device.Name, StringComparison.Ordinal);
                work(new WholeWrites(device));
            });
            return null;
        }

        using var scratch = new Scratch();
        var start = new ProcessStartInfo(Needs.Program("oclgrind"),
        [
            "--data-races", "--uninitialized", "--max-errors", "5", "--log", scratch["log"], "--build-options", "-cl-opt-disable -w",
            Path.Combine(AppContext.BaseDirectory, "Skerry.Tests"), "-noColor", "-failSkips",
            "-method", $"{typeof(OclgrindKernelTests).FullName}.{test}",
        ]);
        start.Environment["SKERRY_CHECK"] = check;
        var outcome = Shell.Run(start);
        var log = File.ReadAllText(scratch["log"]);
        Assert.True(
            outcome.ExitCode == 0 && !outcome.Out.Contains("Total: 0", StringComparison.Ordinal), $"{outcome.Out}{outcome.Error}{log}");
        return log;
    }

    /// <summary>
    /// After the host writes part of a buffer, Oclgrind 21.10 takes the rest for uninitialised. So each write here is whole.
    /// </summary>
    private sealed class WholeWrites(Backend device) : Backend
    {
        public override string Name => device.Name;

        public override int TeamSize(int useful) => device.TeamSize(useful);

        public override Slab Allocate(long length)
        {
            var slab = device.Allocate(length);
            slab.Write(0, new double[length]);
            return new WholeSlab(slab);
        }

        public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output) =>
            device.Run(kernel, jobs, ((WholeSlab)input).Inner, ((WholeSlab)state).Inner, ((WholeSlab)output).Inner);

        public override void Dispose()
        {
        }
    }

    private sealed class WholeSlab(Slab inner) : Slab(inner.Length)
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
