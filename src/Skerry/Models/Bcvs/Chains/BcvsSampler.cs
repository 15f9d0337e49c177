using System.Collections.Concurrent;
using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Kernels.Bcvs;
using Skerry.Sampling;

namespace Skerry.Models.Bcvs;

/// <summary>BCVS with one number of clusters, or with a Dirichlet-process prior on up to so many.</summary>
internal sealed class BcvsSampler : Sampler
{
    private const double GoldenRatio = 0.6180339887498949;

    private readonly BcvsShape shape;
    private readonly int[] observed;
    private readonly int tableRows;

    /// <summary>The rungs of a chain share the search that the first of them makes.</summary>
    private readonly ConcurrentDictionary<int, BcvsState> starts = [];

    /// <param name="model">The factors and priors.</param>
    /// <param name="components">J.</param>
    /// <param name="observed">The rows of the table that the model's samples are; by default all.</param>
    /// <param name="tableRows">How many rows the table has.</param>
    public BcvsSampler(BcvsModel model, int components, int[]? observed = null, int? tableRows = null)
    {
        Model = model;
        shape = model.Shape(components);
        this.observed = observed ?? [.. Enumerable.Range(0, model.Samples)];
        this.tableRows = tableRows ?? model.Samples;
        Layout = new BcvsLayout(shape, workers: 1);
        IEnumerable<string> transformations = model.Grid is null ? [] : [.. Numbered("shift"), .. Numbered("power")];
        Schema = new DrawSchema(
            ["informative_factors", .. Numbered("included"), .. transformations], ["weight", .. Numbered("mu")])
        { MonitoredScalars = 1 };
    }

    public BcvsModel Model { get; }

    /// <summary>For one worker. The saved part of a state is the same for any number.</summary>
    public BcvsLayout Layout { get; }

    public override string Name => shape.DirichletProcess ? "dirichlet-process" : Text.Invariant($"k{Components}");

    public override int Components => shape.Components;

    public override DrawSchema Schema { get; }

    public override double[] Data => field ??= KnownModes.WithJumps(Model, Layout.Data, Modes ?? KnownModes.Find(this));

    /// <summary>The partitions to jump between, each with all the clusters; by default they are searched for.</summary>
    public int[][]? Modes { get; init; }

    public override Workload Workload =>
        new((double)shape.Samples * Components * (60 + (shape.Factors * shape.Factors)), UsefulWorkers) { SingleShare = 0.7 };

    public override int ExtraLength => 3 * shape.Factors;

    public SweepMode Mode { get; init; }

    /// <summary>The samples that a device screens at once. Many more would be screened in vain, since a move changes the rest.</summary>
    private int UsefulWorkers => Math.Clamp(shape.Samples / 32, 32, 128);

    public override SweepProgram Program(Backend backend)
    {
        var workers = backend.GroupSize(UsefulWorkers);
        while (workers > 32 && BcvsSweep.TileLength(shape.Factors, workers) > backend.SharedLimit)
        {
            workers /= 2;
        }

        return SweepProgram.OfGroups(new BcvsSweep(new BcvsLayout(shape, workers), Mode));
    }

    public override void Start(Span<double> state, int chain, RandomKey random) =>
        starts.GetOrAdd(chain, _ => new BcvsStart(this, random).Search(Model.Options.Starts)).Write(Layout, state);

    public override Draw Record(ReadOnlySpan<double> state)
    {
        var at = Layout;
        var factors = shape.Factors;
        var values = new double[Schema.Offset(Components)];
        var extra = new float[ExtraLength];

        // Rounded, so that equal states tie in the ranks of the diagnostics, whatever rounding errors led to them.
        values[0] = Math.Round(state[Replica.LogPosterior], 7);
        for (var f = 0; f < factors; f++)
        {
            var included = state[at.Included + f];
            var shift = (int)state[at.Shift + f];
            var power = (int)state[at.Power + f];
            extra[f] = (float)included;
            extra[factors + f] = shift;
            extra[(2 * factors) + f] = power;
            values[1] += values[2 + f] = included;
            if (Model.Grid is { } grid)
            {
                values[2 + factors + f] = shift == 0 ? 0 : (grid.Gaps[f][shift - 1] * Model.Scales[f].Spread) - Model.Scales[f].Lowest;
                values[2 + (2 * factors) + f] = shift == 0 ? 1 : grid.Powers[power];
            }
        }

        for (var j = 0; j < Components; j++)
        {
            var sums = state[(at.Sums + (j * at.Stride))..];
            values[Schema.Offset(j)] = sums[0] / shape.Samples;
            for (var f = 1; f <= factors && sums[0] > 0; f++)
            {
                values[Schema.Offset(j) + f] = sums[f] / (sums[0] + shape.MeanPrecision);
            }
        }

        return new Draw(values, WithEmptyRows(Draw.ToLabels(state.Slice(at.Labels, shape.Samples)), state[at.Lot]), extra);
    }

    /// <summary>The unknowns that a draw was recorded from.</summary>
    public BcvsState StateOf(Draw draw)
    {
        var parts = Array.ConvertAll(draw.Extra, value => (int)value).Chunk(shape.Factors).ToArray();
        return new BcvsState(Array.ConvertAll(observed, i => (int)draw.Labels[i]), parts[0], parts[1], parts[2]);
    }

    public override Evidence Weigh(IReadOnlyList<Chain> chains) => new(Components, BcvsEvidence.LogMarginal(this, chains));

    /// <summary>A sample with no cell says nothing, so in each draw it takes the cluster of another, picked at random.</summary>
    private byte[] WithEmptyRows(byte[] labels, double lot)
    {
        if (labels.Length == tableRows)
        {
            return labels;
        }

        var all = new byte[tableRows];
        for (int row = 0, next = 0; row < tableRows; row++)
        {
            var isObserved = next < observed.Length && observed[next] == row;
            all[row] = labels[isObserved ? next++ : (int)((lot + (row * GoldenRatio)) % 1 * labels.Length)];
        }

        return all;
    }

    private IEnumerable<string> Numbered(string name) => Enumerable.Range(1, shape.Factors).Select(f => Text.Invariant($"{name}.{f}"));
}
