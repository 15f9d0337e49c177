using System.Collections.Concurrent;
using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Kernels.Gaussian;
using Skerry.Sampling;

namespace Skerry.Models.Gaussian;

/// <summary>The host's side of <see cref="GaussianSweep"/> for one candidate mixture.</summary>
internal sealed class GaussianSampler : Sampler
{
    /// <summary>From this many samples, a table has too few draws for its probabilities to be counted from their labels.</summary>
    public const int LargeTable = 1000;

    private readonly ConcurrentDictionary<int, double[]> startOfChain = [];

    /// <param name="space">The samples.</param>
    /// <param name="model">The mixture.</param>
    /// <param name="held">A partition to start from, whose cores never move.</param>
    public GaussianSampler(GaussianSpace space, GaussianModel model, HeldPartition? held = null)
    {
        Space = space;
        Model = model;
        Held = held;
        Draws = new GaussianDraws(space, model);
        Layout = LayoutOn(backend: null);
    }

    public GaussianSpace Space { get; }

    public GaussianModel Model { get; }

    public HeldPartition? Held { get; }

    public GaussianDraws Draws { get; }

    /// <summary>For a lone worker. The data and the saved state lie the same for any group.</summary>
    public GaussianLayout Layout { get; }

    /// <summary>How many partitions a chain tries before it starts.</summary>
    public int Starts { get; init; } = 1;

    /// <summary>Divides a table into so many parts, however small it is, so that checks can reach that code.</summary>
    public int? Parts { get; init; }

    /// <summary>The chains' starting partitions, where the search kernel has found them already.</summary>
    public SearchedStarts? Searched { get; init; }

    /// <summary>Weighs this candidate's chains.</summary>
    public Func<GaussianSampler, IReadOnlyList<Chain>, Evidence>? Weigher { get; init; }

    public override string Name => Text.Invariant($"k{Model.Clusters}{(Model.Shared ? "-shared" : "")}{(Model.Deviant ? "-deviant" : "")}")
        + (Held is null ? "" : $"-held-{Held.Fingerprint}");

    public override int Components => Model.Clusters;

    public override int FixedComponents => Model.Exchangeable ? Model.Clusters - Model.Ordinary : Model.Clusters;

    public override DrawSchema Schema => Draws.Schema;

    public override double[] Data
    {
        get
        {
            var data = new double[Layout.DataLength];
            Model.Write(Layout, data);
            for (var i = 0; Held is not null && i < Layout.Samples; i++)
            {
                data[Layout.Held + i] = Held.IsCore[i] ? Held.Labels[i] : -1;
            }

            return data;
        }
    }

    public override ISharedTable Table => Space.Table;

    public override Workload Workload
    {
        get
        {
            var linear = Model.Sharing * (20.0 + Space.Dimension);
            var quadratic = (Model.Clusters - Model.Sharing) * (20 + (0.5 * Space.Dimension * Space.Dimension));
            return new(Space.Samples * (linear + quadratic), Space.Samples / 4.0) { SingleShare = 0.95 };
        }
    }

    public GaussianLayout LayoutOn(Backend? backend) =>
        new(Space.Table.Layout, Model.Clusters, Model.Sharing, Held is not null, backend, Parts);

    public override SweepProgram Program(Backend backend) => SweepProgram.OfGroups(new GaussianSweep(LayoutOn(backend)));

    /// <summary>A chain searches once, with its first rung's key, and all its rungs start from the parameters found.</summary>
    public override void Start(Span<double> state, int chain, RandomKey random)
    {
        if (Held is null)
        {
            startOfChain.GetOrAdd(chain, _ => Searched?.Of(Model, chain) is { } partition
            ? GaussianStart.Parameters(this, partition, random)
            : GaussianStart.Parameters(this, Starts, random)).CopyTo(state);
            return;
        }

        for (var i = 0; i < Layout.Samples; i++)
        {
            state[Layout.Labels + i] = Held.Labels[i];
        }
    }

    public override Draw Record(ReadOnlySpan<double> state) => Draws.Record(Layout, state);

    public override Evidence Weigh(IReadOnlyList<Chain> chains) => Weigher?.Invoke(this, chains) ?? base.Weigh(chains);

    /// <summary>A held sample's labels say nothing of its doubt, so a held partition's probabilities are averaged at any size.</summary>
    public override AveragedProbabilities? AverageProbabilities(Machine machine, IReadOnlyList<Draw> draws, IReadOnlyList<int> fixedLabels)
    {
        const double Operations = 5e8;
        if (Space.Samples < LargeTable && Held is null)
        {
            return null;
        }

        // The more samples there are, the less the parameters vary from draw to draw.
        var affordable = Math.Min(Operations / Workload.Operations, (double)(1 << 21) / Layout.Labels);
        var used = Spread.Of(draws, (int)Math.Clamp(affordable, 16, 256));
        var backend = machine.For(Workload with { Operations = Workload.Operations * used.Length });
        return new(GaussianProbabilities.Average(this, backend, used, Model.Deviant ? fixedLabels[^1] : null), used.Length);
    }
}
