using Skerry.Kernels;
using Skerry.Kernels.Bclust;
using Skerry.Models.Bclust;
using Skerry.Oracles;

namespace Skerry.Tests.Models;

/// <summary>The bounds that let the search pass over a pair: on the screen's error, and on how far a score can rise.</summary>
public sealed class BclustScreenTests
{
    private const int Count = 6, Before = 6, After = 7;

    [Fact]
    public void The_approximations_keep_their_stated_errors()
    {
        for (var i = 0; i <= 100_000; i++)
        {
            var x = -i / 2000f;
            var z = i < 75_000 ? i / 5000f : MathF.Exp((i - 72_000) / 1350f);
            var y = MathF.Exp((i - 50_000) / 700f);
            var mills = Math.Exp(PlainSpikeAndSlab.LogMills(z));
            Scalar precise = z, atZero = 0.0;
            Precise<Scalar>.Mills(ref precise, ref atZero);
            SingleScalar rough = z, unused = 0f;
            Rough<SingleScalar>.Mills(ref rough, ref unused);
            Assert.InRange(precise.Value / mills, 1 - 2e-14, 1 + 2e-14);
            Assert.InRange(rough.Value / mills, 1 - 3e-6, 1 + 3e-6);
            Assert.InRange(Math.Abs(Rough<SingleScalar>.Exp(x).Value - Math.Exp(x)), 0, (4e-6 * Math.Exp(x)) + 5e-18);
            Assert.InRange(Rough<SingleScalar>.OnePlusExps(x / 2, x / 2).Value - (1 + (2 * Math.Exp(x / 2))), -1.6e-5, 1.6e-5);
            var log = Math.Log(y);
            Assert.InRange(Math.Abs(Rough<SingleScalar>.Log(y).Value - log), 0, 1.6e-6 + (2 * ScreenError.Rounding * Math.Abs(log)));
        }
    }

    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    [InlineData(64)]
    public void No_screened_score_is_further_off_than_its_bound(int bits)
    {
        using var backend = new CpuBackend(1, bits);
        var closest = 0.0;
        for (var seed = 0; seed < 300; seed++)
        {
            var problem = BclustCase.Draw(bits + seed, Count, seed % 30 == 0 ? 1000 : 16);
            using var store = Entered(backend, problem);
            store.Update([new SlotChange(0, 0, 1, 1, Before, After)]);
            SlotPair[] pairs = [new(2, 0, After), new(3, 0, After), new(2, 4, After), new(3, 5, After)];
            var (screened, errors) = Scores(store, pairs, precise: false);
            var (precise, _) = Scores(store, pairs, precise: true);
            for (var i = 0; i < pairs.Length; i++)
            {
                var miss = Math.Abs(screened[i] - precise[i]);
                Assert.True(miss <= errors[i], $"seed {seed}: off by {miss}, and the bound is {errors[i]}");
                closest = Math.Max(closest, errors[i] > 0 ? miss / errors[i] : 0);
            }
        }

        Assert.True(closest > 0.05, $"The largest error was {closest} of its bound, which is needlessly wide.");
    }

    /// <summary>Equal cells round the same way in every variable, so their errors add up and do not cancel.</summary>
    [Theory]
    [InlineData(null, 256, 32)]
    [InlineData(2.0, 256, 32)]
    [InlineData(null, 64, 896)]
    public void The_bound_holds_where_every_variable_errs_alike(double? rightVariance, int bits, int variables)
    {
        using var backend = new CpuBackend(1, bits);
        var random = new Random(1);
        for (var trial = 0; trial < 12_000 / variables; trial++)
        {
            var size = Math.Pow(10, 2.5 * random.NextDouble());
            double[][][] data = [.. Enumerable.Range(0, Count).Select(_ => Replicate(size * (random.NextDouble() - 0.3)))];
            var model = new PlainSpikeAndSlab(1, 0.3, 50, rightVariance, 0, 0.4, trial % 3 == 0 ? 1 : 0.2);
            using var store = Entered(backend, new BclustCase(data, model, Pooled: trial % 2 == 0));
            SlotPair[] pairs = [new(0, 1, Before), new(2, 3, Before), new(4, 5, Before)];
            var (screened, errors) = Scores(store, pairs, precise: false);
            var (precise, _) = Scores(store, pairs, precise: true);
            Assert.All(Enumerable.Range(0, pairs.Length), i => Assert.InRange(screened[i] - precise[i], -errors[i], errors[i]));
        }

        double[][] Replicate(double cell) => [[.. Enumerable.Repeat(cell, variables)]];
    }

