using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Skerry.Kernels;
using Skerry.Kernels.BClass;
using Skerry.Models.BClass;
using Skerry.Sampling;

namespace Skerry.Tests.Models;

public sealed class BClassKernelTests
{
    /// <summary>With one group the log posterior is the marginal likelihood, whatever parameters the sweep has drawn.</summary>
    [Theory]
    [InlineData(VariableType.Continuous)]
    [InlineData(VariableType.Homoscedastic)]
    [InlineData(VariableType.Categorical)]
    [InlineData(VariableType.Count)]
    public void TheMarginalIsPriorPlusLikelihoodLessPosterior(VariableType type)
    {
        double[] cells = [3, 0, 1, 1, 2, 0, 5, 1];
        var options = new BClassOptions { Groups = 1, Prior = new() { Rounding = 0 } };
        var sampler = new BClassSampler(MixedTables.Of([[.. cells, double.NaN]], type), options);
        for (var sweeps = 1; sweeps <= 5; sweeps++)
        {
            var state = StateAfter(sampler, sweeps);
            var hyper = state[sampler.Layout.Hypers];
            var drawn = sampler.Record(state).Values[3..];
            var (likelihood, priorLessPosterior) = sampler.Design.Families[0] switch
            {
                NormalFamily family => NormalTerms(family, cells, drawn, hyper),
                PoissonFamily => (
                    cells.Sum(x => Poisson.PMFLn(drawn[0], (int)x) + SpecialFunctions.FactorialLn((int)x)),
                    Gamma.PDFLn(1, hyper, drawn[0]) - Gamma.PDFLn(1 + cells.Sum(), hyper + cells.Length, drawn[0])),
                _ => MultinomialTerms([2, 3, 1, 1, 1], drawn),
            };
            Assert.Equal(likelihood, state[Replica.Energy], 1e-8);
            Assert.Equal(likelihood + priorLessPosterior, state[Replica.LogPosterior], 1e-8);
        }
    }

    /// <summary>So the proofs of tempered sweeps hold for a power too.</summary>
    [Fact]
    public void APowerIsARungOfThatTemperature()
    {
        var table = MixedTables.Simulated(60).Table;
        var options = new BClassOptions { Groups = 6, SplitMergeEvery = 1 };
        var sampler = new BClassSampler(table, options);
        var hot = StateAfter(sampler, 40, beta: 0.5);
        var powered = StateAfter(new BClassSampler(table, options with { Power = 0.5 }), 40);
        Assert.Equal(hot[sampler.Layout.LogWeights..], powered[sampler.Layout.LogWeights..]);
        Assert.Equal(0.5 * hot[Replica.Energy], powered[Replica.Energy], 1e-9);
        Assert.NotEqual(StateAfter(sampler, 40)[sampler.Layout.LogWeights..], powered[sampler.Layout.LogWeights..]);
    }

    [Fact]
    public void PartsOfTheSamplesChangeOnlyTheRounding()
    {
        var sampler = new BClassSampler(MixedTables.Simulated(150).Table, new BClassOptions { Groups = 6, SplitMergeEvery = 2 });
        var whole = StateAfter(sampler, 12);
        var inParts = StateAfter(new InParts(sampler, parts: 3, movePeriod: 2), 12, threads: 2);
        Assert.Equal(whole, inParts, (a, b) => Math.Abs(a - b) <= 1e-9 * Math.Max(1, Math.Abs(a)));
    }

    /// <summary>Weighing it at fresh parameters would bias the chain, too slightly for the visit frequencies to show.</summary>
    [Fact]
    public void ThePresentSideOfAMoveIsWeighedAtItsOwnParameters()
    {
        var sampler = new BClassSampler(MixedTables.Simulated(60).Table, new BClassOptions { Groups = 8 });
        var at = sampler.Layout;
        var start = new double[Ladder.Fields + at.StateLength];
        StateAfter(sampler, 20).CopyTo(start, Ladder.Fields);
        Ladder.Start(1, start);
        using var backend = new CpuBackend();
        using var data = backend.Upload(sampler.Data);
        using var state = backend.Allocate(start.Length);
        var row = at.Coefficients + (sampler.Design.Row(0, 1) * at.Stride);
        var before = start[Ladder.Fields..];
        var moves = 0;
        for (var seed = 0; seed < 20; seed++)
        {
            state.Write(0, start);
            BClassSweep[] sweeps = [new(at, movePeriod: 1)];
            var range = new SweepRange(0, 1, 1, 1);
            GroupLadder.Run(backend, sweeps, [new(seed, Thin: 1)], new(1, 1, 1, 1), range, new LadderBuffers(data, state, state));
            var after = state.ToArray()[Ladder.Fields..];
            if (after[at.Trial + BClassLayout.Top] > 0)
            {
                var first = before[row + (int)after[at.Move + BClassSplitMerge.FirstGroup]];
                var second = before[row + (int)after[at.Move + BClassSplitMerge.SecondGroup]];
                var trial = after[(at.Trial + row)..];
                Assert.True(trial[2] == first || (trial[0] == first && trial[1] == second), $"seed {seed}");
                moves++;
            }
        }

        Assert.InRange(moves, 10, 20);
    }

