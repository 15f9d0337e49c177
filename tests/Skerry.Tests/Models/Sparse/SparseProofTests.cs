using MathNet.Numerics.Distributions;
using Skerry.Kernels;
using Skerry.Kernels.Sparse;
using Skerry.Models.Sparse;
using Skerry.Oracles;
using Skerry.Sampling;
using Skerry.Tests.Sampling;

namespace Skerry.Tests.Models;

public sealed class SparseProofTests(ITestOutputHelper output)
{
    /// <summary>A prior of this shape leaves its quantity no freedom.</summary>
    private const double Pinned = 1e6;

    /// <summary>About twice what chance gives for these numbers of states and sweeps, and a quarter of what the misprint gives.</summary>
    private const double LargestDistance = 0.025;

    private const double Factor = 6;

    private static readonly double[,] TwoVariables = { { -1.4, -0.9 }, { -1.1, double.NaN }, { 0.3, 0.1 }, { 2.1, 2.4 }, { 2.6, 1.7 } };
    private static readonly double[,] OneVariable = { { -2.9 }, { -0.2 }, { 0.1 }, { 0.3 }, { 2.6 } };
    private static readonly LianPriors Priors =
        new(0.7, (Pinned, 0.4 * Pinned), (Pinned, 3 * Pinned), (Pinned, Pinned / 1.3), 0.8, 0.7, 1.5, 0.4);

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 2)]
    [InlineData(true, 1)]
    [InlineData(true, 2)]
    public void VisitsMatchTheExactPosterior(bool varianceShifts, int rungs)
    {
        var cells = varianceShifts ? OneVariable : TwoVariables;
        Assert.InRange(Distance(cells, varianceShifts, new SparseEnumeration(cells, Priors, varianceShifts ? Factor : null), rungs,
            60_000), 0, LargestDistance);
    }

    [Fact]
    public void VisitsDoNotMatchThePosteriorWithoutTheDivisor() =>
        Assert.InRange(Distance(TwoVariables, false, new SparseEnumeration(TwoVariables, Priors) { AsMisprinted = true }, 1, 30_000),
            2 * LargestDistance, 1);

    [Theory]
    [InlineData(false, 1, 5)]
    [InlineData(true, 1, 5)]
    [InlineData(false, 1, 2)]
    [InlineData(true, 2, 5)]
    public void SweepsKeepTheJointDistribution(bool varianceShifts, int rungs, int maxClusters)
    {
        var model = new SparseJointModel(varianceShifts, maxClusters: maxClusters);
        var z = rungs == 1 ? Geweke.LargestZ(model, replicates: 4000, sweeps: 3)
            : Geweke.LargestZ(model, rungs, replicates: 700, rounds: 2, sweeps: 21);
        output.WriteLine($"largest |z| {z:0.00}");
        Assert.InRange(z, 0, Geweke.Limit);
    }

    [Fact]
    public void TheJointTestSeesAFrozenConcentration()
    {
        var model = new SparseJointModel(varianceShifts: false);
        var at = ((SparseSampler)model.Sampler).Layout;
        Assert.Equal(double.PositiveInfinity, Geweke.LargestZ(model, replicates: 200, frozen: at.Tau..(at.Tau + 1)));
    }

    [Fact]
    public void SweepsDoNotKeepAJointDistributionWithoutThePenalty() =>
        Assert.InRange(Geweke.LargestZ(new SparseJointModel(varianceShifts: false) { DropsPenalty = true }, replicates: 1500),
            Geweke.Limit, double.MaxValue);

    [Fact]
    public void ThePlainSamplerMatchesTheExactPosteriorToo()
    {
        const int Sweeps = 80_000;
        var cells = (double[,])TwoVariables.Clone();
        cells[1, 1] = -0.4;
        var exact = States(new SparseEnumeration(cells, Priors))
            .AggregateBy(state => state.Key, 0.0, (sum, state) => sum + Math.Exp(state.LogWeight)).ToDictionary();
        var plain = new PlainSparseSampler([.. Enumerable.Range(0, 5).Select(i => new[] { cells[i, 0], cells[i, 1] })], Priors,
            new int[5], seed: 1);
        var visits = Enumerable.Range(0, Sweeps).CountBy(_ =>
        {
            plain.Sweep(proposals: 5);
            return Key(plain.Labels, (plain.IsShifted(0) ? 1 : 0) + (plain.IsShifted(1) ? 2 : 0));
        }).ToDictionary();
        var total = exact.Values.Sum();
        Assert.InRange(exact.Sum(state => Math.Abs((state.Value / total) - ((double)visits.GetValueOrDefault(state.Key) / Sweeps))) / 2, 0,
            LargestDistance);
    }

    /// <summary>One variable that is sure to be shifted gets the weight prior x likelihood / posterior, at any value of its atom.</summary>
    [Theory]
    [InlineData(Kind.Shift, 0.3)]
    [InlineData(Kind.Shift, -2)]
    [InlineData(Kind.Factor, 0.3)]
    [InlineData(Kind.Factor, 4)]
    public void TheSequentialWeightIsTheMarginalLikelihood(int kind, double atom)
    {
        const double Weight = 2.5, Total = 1.7, ShiftPrecision = 0.6;
        var at = new SparseLayout(
            new SparseHyperparameters(1, default, default, new GammaPrior(1.5, 0.5), default, Uptake: 1, Penalty: 0), 2, 1, 2,
            true, workers: 1);
        var row = at.Row(kind, 0);
        var state = new double[at.StateLength];
        state[at.Statistics(0)] = Weight;
        state[at.Statistics(0) + at.Width] = Total;
        state[at.ShiftPrecision] = ShiftPrecision;
        state[at.Concentrations + kind] = state[at.Chances(0)] = state[at.Leads(0)] = 1;
        var expected = kind == Kind.Shift
            ? Normal.PDFLn(0, 1 / Math.Sqrt(ShiftPrecision), atom) + (atom * (Total - (Weight * atom / 2)))
                - Normal.PDFLn(Total / (ShiftPrecision + Weight), 1 / Math.Sqrt(ShiftPrecision + Weight), atom)
            : Gamma.PDFLn(1.5, 0.5, atom) + (Weight * Math.Log(atom)) - (Total * (atom - 1)) - Gamma.PDFLn(1.5 + Weight, 0.5 + Total, atom);
        using var memory = new HostSlab(state.Length);
        memory.Write(0, state);
        using var shared = new HostSlab(Seating.SharedLength);
        var replica = new Replica<HostMemory>(default, memory.Memory, new Team(0, 1), new RandomKey(1), 1, 0, default, shared.Memory);
        var found = SequentialProposal<Lane256, LoneWorker, HostMemory>.Run(at, replica, default, new(kind, row, 0), proposed: 0);
        Assert.Equal(expected, found, 1e-11);
    }

    /// <summary>
    /// The enumerated tables fit in one tile; this carries their proof over to several, run stage by stage on two threads.
    /// </summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TilesGiveTheDrawsOfOneTile(bool varianceShifts)
    {
        var table = Simulation.Draw("lian-3", new SimulationOptions { Samples = 13, Variables = 70 }).Table;
        table.Cells[7] = double.NaN;
        var options = (SparseOptions)new SparseOptions
        {
            VarianceShifts = varianceShifts,
            BurnIn = 20,
            Prior = new SparsePrior { C = 1, D = 3, ClusterPenalty = 0 },
        }.WithDefaults(table);

        double[] Draws(int? tileWidth)
        {
            using var backend = new CpuBackend(threads: 2);
            using var bank =
                new ChainBank(backend, new SparseSampler(table, options) { TileWidth = tileWidth }, new Ensemble(Seed: 2, Rungs: 2));
            var range = new SweepRange(0, Count: 60, BurnIn: 0, Thin: 1);
            var buffer = Array.Empty<double>();
            bank.Restore(0, bank.StartingState(0));
            bank.Advance(range);
            return bank.ReadDraws(range, ref buffer).ToArray();
        }

        var gaps = Draws(null).Zip(Draws(32), (one, tiled) => Math.Abs(one - tiled) / (1 + Math.Abs(one)));
        Assert.InRange(gaps.Max(), 0, 1e-7);
    }

    private static string Key<T>(IReadOnlyList<T> labels, int shifted) => $"{Enumeration.PartitionKey(labels)} {shifted}";

    private static IEnumerable<(string Key, double LogWeight)> States(SparseEnumeration exact) =>
        Enumeration.Partitions(5).SelectMany(labels => exact.States(labels).Select(state => (Key(labels, state.Shifted), state.LogWeight)));

    private double Distance(double[,] cells, bool varianceShifts, SparseEnumeration exact, int rungs, int sweeps)
    {
        var priors = new SparsePrior
        {
            A = 4,
            B = 1,
            C = Priors.C,
            D = Priors.D,
            Prominence = 1e9,
            Mean = 0,
            MeanVariance = Priors.MeanVariance,
            VarianceShape = Pinned,
            VarianceScale = Priors.Variance.Rate,
            ShiftShape = Pinned,
            ShiftScale = Priors.ShiftVariance.Rate,
            FactorShape = Pinned,
            FactorScale = Factor * Pinned,
            ConcentrationShape = Pinned,
            ConcentrationRate = Priors.Concentration.Rate,
            ClusterPenalty = Priors.ClusterPenalty,
        };
        var sampler = new SparseSampler(new Table(cells), new SparseOptions { VarianceShifts = varianceShifts, Prior = priors });
        var distance = Enumeration.Distance(sampler, States(exact), draw => Key(draw.Labels, Shifted(draw)), rungs, sweeps);
        output.WriteLine($"total variation {distance:0.0000}");
        return distance;

        int Shifted(Draw draw)
        {
            var parameters = new SparseParameters(draw.Extra, cells.GetLength(1));
            return Enumerable.Range(0, parameters.Clusters)
                .SelectMany(cluster =>
                    (SparseParameters.Entry[])[.. parameters.Shifts(Kind.Shift, cluster), .. parameters.Shifts(Kind.Factor, cluster)])
                .Aggregate(0, (bits, entry) => bits | (1 << entry.Variable));
        }
    }
}
