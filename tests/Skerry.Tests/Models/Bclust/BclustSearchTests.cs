using Skerry.Compute;
using Skerry.Fitting;
using Skerry.Kernels;
using Skerry.Models.Bclust;
using Skerry.Oracles;

namespace Skerry.Tests.Models;

public sealed class BclustSearchTests
{
    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    [InlineData(64)]
    public void The_pruned_search_makes_the_exhaustive_merges_at_every_width(int bits)
    {
        using var backend = new CpuBackend(1, bits);
        foreach (var seed in Enumerable.Range(bits * 1000, 150))
        {
            AssertExhaustive(BclustCase.Draw(seed), backend, seed);
        }
    }

    [Theory]
    [InlineData(70, 20)]
    [InlineData(12, 1100)]
    public void It_does_so_over_many_batches_and_tiles(int individuals, int variables)
    {
        using var backend = new CpuBackend(3);
        for (var seed = 0; seed < 6; seed++)
        {
            var problem = BclustCase.Draw(seed, individuals, variables);
            AssertExhaustive(problem with { Pooled = false, Plain = problem.Plain with { Right = null } }, backend, seed);
        }
    }

    [Fact]
    public void It_does_so_on_OpenCL() => OpenCL.Use(device =>
    {
        for (var seed = 0; seed < 24; seed++)
        {
            AssertExhaustive(BclustCase.Draw(seed, seed == 0 ? 5 : null, seed == 0 ? 2100 : 70) with { Pooled = false }, device, seed);
        }
    });

    [Fact]
    public void A_device_fits_the_hyperparameters_and_seldom_makes_the_host_wait() => OpenCL.Use(device =>
    {
        var job = Job.Prepare(Simulation.Draw("bclust", new() { Samples = 30, Variables = 300 }).Table, new BclustOptions());
        var data = Individuals.Of(job.Data, null);
        using var cpu = new Machine(Device.Cpu, threads: 1);
        var expected = new EmpiricalBayes(new FitContext(job, cpu), (BclustOptions)job.Options, data, new Spike(data)).Model;

        // This machine is not disposed of, since the device is only lent.
        var launches = device.Traffic.Launches;
        var context = new FitContext(job, new Machine(device, threads: 1));
        var found = new EmpiricalBayes(context, (BclustOptions)job.Options, data, new Spike(data)).Model;
        Assert.True(device.Traffic.Launches > launches + 10);
        BclustCase.Close(expected.EffectVariance, found.EffectVariance, 1e-6);

        var waits = device.Traffic.Waits;
        var path = MergeSearch.Run(device, data, found, MergeScore.Exact);
        Assert.Equal(MergeSearch.Run(cpu.Cpu, data, found, MergeScore.Exact).Left, path.Left);
        Assert.InRange(device.Traffic.Waits - waits, 1, 10);
    });

    [Fact]
    public void A_long_path_takes_the_best_merge_at_each_step()
    {
        var problem = BclustCase.Draw(4, 200, 4, tame: true);
        using var backend = new CpuBackend();
        AssertExhaustive(problem with { Plain = problem.Plain with { Right = null } }, backend, 4);
    }

    [Theory]
    [InlineData(1e-7)]
    [InlineData(2)]
    public void On_pure_noise_where_all_scores_are_close_it_is_still_exact(double effectVariance)
    {
        var random = new Simulating.ScenarioRandom(3);
        double[][][] noise =
            [.. Enumerable.Range(0, 40).Select(_ => new[] { Enumerable.Range(0, 100).Select(_ => random.Normal()).ToArray() })];
        using var backend = new CpuBackend(2);
        AssertExhaustive(new BclustCase(noise, new PlainSpikeAndSlab(1, 0, effectVariance, null, 0, 0.3, 0.3), Pooled: false), backend, 3);
    }

    /// <summary>A cell of 1e9 is past what the screen can hold, and one of 1e45 is past a float.</summary>
    [Theory]
    [InlineData(1e4)]
    [InlineData(1e9)]
    [InlineData(1e45)]
    public void A_wild_cell_changes_no_choice_that_doubles_can_make(double wild)
    {
        using var backend = new CpuBackend();
        for (var seed = 0; seed < 10; seed++)
        {
            var problem = BclustCase.Draw(seed, 9, 13, tame: true);
            problem.Individuals[3][0][2] = wild;
            var host = MergeSearch.Run(backend, problem.Data, problem.Model, MergeScore.Exact);
            var resident = Resident(problem, backend);
            Assert.All(host.LogPosteriors, value => Assert.True(double.IsFinite(value)));
            Assert.Equal(host.Left, resident.Left);
            Assert.Equal(host.Right, resident.Right);
            if (wild < 1e5)
            {
                AssertExhaustive(problem, backend, seed);
            }
        }
    }

    [Fact]
    public void The_search_of_a_device_scores_few_pairs_twice()
    {
        var table = Simulation.Draw("bclust", new() { Samples = 120, Variables = 400 }).Table;
        var model = new SpikeAndSlab(EffectFamily.Gaussian, 2, 0, 25, 25, 0, 0.5, 0.5);
        using var backend = new CpuBackend();
        using var store = ClusterStore.OfIndividuals(backend, Individuals.Of(table, null), model, MergeScore.Exact, spare: 1);
        store.EnterAll(120, 120);
        Assert.InRange(ResidentSearch.Run(backend, store, 120, store.PairsPerLaunch).PairScores, 119 * 119, 2 * 119 * 119);
    }

    [Fact]
    public void The_path_and_its_cost_do_not_depend_on_the_threads()
    {
        var table = Simulation.Draw("bclust", new() { Samples = 50, Variables = 700 }).Table;
        var fits = Enumerable.Range(1, 3).Select(threads => Skerry.Bclust.Fit(table, new() { Threads = threads })).ToList();
        Assert.All(fits, fit => Assert.Equal(fits[0].Merges, fit.Merges));
        Assert.All(fits, fit => Assert.Equal(fits[0].PairScores, fit.PairScores));
        Assert.InRange(fits[0].PairScores, 49 * 49, 2 * 49 * 49);
    }

    /// <summary>The search that a device makes, in the smallest batches, so that most passes take several.</summary>
    private static MergePath Resident(BclustCase problem, Backend backend)
    {
        var data = problem.Data;
        using var store = ClusterStore.OfIndividuals(backend, data, problem.Model, problem.Options.MergeScore, spare: 1);
        store.EnterAll(data.Count, data.Count);
        return ResidentSearch.Run(backend, store, data.Count, capacity: data.Count);
    }

    /// <summary>On the CPU both searches are tried.</summary>
    private static void AssertExhaustive(BclustCase problem, Backend backend, int seed)
    {
        var expected = ExhaustiveMerging.Run(problem.Plain, problem.Individuals, problem.Pooled).ToList();
        var data = problem.Data;
        var usual = MergeSearch.Run(backend, data, problem.Model, problem.Options.MergeScore);
        MergePath[] paths = backend is CpuBackend ? [usual, Resident(problem, backend)] : [usual];
        foreach (var path in paths)
        {
            foreach (var (wanted, found) in expected.Zip(path.Merges(new Spike(data).LogLikelihood(problem.Model))))
            {
                Assert.True((wanted.Left, wanted.Right) == (found.Left, found.Right), $"seed {seed}: {wanted}, not {found}");
                BclustCase.Close(wanted.LogPosterior, found.LogPosterior);
            }
        }
    }
}
