using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Kernels.Sparse;
using Skerry.Sampling;

namespace Skerry.Models.Sparse;

/// <summary>
/// The host's side of <see cref="SparseSweep"/>. The kernel sees the data less mu_0, in units of a typical standard deviation.
/// </summary>
internal sealed class SparseSampler : Sampler
{
    /// <summary>Splits, merges and transfers in each sweep.</summary>
    public const int Moves = 3;

    private const int WidestForOneGroup = 512;

    private readonly SparseOptions options;

    /// <param name="table">The prepared data.</param>
    /// <param name="options">With their defaults filled in. Without a burn-in there is no search.</param>
    public SparseSampler(Table table, SparseOptions options)
    {
        this.options = options;
        Moments = ColumnMoments.Of(table);
        Unit = Math.Sqrt(Moments.Variance.Median());
        MemoryBudget.Require(32.0 * Lane.Pad(table.SampleCount) * Lane.Pad(table.VariableCount), "The sparse mixture",
            "Use --top-variables.");
        Layout = new SparseLayout(options.Prior.InUnitsOf(Unit), table.SampleCount, table.VariableCount,
            Math.Min(options.MaxClusters, table.SampleCount), options.VarianceShifts, workers: 1);
        Data = Arrange(table);
        string[] ownScalars = options.VarianceShifts ? ["kappa", "variance_shifts"] : [];
        Schema = new DrawSchema(
            ["tau", "shifted_variables", "shifts", "eta", "alpha", "beta", "gamma", "mean_atoms", "variance_atoms", "shift_atoms",
                "truncated", .. ownScalars],
            ["size", "shifted"])
        { MonitoredScalars = 2 };
    }

    public override string Name => "sparse";

    public override int Components => Layout.MostClusters;

    public override DrawSchema Schema { get; }

    public override double[] Data { get; }

    public override Workload Workload => new(Layout.Variables * (8000.0 + (30.0 * Layout.Samples)), UsefulWorkers);

    public override int ExtraLength => (Layout.Kinds + 1) * Layout.Variables;

    /// <summary>For one worker; the data and the saved part of a state are laid out alike for any number.</summary>
    public SparseLayout Layout { get; }

    public ColumnMoments Moments { get; }

    /// <summary>What 1 in the kernel is in the table.</summary>
    public double Unit { get; }

    /// <summary>
    /// Half of burn-in. With few samples each one sways the baselines, so the search must move them itself; with many, allocation does.
    /// The heat starts on the scale of what a cluster has to gain.
    /// </summary>
    private Search Search => options.BurnIn is > 1 and int burnIn
        ? new(burnIn / 2, Math.Clamp(2000 / Layout.Samples, 6, Math.Clamp(Layout.Variables / 50, 6, 24)),
            LaneMath.Log(Math.Max(10, Layout.Prior.Penalty / 4)))
        : default;

    /// <summary>Forces tiles of this many variables, a multiple of 32, so that a small table can take the path of a wide one.</summary>
    public int? TileWidth { get; init; }

    /// <summary>Caps the moves of a sweep, to keep a check small.</summary>
    public int MostMoves { get; init; } = int.MaxValue;

    private int UsefulWorkers => Math.Clamp(Layout.Width, 32, SparseLayout.MostTiles * DeviceBackend.LargestGroup);

    /// <summary>
    /// On a device a wide table is cut into tiles, with about a thread for each variable. A narrow one stays with one group, which
    /// needs no launches between its steps.
    /// </summary>
    public override SweepProgram Program(Backend backend)
    {
        var width = Layout.Width;
        var isWide = width > WidestForOneGroup && backend.TeamSize(width) > 1;
        var tileWidth = TileWidth ?? (isWide ? 32 * (int)Math.Ceiling(width / (32.0 * SparseLayout.MostTiles)) : null);
        var workers = backend.GroupSize(tileWidth ?? Math.Max(width, Layout.Height));
        var layout =
            new SparseLayout(Layout.Prior, Layout.Samples, Layout.Variables, Components, options.VarianceShifts, workers, tileWidth);
        var search = Search with { Moves = Math.Min(Search.Moves, MostMoves) };
        return SweepProgram.OfGroups(new SparseSweep(layout, Math.Min(Moves, MostMoves), search));
    }

