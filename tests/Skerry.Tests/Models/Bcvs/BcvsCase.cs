using Skerry.Models.Bcvs;
using Skerry.Oracles;
using Skerry.Tests.Sampling;

namespace Skerry.Tests.Models;

/// <summary>A BCVS model small enough for every state to be listed with its exact posterior.</summary>
internal sealed class BcvsCase
{
    private static readonly double[][] Values =
    [
        [-1.3, -0.9, 0.2, 1.4, 2.9, 0.5, -1.1, 3.3, 2.4],
        [0.1, 0.5, 0.2, 1.3, 3.8, 0.9, 0.3, 0.6, 2.0],
        [0.7, -0.2, 1.1, -1.0, 0.1, -0.6, 0.3, 0.9, -1.4],
    ];

    private readonly double[][] factors;

    public BcvsCase(string name, int samples = 5, int? components = null, int[][]? modes = null)
    {
        (Options, var count, var clusters) = Named(name);
        factors = [.. Values.Take(count).Select(factor => factor[..samples])];
        Grid = Options.Transform == FactorTransform.None ? null : new TransformGrid(
            [.. factors.Select(_ => new[] { 0.2, 1.5 })], Options.Transform == FactorTransform.Log ? [0] : [0, 0.5],
                [.. factors.Select(_ => Options.Prior.Transform)]);
        Sampler = new BcvsSampler(new BcvsModel(factors, Options, Grid), components ?? clusters) { Modes = modes };
        Exact = new BcvsExact(
            Options.Prior.MeanPrecision, Options.Prior.Scale, Options.Prior.ExtraDegrees, Options.Noise == NoiseFactors.Joint);
    }

    public BcvsOptions Options { get; }

    public TransformGrid? Grid { get; }

    public BcvsSampler Sampler { get; }

    public BcvsExact Exact { get; }

    private bool IsProcess => Options.Partitions == BcvsPartitions.DirichletProcess;

    /// <summary>The options, the number of factors and the number of components.</summary>
    public static (BcvsOptions Options, int Factors, int Components) Named(string name)
    {
        var prior = new BcvsPrior
        {
            MeanPrecision = 0.4,
            Scale = 0.6,
            ExtraDegrees = 1.5,
            Concentration = 0.7,
            Inclusion = 0.3,
            Transform = 0.4
        };
        var options = new BcvsOptions { Prior = prior, Selection = FactorSelection.Anchor, Noise = NoiseFactors.Independent, Starts = 1 };
        return name switch
        {
            "paper" => (options with { Prior = new BcvsPrior() }, 3, 2),
            "anchor joint" => (options with { Noise = NoiseFactors.Joint }, 3, 3),
            "free joint" => (options with { Selection = FactorSelection.Free, Noise = NoiseFactors.Joint }, 3, 2),
            "anchor log" => (options with { Transform = FactorTransform.Log }, 2, 2),
            "free box-cox" => (options with { Selection = FactorSelection.Free, Transform = FactorTransform.BoxCox }, 2, 2),
            "all factors" => (options with { Selection = FactorSelection.None }, 3, 2),
            "process" => (options with { Partitions = BcvsPartitions.DirichletProcess }, 2, 4),
            "process free log" => (options with
            {
                Partitions = BcvsPartitions.DirichletProcess,
                Selection = FactorSelection.Free,
                Transform = FactorTransform.Log
            }, 2, 5),
            _ => throw new ArgumentException(name),
        };
    }

    public static string Key(BcvsState state) =>
        Enumeration.PartitionKey(state.Labels)
            + string.Concat(state.Included.Concat(state.Shifts).Concat(state.Powers.Select((power, f) => state.Shifts[f] > 0 ? power : 0)));

    /// <summary>Every state with the log of its joint density with the data.</summary>
    public List<(BcvsState State, double LogJoint)> States(bool withJacobian = true)
    {
        var count = factors.Length;
        var prior = Options.Prior;
        var everyPartition = Enumeration.Partitions(factors[0].Length).Where(labels => IsProcess || labels.Max() + 1 == Sampler.Components);
        var partitions = Normalised(everyPartition, labels => BcvsExact.LogPartitionWeight(labels, prior.Concentration, IsProcess));
        var selections = Normalised(Enumeration.Labellings(count, 2).Where(IsAllowed),
            included => Options.Selection == FactorSelection.Free
                ? included.Sum(role => Math.Log(role == 1 ? prior.Inclusion : 1 - prior.Inclusion)) : 0);
        var shifts = Normalised(Enumeration.Labellings(count, 1 + (Grid?.Shifts ?? 0)),
            own => own.Sum(shift => Math.Log(shift > 0 ? prior.Transform / Grid!.Shifts : 1 - prior.Transform)));
        return [.. from shift in shifts
                   from power in Normalised(Enumeration.Labellings(count, Grid?.Powers.Length ?? 1), _ => 0)
                   let columns = factors.Select((factor, f) =>
                       BcvsExact.Transform(factor, shift.Value[f] > 0 ? Grid!.Gaps[f][shift.Value[f] - 1] : null,
                           Grid?.Powers[power.Value[f]] ?? 1)).ToArray()
                   from partition in partitions.Where(partition => partition.Value.Max() < Sampler.Components)
                   from selection in selections
                   select (new BcvsState(partition.Value, selection.Value, shift.Value, power.Value),
                       shift.LogPrior + power.LogPrior + partition.LogPrior + selection.LogPrior
                           + (withJacobian ? columns.Sum(column => column.LogJacobian) : 0)
                       + Exact.LogLikelihood([.. columns.Select(column => column.Column)], partition.Value,
                           Array.ConvertAll(selection.Value, role => role == 1)))];
    }

    public double Distance(int rungs, int sweeps, bool withJacobian = true) => Enumeration.Distance(
        Sampler, States(withJacobian).Select(entry => (Key(entry.State), entry.LogJoint)), (Draw draw) =>
            Key(Sampler.StateOf(draw)), rungs, sweeps);

    private static List<(int[] Value, double LogPrior)> Normalised(IEnumerable<int[]> values, Func<int[], double> logWeight)
    {
        var total = Math.Log(values.Sum(value => Math.Exp(logWeight(value))));
        return [.. values.Select(value => (value, logWeight(value) - total))];
    }

    private bool IsAllowed(int[] included) => Options.Selection switch
    {
        FactorSelection.None => included.All(role => role == 1),
        FactorSelection.Free => included.Contains(1),
        _ => included[0] == 1 && included.SequenceEqual(included.OrderDescending()),
    };
}
