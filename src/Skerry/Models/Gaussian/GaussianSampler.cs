using System.Collections.Concurrent;
using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Kernels.Gaussian;
using Skerry.Sampling;

namespace Skerry.Models.Gaussian;

/// <summary>The host's side of <see cref="GaussianSweep"/> for one candidate mixture.</summary>
internal sealed class GaussianSampler : Sampler
{
    private readonly int[] incomplete;
    private readonly WeakReference<double[]?> data = new(null);
    private readonly ConcurrentDictionary<int, double[]> startOfChain = [];

    public GaussianSampler(GaussianSpace space, GaussianModel model)
    {
        Space = space;
        Model = model;
        Draws = new GaussianDraws(space, model);
        incomplete = [.. Enumerable.Range(0, space.Samples).Where(i => space.Row(i).Contains(double.NaN))];
        var mostMissing = incomplete.Select(i => space.Row(i).Count(double.NaN)).DefaultIfEmpty().Max();
        Layout = new GaussianLayout(space.Samples, space.Dimension, model.Clusters, model.Sharing, incomplete.Length, mostMissing);
    }

    public GaussianSpace Space { get; }

    public GaussianModel Model { get; }

    public GaussianDraws Draws { get; }

    /// <summary>For a lone worker. The data and the saved state lie the same for any team.</summary>
    public GaussianLayout Layout { get; }

    /// <summary>How many partitions a chain tries before it starts.</summary>
    public int Starts { get; init; } = 1;

    /// <summary>Weighs this candidate's chains.</summary>
    public Func<GaussianSampler, IReadOnlyList<Chain>, Evidence>? Weigher { get; init; }

    public override string Name => Text.Invariant($"k{Model.Clusters}{(Model.Shared ? "-shared" : "")}{(Model.Deviant ? "-deviant" : "")}");

    public override int Components => Model.Clusters;

    public override int FixedComponents => Model.Exchangeable ? Model.Clusters - Model.Ordinary : Model.Clusters;

    public override DrawSchema Schema => Draws.Schema;

    /// <summary>Held weakly, since a range of K would otherwise keep a copy of the table for each candidate.</summary>
    public override double[] Data
    {
        get
        {
            if (!data.TryGetTarget(out var packed))
            {
                data.SetTarget(packed = Pack());
            }

            return packed;
        }
    }

    public override Workload Workload =>
        new(Space.Samples * (40.0 + (Space.Dimension * Space.Dimension)) * Model.Clusters, Space.Samples / 4.0);

    public override SweepProgram Program(Backend backend) => SweepProgram.Of(new GaussianSweep(new GaussianLayout(
        Layout.Samples, Layout.Dimension, Layout.Clusters, Layout.Sharing, Layout.Incomplete, Layout.MostMissing, backend)));

    /// <summary>A chain searches once, with its first rung's key, and all its rungs start from the parameters found.</summary>
    public override void Start(Span<double> state, int chain, RandomKey random) =>
        startOfChain.GetOrAdd(chain, _ => GaussianStart.Parameters(this, Starts, random)).CopyTo(state);

    public override Draw Record(ReadOnlySpan<double> state) => Draws.Record(Layout, state);

    public override Evidence Weigh(IReadOnlyList<Chain> chains) => Weigher?.Invoke(this, chains) ?? base.Weigh(chains);

    /// <summary>Writes the samples where the sweep reads them.</summary>
    public void Write(GaussianSpace samples, Span<double> packed)
    {
        var at = Layout;
        var gap = 0;
        for (var i = 0; i < at.Samples; i++)
        {
            var row = samples.Row(i);
            for (var a = 0; a < row.Length; a++)
            {
                packed[at.TiledCell(i, a)] = double.IsNaN(row[a]) ? 0 : row[a];
            }

            if (gap < incomplete.Length && incomplete[gap] == i)
            {
                var gaps = packed[(at.Gaps + (gap++ * (2 + at.MostMissing)))..];
                gaps[0] = i;
                gaps[1] = 0;
                for (var a = 0; a < row.Length; a++)
                {
                    if (double.IsNaN(row[a]))
                    {
                        gaps[2 + (int)gaps[1]++] = a;
                    }
                }
            }
            else
            {
                packed[at.Rows + (i * at.RowLength)] = 1;
                row.CopyTo(packed[(at.Rows + (i * at.RowLength) + 1)..]);
            }
        }
    }

    private double[] Pack()
    {
        var packed = new double[Layout.DataLength];
        Model.Write(Layout, packed);
        Write(Space, packed);
        return packed;
    }
}