    public override void Start(Span<double> state, int chain, RandomKey random)
    {
        var at = Layout;
        var apart = options.Start == SparseStart.Singletons || (options.Start == SparseStart.Both && chain % 2 == 0);
        var clusters = apart ? Components : 1;
        var stream = random.Stream(0);
        state[at.Clusters] = clusters;
        for (var i = 0; i < at.Samples; i++)
        {
            var other = stream.Index(i + 1);
            state[at.Labels + i] = state[at.Labels + other];
            state[at.Labels + other] = i % clusters;
        }

        state[at.Tau] = state[at.ShiftPrecision] = 1;
        state.Slice(at.Concentrations, at.Kinds).Fill(1);
        for (var kind = Kind.Shift; kind < at.Kinds; kind++)
        {
            state.Slice(at.Codes(at.Row(kind, 0)), clusters * at.Width).Fill(Code.Off);
            state.Slice(at.Values(at.Row(kind, 0)), clusters * at.Width).Fill(Kind.Neutral(kind));
        }

        StartBaseline(state, Kind.Mean, Data[at.Centers..(at.Centers + at.Variables)]);
        StartBaseline(state, Kind.Precision, Array.ConvertAll(Moments.Variance, variance => Unit * Unit / variance));
    }

    public override Draw Record(ReadOnlySpan<double> state)
    {
        var at = Layout;
        var labels = Draw.ToLabels(state.Slice(at.Labels, at.Samples));
        var parameters = SparseParameters.Of(at, state, Data.AsSpan(at.Centers, at.Variables));
        var values = new double[Schema.Offset(Components)];
        double shifts = 0, factors = 0;
        for (var cluster = 0; cluster < parameters.Clusters; cluster++)
        {
            values[Schema.Offset(cluster)] = labels.AsSpan().Count((byte)cluster);
            shifts += values[Schema.Offset(cluster) + 1] = parameters.Shifts(Kind.Shift, cluster).Length;
            factors += parameters.Shifts(Kind.Factor, cluster).Length;
        }

        ReadOnlySpan<double> scalars =
        [
            state[Replica.LogPosterior], state[at.Tau], parameters.ShiftedVariables(), shifts, Unit / Math.Sqrt(state[at.ShiftPrecision]),
            .. state.Slice(at.Concentrations, 3), .. state.Slice(at.AtomsInUse, 3), state[at.Truncated],
            state[at.Concentrations + Kind.Factor], factors,
        ];
        scalars[..Schema.Offset(0)].CopyTo(values);
        return new Draw(values, labels, parameters.Packed);
    }

    /// <summary>Starts each variable at its own estimate, sharing an atom with its neighbours in order of size.</summary>
    private void StartBaseline(Span<double> state, int kind, double[] estimates)
    {
        var atoms = Math.Min(estimates.Length, 64);
        state[Layout.AtomCounts + kind] = atoms;
        state.Slice(Layout.Values(kind), Layout.Width).Fill(1);
        foreach (var (rank, j) in Enumerable.Range(0, estimates.Length).OrderBy(j => (float)estimates[j]).Index())
        {
            state[Layout.Codes(kind) + j] = (long)rank * atoms / estimates.Length;
            state[Layout.Values(kind) + j] = estimates[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Arrange(Table table)
    {
        var at = Layout;
        var data = new double[at.DataLength];
        data.AsSpan(at.BySample).Fill(SparseLayout.Missing);
        data.AsSpan(at.Propensities + at.Width, at.Width).Fill(1);
        var propensities = options.Prior.Propensities(Moments);
        for (var j = 0; j < at.Variables; j++)
        {
            (data[at.Propensities + j], data[at.Propensities + at.Width + j]) = propensities[j];
            data[at.Centers + j] = (Moments.Mean[j] - options.Prior.Mean!.Value) / Unit;
            Require.That(Math.Abs(data[at.Centers + j]) < 1e30, "--prior mean is too far from the data.");
        }

        for (var i = 0; i < at.Samples; i++)
        {
            var row = table.Row(i);
            for (var j = 0; j < row.Length; j++)
            {
                if (!double.IsNaN(row[j]))
                {
                    data[at.BySample + (i * at.Width) + j] = data[at.ByVariable + (j * at.Height) + i] = (row[j] - Moments.Mean[j]) / Unit;
                }
            }
        }

        return data;
    }
}
