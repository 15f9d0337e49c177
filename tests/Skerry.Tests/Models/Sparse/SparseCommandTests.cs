using Skerry.Kernels;
using Skerry.Models.Sparse;
using Skerry.Sampling;

namespace Skerry.Tests.Models;

public sealed class SparseCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public SparseCommandTests() => Shell.Skerry("simulate", "lian-3", "--out", scratch["data.csv"]).Succeeded();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void WritesEachClustersColumnsAndAModelThatPredicts()
    {
        Run("run", "--variance-shifts", "--clusters", "2", "--sweeps", "100").Succeeded();
        Assert.Equal(
            "variable,importance,selected,inclusion_1,inclusion_2,shift_1,shift_2,distinguishes,variance_inclusion_1,variance_inclusion_2",
            File.ReadLines(scratch["run/variables.csv"]).First());
        Shell.Skerry("predict", scratch["run"], scratch["data.csv"], "--out", scratch["placed.csv"]).Succeeded();
        Assert.Equal(21, File.ReadLines(scratch["placed.csv"]).Count());
    }

    [Theory]
    [InlineData("--prior", "d=0", "--prior d")]
    [InlineData("--prior", "cluster-penalty=-1", "--prior cluster-penalty")]
    [InlineData("--prior", "shift-scale=1e-300", "--prior shift-scale")]
    [InlineData("--prior", "mean=1e300", "--prior mean")]
    [InlineData("--max-clusters", "1", "--max-clusters")]
    [InlineData("--clusters", "70", "--max-clusters")]
    [InlineData("--start", "anywhere", "one-cluster")]
    public void RefusesAnOptionByName(string option, string value, string cause) => Run("run", option, value).Failed(2, cause);

    [Fact]
    public void SweepsAllocateNothing()
    {
        var table = Simulation.Draw("lian-3").Table;
        var sampler =
            new SparseSampler(table, (SparseOptions)new SparseOptions { VarianceShifts = true, BurnIn = 200 }.WithDefaults(table));
        using var backend = new CpuBackend();
        using var bank = new ChainBank(backend, sampler, new Ensemble(Seed: 1));
        bank.Restore(0, bank.StartingState(0));
        Allocated(0, 10);
        Assert.Equal(Allocated(10, 10), Allocated(20, 1000));

        long Allocated(int first, int sweeps)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            bank.Advance(new SweepRange(first, sweeps, BurnIn: 2000, Thin: 1));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    private Outcome Run(string folder, params string[] args) =>
        Shell.Skerry(["sparse", scratch["data.csv"], "--out", scratch[folder], "--burn-in", "100", "--no-report", .. args]);
}