    [Fact]
    public void ALargeTableTakesThreeLaunchesASweep()
    {
        var sampler = new BClassSampler(MixedTables.Simulated(1100, 6).Table, new BClassOptions { Groups = 3 });
        OpenCL.Use(device =>
        {
            using var bank = new ChainBank(device, sampler, new Ensemble(1));
            bank.Restore(0, bank.StartingState(0));
            var before = device.Traffic.Launches;
            bank.Advance(new SweepRange(0, 16, 16, 1));
            Assert.Equal(3 * 16, device.Traffic.Launches - before);
        });
    }

    [Fact]
    public void ASweepAllocatesNothing()
    {
        var sampler = new BClassSampler(MixedTables.Simulated(60).Table, new BClassOptions { Groups = 10 });
        using var backend = new CpuBackend();
        using var bank = new ChainBank(backend, sampler, new Ensemble(1, Rungs: 2));
        bank.Restore(0, bank.StartingState(0));
        Allocated(0, 10);
        Assert.Equal(Allocated(10, 10), Allocated(20, 1000));

        long Allocated(int first, int sweeps)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            bank.Advance(new SweepRange(first, sweeps, 0, 1));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [Fact]
    public void SplitsAndMergesAloneFindGroupsThatTheStartLacks()
    {
        var simulated = MixedTables.Simulated(600, 40, clusters: 9);
        var result = MixedTables.Fit(simulated.Table, MixedTables.Quick with { Chains = 1, Starts = 0, SplitMergeEvery = 1 });
        Assert.Equal(9, result.Clusters);
        Assert.InRange(Fits.AdjustedRand(result.Assignments, simulated.Labels), 0.98, 1);
    }

    /// <summary>A table this large gets several parts, each of several subteams.</summary>
    [Fact]
    public void ALargeTeamOnOpenClMatchesTheCpu()
    {
        var sampler = new BClassSampler(MixedTables.Simulated(2001, 200).Table, new BClassOptions { Groups = 6, SplitMergeEvery = 1 });
        using var cpu = new CpuBackend();
        var expected = SamplerCheck.Run(cpu, sampler, recordedOnly: true);
        OpenCL.Use(device =>
        {
            Assert.Equal(2, ((BClassSweep)sampler.Program(device).Sweep).Parts(0));
            var actual = SamplerCheck.Run(device, sampler, recordedOnly: true);
            Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-9 * Math.Max(1, Math.Abs(a)));
        });
    }

    private static double[] StateAfter(Sampler sampler, int sweeps, double beta = 1, int threads = 1)
    {
        using var backend = new CpuBackend(threads);
        using var bank = new ChainBank(backend, sampler, new Ensemble(1));
        var start = bank.StartingState(0);
        start[Ladder.Beta] = beta;
        bank.Restore(0, start);
        bank.Advance(new SweepRange(0, sweeps, sweeps, 1));
        return bank.Save(0)[Ladder.Fields..];
    }

    /// <summary>A heteroscedastic group's precision is weighed against the Gamma from which a fresh one would be drawn.</summary>
    private static (double, double) NormalTerms(NormalFamily family, double[] cells, double[] drawn, double hyper)
    {
        var x = Array.ConvertAll(cells, cell => (cell - family.Center) / family.Scale);
        var mean = (drawn[0] - family.Center) / family.Scale;
        var precision = Math.Pow(family.Scale / drawn[1], 2);
        var average = x.Average();
        var terms = Normal.PDFLn(average, 3, mean) - Normal.PDFLn(average, 1 / Math.Sqrt((1.0 / 9) + (x.Length * precision)), mean);
        if (family.Kind == FamilyKind.Normal)
        {
            var squares = x.Sum(value => (value - average) * (value - average));
            terms += Gamma.PDFLn(2, hyper, precision) - Gamma.PDFLn(2 + (0.5 * x.Length), hyper + (0.5 * squares), precision);
        }

        return (x.Sum(value => Normal.PDFLn(mean, 1 / Math.Sqrt(precision), value)), terms);
    }

    private static (double, double) MultinomialTerms(double[] counts, double[] drawn) => (
        counts.Zip(drawn, (count, p) => count * Math.Log(p)).Sum(),
        new Dirichlet(0.5, counts.Length).DensityLn(drawn)
            - new Dirichlet(Array.ConvertAll(counts, count => count + 0.5)).DensityLn(drawn));

    /// <summary>The same sampler, with a small table divided as a large one is.</summary>
    private sealed class InParts(BClassSampler whole, int parts, int movePeriod) : Sampler
    {
        public override string Name => whole.Name;

        public override int Components => whole.Components;

        public override DrawSchema Schema => whole.Schema;

        public override double[] Data => whole.Data;

        public override Skerry.Compute.Workload Workload => whole.Workload;

        public override SweepProgram Program(Backend backend)
        {
            var layout = new BClassLayout(whole.Design.Shape(whole.Layout.Samples), power: 1, workers: 1, parts);
            return SweepProgram.OfGroups(new BClassSweep(layout, movePeriod));
        }

        public override void Start(Span<double> state, int chain, RandomKey random) => whole.Start(state, chain, random);

        public override Draw Record(ReadOnlySpan<double> state) => whole.Record(state);
    }
}
