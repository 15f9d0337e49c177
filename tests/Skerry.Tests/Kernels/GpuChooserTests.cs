using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

/// <summary>What <c>--device auto</c> chooses among made-up devices, beside a CPU of 16 cores.</summary>
public class GpuChooserTests
{
    private static readonly PeakRates Cpu = PeakRates.OfCpu(cores: 16, bits: 256);
    private static readonly FoundDevice ForComputing = Gpu("cuda:0", PeakRates.OfNvidia(8, 0, 108, 1410), gigabytes: 40);
    private static readonly FoundDevice ForGames = Gpu("cuda:1", PeakRates.OfNvidia(8, 6, 28, 1780), gigabytes: 12);

    /// <summary>About a minute on the CPU.</summary>
    private static readonly Workload Large = new(Operations: 1e13, Parallelism: 1e6);

    /// <summary>NVIDIA gives 19.5 and 9.7 TFLOPS for an A100, and 12.7 for an RTX 3060, whose doubles run at a 64th of that.</summary>
    [Fact]
    public void TheRatesOfKnownCardsAreThoseOfTheirMaker()
    {
        Assert.Equal(19.5, ForComputing.Rates.Singles / 1e12, 0.1);
        Assert.Equal(9.7, ForComputing.Rates.Doubles / 1e12, 0.1);
        Assert.Equal(12.7, ForGames.Rates.Singles / 1e12, 0.1);
        Assert.Equal(64, ForGames.Rates.Singles / ForGames.Rates.Doubles, 1e-9);
    }

    [Fact]
    public void AJobThatEndsBeforeAGpuCouldStartDoesNotEvenLook()
    {
        using var chooser = new GpuChooser(Cpu, () => throw new InvalidOperationException("It looked."), Open);
        Assert.Null(chooser.For(Large with { Operations = 3e11 }));
    }

    [Fact]
    public void ACardThatIsSlowAtDoublesGetsOnlySinglePrecisionWork()
    {
        Assert.Null(Choice(Large, ForGames));
        Assert.Equal("cuda:1", Choice(Large with { SingleShare = 0.95 }, ForGames));
        Assert.Equal("cuda:0", Choice(Large, ForGames, ForComputing));
    }

    [Fact]
    public void FewThreadsMuchTrafficOrManyLaunchesKeepAJobOnTheCpu()
    {
        Assert.Equal("cuda:0", Choice(Large, ForComputing));
        Assert.Null(Choice(Large with { Parallelism = 1000 }, ForComputing));
        Assert.Null(Choice(Large with { BytesMoved = 3e11 }, ForComputing));
        Assert.Null(Choice(Large with { Launches = 5e6 }, ForComputing));
    }

    [Fact]
    public void AJobGoesToTheQuickestCardThatHoldsIt()
    {
        var small = ForComputing with { Memory = 4_000_000_000 };
        var job = Large with { SingleShare = 1, BytesHeld = 6e9 };
        Assert.Equal("cuda:1", Choice(job, small, ForGames));
        using var chooser = new GpuChooser(Cpu, () => [small], Open);
        Assert.Null(chooser.For(job));
        Assert.Equal("cuda:0 has too little memory", chooser.Problem);
    }

    [Fact]
    public void OnceAGpuIsOpenItsStartUpNoLongerCounts()
    {
        var modest = Large with { Operations = 4.5e11 };
        using var chooser = new GpuChooser(Cpu, () => [ForComputing], Open);
        Assert.Null(chooser.For(modest));
        var opened = Assert.IsType<Pretender>(chooser.For(Large));
        Assert.Same(opened, chooser.For(modest));
        Assert.Null(chooser.For(modest with { Operations = 1e9 }));
    }

    [Theory]
    [InlineData("busy", "busy could not be opened (It is in use)")]
    [InlineData("idle", "idle failed its self-test")]
    public void AGpuThatDoesNotOpenOrMiscalculatesIsPassedOver(string id, string problem)
    {
        FoundDevice[] unfit =
        [
            ForComputing with { Id = "a CPU", IsGpu = false },
            ForComputing with { Id = "an old GPU", Problem = "it has no double precision" },
            ForComputing with { Id = id },
        ];
        Assert.Equal("cuda:0", Choice(Large, [.. unfit, ForComputing]));
        using var chooser = new GpuChooser(Cpu, () => unfit, Open);
        Assert.Null(chooser.For(Large));
        Assert.Equal(problem, chooser.Problem);
    }

    private static FoundDevice Gpu(string id, PeakRates rates, long gigabytes) =>
        new(id, "a GPU", gigabytes * 1_000_000_000, IsGpu: true, Problem: null, rates);

    private static Pretender Open(string id) => id == "busy" ? throw new DeviceException("It is in use.") : new Pretender(id);

    private static string? Choice(Workload workload, params FoundDevice[] devices)
    {
        using var chooser = new GpuChooser(Cpu, () => devices, Open);
        return chooser.For(workload)?.Name;
    }

    /// <summary>The CPU under a GPU's name. The one called "idle" runs no group kernel.</summary>
    private sealed class Pretender(string name) : Backend
    {
        private readonly CpuBackend cpu = new();

        public override string Name => name;

        public override int TeamSize(int useful) => 1;

        public override Slab Allocate(long length) => cpu.Allocate(length);

        public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output) =>
            cpu.Run(kernel, jobs, input, state, output);

        public override void Launch<TKernel>(in TKernel kernel, int jobs, params ReadOnlySpan<Slab> buffers) =>
            cpu.Launch(kernel, name == "idle" ? 0 : jobs, buffers);

        public override void Dispose() => cpu.Dispose();
    }
}
