using System.Numerics.Tensors;
using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Kernels.BClass;
using Skerry.Sampling;

namespace Skerry.Models.BClass;

/// <summary>
/// The host's side of <see cref="BClassSweep"/>. A draw's extra values are each group's coefficients, up to the last alive.
/// </summary>
internal sealed class BClassSampler : Sampler
{
    /// <summary>With more parameters than this in all the groups, the draws files hold the weights alone.</summary>
    private const int MostParametersWritten = 1200;

    /// <summary>The samples in a part, on the CPU and on a device, unless that makes more parts than one group soon adds up.</summary>
    private const int HostPart = 8192, DevicePart = 1024, MostParts = 64;

    private readonly BClassOptions options;
    private readonly BClassLayout at;
    private readonly BClassSampler? pilot;

    /// <param name="table">The prepared table.</param>
    /// <param name="options">With <see cref="BClassOptions.Groups"/> set.</param>
    public BClassSampler(Table table, BClassOptions options)
        : this(table, [.. Enumerable.Range(0, table.SampleCount)], new BClassDesign(table, options), options)
    {
    }

    /// <summary>A sampler of some of the table's samples.</summary>
    public BClassSampler(Table table, int[] samples, BClassDesign design, BClassOptions options)
    {
        this.options = options;
        Design = design;
        var shape = design.Shape(samples.Length);
        MemoryBudget.Require(4.0 * sizeof(double) * (samples.Length + BClassLayout.Tile) * (shape.DenseRows + shape.Lookups),
            Text.Invariant($"Clustering {samples.Length:N0} x {shape.Variables:N0} with bclass"), "Use --top-variables or --ignore.");
        at = new BClassLayout(shape, options.Power ?? 1, workers: 1, parts: 1);
        Data = new double[at.DataLength];
        design.WriteColumns(at, Data);
        BClassPartitionPrior.Write(at, design, options, Data);
        for (var i = 0; i < samples.Length; i++)
        {
            design.WriteSample(at, i, table.Row(samples[i]), Data);
        }

        var names = (long)design.Width * at.Groups > MostParametersWritten
            ? []
            : design.Families.SelectMany((family, v) => family.ParameterNames(v + 1));
        Schema = new DrawSchema(["alive_groups"], ["weight", .. names]);
        if (options.Starts > 0)
        {
            var pilotOptions = options with { Starts = 0, SplitMergeEvery = Math.Min(options.SplitMergeEvery, 2) };
            var few = Array.ConvertAll(BClassStart.Subsample(samples.Length), i => samples[i]);
            pilot = new BClassSampler(table, few, design, pilotOptions);
        }
    }

    public BClassDesign Design { get; }

    /// <summary>The offsets on the CPU. Those of the data and of the saved state are the same on every back end.</summary>
    public BClassLayout Layout => at;

    public override string Name => at.Power == 1 ? "bclass" : Text.Invariant($"bclass-power-{at.Power:G6}");

    public override int Components => at.Groups;

    public override DrawSchema Schema { get; }

    public override double[] Data { get; }

    public override Workload Workload => new(TypicalGroups * (((2.0 * at.DenseRows) + 30) * at.Samples + (300.0 * at.Rows)), UsefulWorkers);

    public override int ExtraLength => TypicalGroups * Design.Width;

    private int TypicalGroups => Math.Min(at.Groups, Math.Max(options.Clusters?.Min ?? 1, 8));

    private int UsefulWorkers => Math.Min(Math.Max(at.Samples / 2, at.VariateRows * TypicalGroups), MostParts * DevicePart / 4);

    /// <summary>A small table has one part, and then a whole run of sweeps is one launch.</summary>
    public override SweepProgram Program(Backend backend)
    {
        var workers = backend.GroupSize(UsefulWorkers);
        var partLength = workers == 1 ? HostPart : DevicePart;
        var parts = Math.Min((at.Samples + partLength - 1) / partLength, MostParts);
        var layout = new BClassLayout(Design.Shape(at.Samples), at.Power, workers, parts);
        return SweepProgram.OfGroups(new BClassSweep(layout, options.SplitMergeEvery));
    }

    public override void Start(Span<double> state, int chain, RandomKey random)
    {
        if (pilot is not null)
        {
            // The labels come last and are not needed: a sweep begins by drawing them.
            BClassStart.BestOf(pilot, options.Starts!.Value, random).AsSpan(0, at.Labels).CopyTo(state);
            return;
        }

        var groups = BClassStart.Groups(chain, options.Clusters?.Min ?? 1, Math.Min(options.Clusters?.Max ?? at.Groups, at.Groups));
        var stream = random.Stream(0);
        state[BClassLayout.Top] = groups;
        for (var i = 0; i < at.Samples; i++)
        {
            state[at.Labels + i] = stream.Index(groups);
        }

        for (var v = 0; v < at.Variables; v++)
        {
            state[at.Hypers + v] = Design.Families[v].StartingHyper;
        }
    }

    /// <summary>A dormant group's weight and parameters are written as zeros.</summary>
    public override Draw Record(ReadOnlySpan<double> state)
    {
        var top = (int)state[BClassLayout.Top];
        var width = Design.Width;
        var values = new double[Schema.Offset(Components)];
        var extra = new float[top * width];
        var coefficients = new double[width];
        values[0] = state[Replica.LogPosterior];
        values[1] = state[BClassLayout.Alive];
        for (var j = 0; j < top; j++)
        {
            if (state[at.LogWeights + j] == LaneMath.LogZero)
            {
                continue;
            }

            Design.ReadGroup(at, state, j, coefficients);
            TensorPrimitives.ConvertTruncating<double, float>(coefficients, extra.AsSpan(j * width, width));
            values[Schema.Offset(j)] = LaneMath.Exp(state[at.LogWeights + j]);
            for (int v = 0, next = 0; v < at.Variables && Schema.PerComponent.Count > 1; next += Design.Families[v++].Width)
            {
                Design.Families[v].Parameters(coefficients.AsSpan(next), values.AsSpan(Schema.Offset(j) + 1 + next));
            }
        }

        return new Draw(values, Draw.ToLabels(state.Slice(at.Labels, at.Samples)), extra);
    }
}
