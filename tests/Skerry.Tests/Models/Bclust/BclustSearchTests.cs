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

    [Fact]
    public void No_score_rises_by_more_than_the_bound_and_rough_scores_are_within_their_error()
    {
        using var backend = new CpuBackend();
        var tightest = 0.0;
        for (var seed = 0; seed < 200; seed++)
        {
            const int Count = 6, Before = 6, After = 7;
            var problem = BclustCase.Draw(seed, Count, 8);
            using var store = ClusterStore.OfIndividuals(backend, problem.Data, problem.Model, problem.Options.MergeScore, 2);
            store.Update([.. Enumerable.Range(0, Count).Select(t => store.Enter(t, Before, Before))]);
            SlotPair[] pairs = [new(2, 3, Before), new(2, 4, Before), new(3, 5, Before), new(4, 5, Before)];
            var rough = new double[4];
            var precise = new double[4];
            var later = new double[4];
            store.Score(pairs, precise: false, rough);
            store.Update([new SlotChange(0, 0, 1, 1, Before, After)]);
            var bound = store.Outcome().RiseOfFirstPairs;
            store.Score(pairs, precise: true, precise);
            store.Score([.. pairs.Select(pair => pair with { Partition = After })], precise: true, later);
            for (var i = 0; i < pairs.Length; i++)
            {
                Assert.InRange(rough[i] - precise[i], -store.RoughError, store.RoughError);
                Assert.True(later[i] - precise[i] <= bound + (1e-12 * (1 + Math.Abs(precise[i]))), $"seed {seed}");
                tightest = Math.Max(tightest, bound > 0.1 ? (later[i] - precise[i]) / bound : 0);
            }
        }

        Assert.True(tightest > 0.9, "No case came near the bound, so it was not tried.");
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

    private static void AssertExhaustive(BclustCase problem, Backend backend, int seed)
    {
        var expected = ExhaustiveMerging.Run(problem.Plain, problem.Individuals, problem.Pooled);
        var data = problem.Data;
        var merges = MergeSearch.Run(backend, data, problem.Model, problem.Options.MergeScore)
            .Merges(new Spike(data).LogLikelihood(problem.Model));
        foreach (var (wanted, found) in expected.Zip(merges))
        {
            Assert.True((wanted.Left, wanted.Right) == (found.Left, found.Right), $"seed {seed}: {wanted}, not {found}");
            BclustCase.Close(wanted.LogPosterior, found.LogPosterior);
        }
    }
}
