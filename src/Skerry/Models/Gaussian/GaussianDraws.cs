using System.Runtime.CompilerServices;
using Skerry.Kernels;
using Skerry.Kernels.Gaussian;

namespace Skerry.Models.Gaussian;

/// <summary>
/// What a draw of the mixture holds, in the units of the data: each cluster's weight, mu and the lower triangle of sigma.
/// A shared sigma stands once, among the label-free values, and the deviant cluster's beside it.
/// </summary>
internal sealed class GaussianDraws
{
    private readonly GaussianSpace space;
    private readonly GaussianModel model;
    private readonly int triangle;
    private readonly double logJacobian;

    public GaussianDraws(GaussianSpace space, GaussianModel model)
    {
        this.space = space;
        this.model = model;
        triangle = space.Dimension * (space.Dimension + 1) / 2;
        logJacobian = -space.Samples * space.Scales.Sum(Math.Log);
        var indexes = Enumerable.Range(1, space.Dimension);
        string[] sigma = [.. indexes.SelectMany(a => Enumerable.Range(1, a).Select(b => Text.Invariant($"sigma.{a}.{b}")))];
        string[] own = ["weight", .. indexes.Select(a => Text.Invariant($"mu.{a}"))];
        Schema = !model.Shared ? new DrawSchema([], [.. own, .. sigma])
            : new DrawSchema([.. sigma, .. model.Deviant ? sigma.Select(name => "deviant_" + name) : []], own) { MonitoredScalars = 0 };
    }

    public DrawSchema Schema { get; }

    /// <summary>The draw's lp__ on the standard scale.</summary>
    public double LogMarginal(Draw draw) => draw.LogPosterior - logJacobian;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Draw Record(in GaussianLayout at, ReadOnlySpan<double> state)
    {
        var d = at.Dimension;
        var values = new double[Schema.Offset(at.Clusters)];
        values[0] = state[Replica.LogPosterior] + logJacobian;
        var largest = double.NegativeInfinity;
        var total = 0.0;
        foreach (var logWeight in state.Slice(at.LogWeights, at.Clusters))
        {
            largest = Math.Max(largest, logWeight);
        }

        for (var k = 0; k < at.Clusters; k++)
        {
            total += values[Schema.Offset(k)] = LaneMath.Exp(state[at.LogWeights + k] - largest);
        }

        var inverse = d <= 32 ? stackalloc double[d * d] : new double[d * d];
        for (var k = 0; k < at.Clusters; k++)
        {
            var own = values.AsSpan(Schema.Offset(k));
            own[0] /= total;
            for (var a = 0; a < d; a++)
            {
                own[1 + a] = space.Centers[a] + (space.Scales[a] * state[at.Means + (a * at.Pitch) + k]);
            }

            if (k == 0 || k >= at.Sharing)
            {
                WriteCovariance(at, state[(at.Factor + k)..], inverse, values.AsSpan(SigmaAt(k, isDeviant: k >= model.Ordinary)));
            }
        }

        return new Draw(values, Draw.ToLabels(state.Slice(at.Labels, at.Samples)));
    }

    /// <summary>The clusters in a draw's values, or in a mean of several, in the units of the data.</summary>
    /// <param name="values">As <see cref="Schema"/> lists them.</param>
    /// <param name="deviant">The deviant cluster's label in them, if there is one.</param>
    public NormalCluster[] Clusters(double[] values, int? deviant) => [.. Enumerable.Range(0, model.Clusters).Select(k =>
    {
        var d = space.Dimension;
        var own = Schema.Offset(k);
        var sigma = SigmaAt(k, k == deviant);
        var covariance = new double[d * d];
        for (var a = 0; a < d; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                covariance[(a * d) + b] = covariance[(b * d) + a] = values[sigma++];
            }
        }

        return new NormalCluster(values[own], values[(own + 1)..(own + 1 + d)], covariance);
    })];

    private int SigmaAt(int cluster, bool isDeviant) =>
        !model.Shared ? Schema.Offset(cluster) + 1 + space.Dimension : isDeviant ? 1 + triangle : 1;

    /// <summary>Sigma = A^-1 A^-1', scaled back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCovariance(in GaussianLayout at, ReadOnlySpan<double> factor, Span<double> inverse, Span<double> sigma)
    {
        var d = at.Dimension;
        var next = 0;
        for (var a = 0; a < d; a++)
        {
            var reciprocal = 1 / factor[at.At(a, a)];
            for (var b = 0; b <= a; b++)
            {
                var rest = a == b ? 1.0 : 0.0;
                for (var c = b; c < a; c++)
                {
                    rest -= factor[at.At(a, c)] * inverse[(c * d) + b];
                }

                inverse[(a * d) + b] = rest * reciprocal;
            }

            for (var b = 0; b <= a; b++)
            {
                var sum = 0.0;
                for (var c = 0; c <= b; c++)
                {
                    sum += inverse[(a * d) + c] * inverse[(b * d) + c];
                }

                sigma[next++] = Math.Clamp(sum * space.Scales[a] * space.Scales[b], -1e300, 1e300);
            }
        }
    }
}
