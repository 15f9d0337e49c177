using MathNet.Numerics.LinearAlgebra.Double;
using Skerry.Kernels;
using Skerry.Kernels.Bcvs;
using Skerry.Models.Bcvs;
using Skerry.Oracles;
using Skerry.Sampling;
using Skerry.Tests.Sampling;

namespace Skerry.Tests.Models;

public sealed class BcvsProofTests(ITestOutputHelper output)
{
    /// <summary>Sampling error alone gives about half of each. Transformations multiply the states, and with them that error.</summary>
    private const double LargestDistance = 0.014, LargestWithTransformations = 0.04;

    private const int Sweeps = 200_000;

    public static TheoryData<string> Cases =>
        ["paper", "anchor joint", "free joint", "anchor log", "free box-cox", "all factors", "process", "process free log"];

    [Fact]
    public void Marginal_is_prior_plus_likelihood_less_posterior_at_any_parameters()
    {
        var exact = new BcvsExact(Rho: 0.3, Scale: 0.7, ExtraDegrees: 2);
        var random = new Random(1);
        var rows = exact.DrawRows(random, 6, 3);
        for (var trial = 0; trial < 5; trial++)
        {
            var root = DenseMatrix.Create(3, 3, (a, b) => (a == b ? 1 : 0) + (0.4 * random.NextDouble()));
            var mean = DenseVector.Create(3, _ => random.NextDouble());
            var found = exact.LogMarginalAt(rows, mean, root.TransposeAndMultiply(root));
            Assert.Equal(exact.LogMarginal(rows), found, 1e-9);
            Assert.NotEqual((exact with { Rho = 1 }).LogMarginal(rows), found, 0.1);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Kernel_gives_every_state_its_exact_joint_density(string name)
    {
        var model = new BcvsCase(name);
        using var walker = new BcvsWalker(model.Sampler, seed: 0);
        Assert.All(model.States(), entry => Assert.Equal(entry.LogJoint, walker.LogPosterior(entry.State), 1e-9));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Visits_match_the_exact_posterior_plain_and_tempered(string name)
    {
        var model = new BcvsCase(name);
        var plain = model.Distance(rungs: 1, Sweeps);
        var tempered = model.Distance(rungs: 3, Sweeps);
        output.WriteLine($"{name}: {plain:0.0000} plain, {tempered:0.0000} tempered");
        Assert.InRange(Math.Max(plain, tempered), 0, model.Grid is null ? LargestDistance : LargestWithTransformations);
    }

    /// <summary>
    /// The first two modes differ by a merge and a split, so one of their clusters has no member in common with its match.
    /// </summary>
    [Theory]
    [InlineData("anchor joint", 1)]
    [InlineData("free joint", 2)]
    public void Jumps_keep_the_exact_posterior(string name, int rungs)
    {
        var model = new BcvsCase(name, components: 3, modes: [[0, 1, 2, 2, 2], [0, 0, 1, 1, 2], [0, 1, 0, 2, 1]]);
        var distance = model.Distance(rungs, Sweeps);
        output.WriteLine($"{name}: {distance:0.0000}");
        Assert.InRange(distance, 0, 1.5 * LargestDistance);
    }

    [Fact]
    public void Jumps_alone_visit_two_modes_as_often_as_their_posteriors_say()
    {
        const int Count = 1000;
        int[][] modes = [[0, 0, 0, 1, 2], [0, 0, 1, 1, 2]];
        var model = new BcvsCase("anchor joint");
        var sampler = new BcvsSampler(model.Sampler.Model, 3) { Modes = modes, Mode = SweepMode.JumpOnly };
        var keys = Array.ConvertAll(modes, mode => Enumeration.PartitionKey(mode));
        var masses = model.States().ToLookup(entry => Enumeration.PartitionKey(entry.State.Labels), entry => Math.Exp(entry.LogJoint));
        using var backend = new CpuBackend();
        using var bank = new ChainBank(backend, sampler, new Ensemble(Seed: 3));
        var start = bank.StartingState(0);
        BcvsState.Plain(modes[0], 3).Write(sampler.Layout, start.AsSpan(Ladder.Fields));
        bank.Restore(0, start);
        var visits = new List<string>();
        var buffer = Array.Empty<double>();
        for (var first = 0; first < 30 * Count; first += Count)
        {
            var range = new SweepRange(first, Count, BurnIn: 0, Thin: 1);
            bank.Advance(range);
            var draws = bank.ReadDraws(range, ref buffer).ToArray().Chunk(bank.Sweep.DrawLength);
            visits.AddRange(draws.Select(raw => Enumeration.PartitionKey(sampler.Record(raw).Labels)));
        }

        Assert.Equal(keys.Order(), visits.Distinct().Order());
        var odds = (double)visits.Count(key => key == keys[0]) / visits.Count(key => key == keys[1]);
        Assert.Equal(Math.Log(masses[keys[0]].Sum() / masses[keys[1]].Sum()), Math.Log(odds), 0.1);
    }

    [Fact]
    public void Enumeration_notices_a_dropped_jacobian() =>
        Assert.InRange(new BcvsCase("anchor log").Distance(rungs: 1, Sweeps / 4, withJacobian: false), 3 * LargestWithTransformations, 1);

    [Theory]
    [InlineData("anchor joint", 1)]
    [InlineData("free joint", 1)]
    [InlineData("free box-cox", 1)]
    [InlineData("process free log", 1)]
    [InlineData("anchor log", 3)]
    public void Sweeps_keep_the_joint_distribution(string name, int rungs)
    {
        var z = Geweke.LargestZ(new BcvsJointModel(name), rungs, replicates: 1500, rounds: 2, sweeps: rungs == 1 ? 3 : 30);
        output.WriteLine($"{name}: {z:0.00}");
        Assert.InRange(z, 0, Geweke.Limit);
    }

    [Fact]
    public void Geweke_notices_a_frozen_selection()
    {
        var model = new BcvsJointModel("free joint");
        var at = ((BcvsSampler)model.Sampler).Layout;
        Assert.Equal(double.PositiveInfinity, Geweke.LargestZ(model, replicates: 200, frozen: at.Included..(at.Included + at.Factors)));
    }

    [Fact]
    public void Geweke_notices_a_wrong_prior() =>
        Assert.True(Geweke.LargestZ(
            new BcvsJointModel("anchor joint", samplerPrecision: 1), replicates: 1500, rounds: 2, sweeps: 3) > Geweke.Limit);

    [Fact]
    public void The_scalar_baseline_samples_the_same_posterior()
    {
        var model = new BcvsCase("paper");
        var states = model.States();
        var columns = model.Sampler.Model.Factors.Select(factor => BcvsExact.Transform(factor, null, 1).Column).ToArray();
        var total = states.Sum(entry => Math.Exp(entry.LogJoint));
        var gaps = states.ToDictionary(
            entry => (Enumeration.PartitionKey(entry.State.Labels), entry.State.Included.Sum()), entry => Math.Exp(entry.LogJoint) / total);
        var scalar = new BcvsScalarSampler(
            [.. Enumerable.Range(0, 5).Select(i => Array.ConvertAll(columns, column => column[i]))], [0, 0, 0, 1, 1],
                model.Options.Prior.Concentration, seed: 1);
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            scalar.Sweep();
            gaps[(Enumeration.PartitionKey(scalar.Labels), scalar.Informative)] -= 1.0 / Sweeps;
        }

        Assert.InRange(gaps.Values.Sum(Math.Abs) / 2, 0, LargestDistance);
    }

    [Theory]
    [InlineData("paper", 1)]
    [InlineData("paper", 2)]
    [InlineData("paper", 4)]
    [InlineData("free joint", 3)]
    [InlineData("anchor log", 2)]
    public void Evidence_matches_the_sum_over_all_states(string name, int clusters)
    {
        var model = new BcvsCase(name, samples: 8, clusters);
        var chains = Enumerable.Range(1, 2).Select(number => new Chain(number, 1, 0, 1, [], Draws(model.Sampler, number, sweeps: 1000)))
            .ToList();
        Assert.Equal(Math.Log(model.States().Sum(entry => Math.Exp(entry.LogJoint))), model.Sampler.Weigh(chains).LogMarginal, 0.25);
    }

    /// <summary>More samples than a tile and more factors than a lane, with enough moves for any error in an update to build up.</summary>
    [Theory]
    [InlineData("anchor joint")]
    [InlineData("free box-cox")]
    [InlineData("process free log")]
    public void Updates_do_not_drift_from_a_fresh_calculation(string name)
    {
        var (options, _, components) = BcvsCase.Named(name);
        var sampler = Larger(options, components);
        using var walker = new BcvsWalker(sampler, seed: 0);
        var exact = new BcvsCase(name).Exact;
        var offsets = Draws(sampler, 1, sweeps: 300).Select(draw =>
        {
            var state = sampler.StateOf(draw);
            var grid = sampler.Model.Grid;
            Assert.Equal(walker.LogPosterior(state), draw.LogPosterior, 1e-6);
            var columns = sampler.Model.Factors.Select((factor, f) =>
                BcvsExact.Transform(
                    factor, state.Shifts[f] > 0 ? grid!.Gaps[f][state.Shifts[f] - 1] : null, grid?.Powers[state.Powers[f]] ?? 1)).ToArray();
            var prior = BcvsExact.LogPartitionWeight(state.Labels, sampler.Model.Options.Prior.Concentration, !options.SplitsByClusters)
                + (options.Selection == FactorSelection.Free ? state.Included.Sum() * Math.Log(0.3 / 0.7) : 0)
                + (state.Shifts.Count(shift => shift > 0) * Math.Log(0.4 / 0.6 / (grid?.Shifts ?? 1)));
            return draw.LogPosterior - prior - columns.Sum(column => column.LogJacobian)
                - exact.LogLikelihood(
                    [.. columns.Select(column => column.Column)], state.Labels, Array.ConvertAll(state.Included, role => role == 1));
        }).ToList();
        Assert.Equal(offsets.Min(), offsets.Max(), 1e-6);
    }

    /// <summary>
    /// The plain scan decides each sample in double precision after the move before it. The tiny scale strains the screen's bound.
    /// </summary>
    [Theory]
    [InlineData("anchor joint", 512, 0.6)]
    [InlineData("free box-cox", 256, 0.6)]
    [InlineData("process", 512, 0.6)]
    [InlineData("process free log", 128, 0.6)]
    [InlineData("all factors", 256, 0.6)]
    [InlineData("process", 256, 1e-6)]
    public void The_screen_gives_the_draws_of_the_plain_scan(string name, int bits, double scale)
    {
        var (options, _, components) = BcvsCase.Named(name);
        var sampler = Larger(options with { Prior = options.Prior with { Scale = scale } }, components + 1);
        var plain = new BcvsSampler(sampler.Model, sampler.Components) { Mode = SweepMode.SampleUnscreened };
        Assert.Equal(Draws(plain, 1, 400, bits: 64).Select(draw => draw.Labels), Draws(sampler, 1, 400, bits).Select(draw => draw.Labels));
    }

    [Fact]
    public void A_sweep_allocates_nothing()
    {
        using var backend = new CpuBackend();
        using var bank = new ChainBank(backend, new BcvsCase("process free log").Sampler, new Ensemble(Seed: 1, Rungs: 2));
        bank.Restore(0, bank.StartingState(0));
        long Allocated(int sweeps)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            bank.Advance(new SweepRange(0, sweeps, BurnIn: 0, Thin: 1));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(1000);
        Assert.Equal(Allocated(10), Allocated(1000));
    }

    private static BcvsSampler Larger(BcvsOptions options, int components)
    {
        var stream = new RandomKey(4).Stream(0);
        double[][] factors = [.. Enumerable.Range(0, 11)
            .Select(f => Enumerable.Range(0, 45).Select(i => Math.Exp((0.4 * stream.Normal()) + (0.3 * (i % 2)))).ToArray())];
        options = options with { Prior = options.Prior with { Concentration = 3 } };
        return new BcvsSampler(new BcvsModel(factors, options, TransformGrid.For(factors, options)), components);
    }

    private static List<Draw> Draws(BcvsSampler sampler, int chain, int sweeps, int? bits = null)
    {
        using var backend = new CpuBackend(bits: bits);
        using var bank = new ChainBank(backend, sampler, new Ensemble(Seed: 3, FirstChain: chain, Rungs: 2));
        bank.Restore(0, bank.StartingState(0));
        var range = new SweepRange(0, sweeps, BurnIn: 0, Thin: 1);
        var buffer = Array.Empty<double>();
        bank.Advance(range);
        return [.. bank.ReadDraws(range, ref buffer).ToArray().Chunk(bank.Sweep.DrawLength).Select(raw => sampler.Record(raw))];
    }
}