    /// <summary>Roundings seldom all fall one way, so trials alone would not notice a bound that is somewhat too narrow.</summary>
    [Fact]
    public void The_bound_is_no_less_than_the_proof_asks()
    {
        const int Variables = 16;
        const double Cell = 100, Mass = Cell * Cell / 2;
        double[][][] data = [.. Enumerable.Range(0, Count).Select(_ => new[] { Enumerable.Repeat(Cell, Variables).ToArray() })];
        var model = new PlainSpikeAndSlab(1, 0, 50, null, 0, 1, 1);
        using var backend = new CpuBackend();
        using var store = Entered(backend, new BclustCase(data, model, Pooled: false));
        var (_, errors) = Scores(store, [new(0, 1, Before)], precise: false);
        var roundings = 2 * (((14 + 8) * Mass) + (11 * model.LogRatio(Cell, 1)));
        Assert.InRange(errors[0] / (Variables * ((roundings / (1 << 24)) + 2e-5)), 1, 1.05);
    }

    [Theory]
    [InlineData(256, false)]
    [InlineData(256, true)]
    [InlineData(64, false)]
    public void No_score_rises_past_its_bound(int bits, bool precise)
    {
        using var backend = new CpuBackend(2, bits);
        var tightest = 0.0;
        for (var seed = 0; seed < 200; seed++)
        {
            using var store = Entered(backend, BclustCase.Draw(seed, Count, 8));
            var isLater = seed % 2 == 0;
            SlotPair[] pairs = [new(2, 3, Before), new(2, 4, Before), new(3, 5, Before), new(4, 5, Before)];
            var (earlier, errors) = Scores(store, [.. pairs.Select(pair => pair with { IsLater = isLater })], precise);
            store.Update([new SlotChange(0, 0, 1, 1, Before, After)]);
            var bound = isLater ? store.Outcome().RiseOfLaterPairs : store.Outcome().RiseOfFirstPairs;
            var (later, _) = Scores(store, [.. pairs.Select(pair => pair with { Partition = After })], precise: true);
            for (var i = 0; i < pairs.Length; i++)
            {
                Assert.True(later[i] - earlier[i] <= errors[i] + bound + (1e-12 * (1 + Math.Abs(earlier[i]))), $"seed {seed}");
                tightest = Math.Max(tightest, bound > 0.1 && errors[i] < 0.01 ? (later[i] - earlier[i]) / bound : 0);
            }
        }

        Assert.True(tightest > 0.9, "No case came near the bound, so it was not tried.");
    }

    /// <summary>A lane of one float takes a device's way, which must put each tile back when the next pair needs another.</summary>
    [Fact]
    public void Tiles_held_in_shared_memory_give_the_same_scores_and_rises()
    {
        SlotPair[] pairs =
            [new(2, 3, Before), new(4, 3, Before) { IsLater = true }, new(2, 5, Before), new(4, 5, Before) { IsLater = true }];
        for (var seed = 0; seed < 20; seed++)
        {
            var problem = BclustCase.Draw(seed, Count, 30, tame: true);
            Assert.Equal(Outcome(problem, 256), Outcome(problem, 64), (a, b) => Math.Abs(a - b) < 1e-3);
        }

        double[] Outcome(BclustCase problem, int bits)
        {
            using var backend = new CpuBackend(1, bits);
            using var store = Entered(backend, problem);
            var (scores, _) = Scores(store, pairs, precise: false);
            store.Update([new SlotChange(0, 0, 1, 1, Before, After)]);
            return [.. scores, store.Outcome().RiseOfFirstPairs, store.Outcome().RiseOfLaterPairs];
        }
    }

    private static ClusterStore Entered(Backend backend, BclustCase problem)
    {
        var store = ClusterStore.OfIndividuals(backend, problem.Data, problem.Model, problem.Options.MergeScore, spare: 2);
        store.EnterAll(Count, Before);
        return store;
    }

    private static (double[] Scores, double[] Errors) Scores(ClusterStore store, SlotPair[] pairs, bool precise)
    {
        var scores = new double[pairs.Length];
        var errors = new double[pairs.Length];
        store.Score(pairs, precise, scores, errors);
        return (scores, errors);
    }
}
