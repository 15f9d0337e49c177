using System.Runtime.CompilerServices;
using Skerry.Kernels;

namespace Skerry.Models.Bclust;

/// <summary>
/// A fixed partition on a back end, under the exact model: its Bayes factors, and the likelihood of putting an individual in each of
/// its clusters. That is the score of a merge, in the partition where the individual stands alone.
/// </summary>
internal sealed class Placement : IDisposable
{
    /// <summary>A choice this far below the best has a probability under 1e-17, so its rough score will do.</summary>
    private const double Negligible = 40;

    private readonly ClusterStore store;
    private readonly SpikeAndSlab model;
    private readonly int clusters;

    /// <summary>
    /// How many individuals are placed at a time. Each takes three slots: itself, its cluster without it, and their partition.
    /// </summary>
    private readonly int batchSize;

    /// <param name="backend">Where to work.</param>
    /// <param name="model">The model.</param>
    /// <param name="sums">The clusters.</param>
    /// <param name="newSamples">The individuals that will be placed.</param>
    public Placement(Backend backend, SpikeAndSlab model, ClusterSums sums, Individuals newSamples)
    {
        this.model = model;
        NewSamples = newSamples;
        clusters = sums.Count;
        batchSize = Math.Min(newSamples.Count, backend is CpuBackend ? 8 : 128);
        var statistics = sums.HasGaps || newSamples.HasGaps ? 3 : 2;
        store = new ClusterStore(backend, model, sums.Variables, statistics, clusters + 1 + (3 * batchSize));
        store.Load(0, Array.ConvertAll(sums.Weights, weights => weights[0]), sums.Fill);
        store.EnterAll(clusters, Partition);
    }

    private Individuals NewSamples { get; }

    private int Partition => clusters;

    private int FirstNewSample => clusters + 1;

    /// <summary>log B_delta of each variable.</summary>
    public double[] VariableBayesFactors() => store.Read(Partition, 1)[0];

    /// <summary>log B_gamma of each variable in each cluster.</summary>
    public double[][] ClusterBayesFactors()
    {
        var factors = new double[clusters][];
        for (var start = 0; start < clusters; start += 3 * batchSize)
        {
            var changes = new SlotChange[Math.Min(3 * batchSize, clusters - start)];
            for (var i = 0; i < changes.Length; i++)
            {
                changes[i] = store.Enter(start + i, store.Empty, store.Spare) with { Ratios = FirstNewSample + i };
            }

            store.Update(changes);
            store.Read(FirstNewSample, changes.Length).CopyTo(factors, start);
        }

        return factors;
    }

    /// <summary>
    /// For each new sample, the log likelihood of its joining each cluster and, last, of its standing alone, less a constant of its own.
    /// </summary>
    /// <param name="ownClusters">For new samples that are members already, the cluster to take each out of first.</param>
    /// <param name="progress">Told the fraction done.</param>
    public double[][] LogLikelihoods(int[]? ownClusters = null, Action<double>? progress = null)
    {
        var rows = new double[NewSamples.Count][];
        for (var start = 0; start < rows.Length; start += batchSize)
        {
            var pairs = Admit(start, Math.Min(batchSize, rows.Length - start), ownClusters);
            var scores = new double[pairs.Length];
            var errors = new double[pairs.Length];
            store.Score(pairs, precise: false, scores, errors);
            if (store.CanScreen)
            {
                Confirm(pairs, scores, errors);
            }

            for (var at = 0; at < scores.Length; at += clusters + 1)
            {
                rows[start + (at / (clusters + 1))] = scores[at..(at + clusters + 1)];
            }

            progress?.Invoke((double)start / rows.Length);
        }

        return rows;
    }

    public void Dispose() => store.Dispose();

    /// <summary>What the best of some screened scores is sure to reach.</summary>
    [MethodImpl(Jit.Hot)]
    private static double Floor(ReadOnlySpan<double> scores, ReadOnlySpan<double> errors)
    {
        var best = double.NegativeInfinity;
        for (var i = 0; i < scores.Length; i++)
        {
            best = Math.Max(best, scores[i] - errors[i]);
        }

        return best;
    }

    /// <summary>Loads some new samples, makes the partition in which each stands alone, and lists its choices.</summary>
    private SlotPair[] Admit(int start, int count, int[]? ownClusters)
    {
        store.Load(FirstNewSample, Array.ConvertAll(NewSamples.Replicates[start..(start + count)], replicates => model.Weight(replicates)),
            (i, first, sums, weights, _) => NewSamples.AddTo(start + i, model, first, sums, weights));
        var changes = new SlotChange[ownClusters is null ? count : 2 * count];
        var pairs = new SlotPair[count * (clusters + 1)];
        for (var i = 0; i < count; i++)
        {
            var newSample = FirstNewSample + i;
            var rest = FirstNewSample + batchSize + i;
            var alone = FirstNewSample + (2 * batchSize) + i;
            var ownCluster = ownClusters?[start + i] ?? -1;
            changes[i] = store.Enter(newSample, Partition, alone);
            if (ownCluster >= 0)
            {
                changes[count + i] = new SlotChange(rest, ownCluster, newSample, -1, Partition, alone);
            }

            for (var k = 0; k <= clusters; k++)
            {
                pairs[(i * (clusters + 1)) + k] = new SlotPair(k == ownCluster ? rest : k == clusters ? store.Empty : k, newSample, alone);
            }
        }

        store.Update(changes);
        return pairs;
    }

    /// <summary>
    /// Scores again, in full precision, the clusters that rival a new sample's best. Standing alone may rival them or outdo them all.
    /// </summary>
    private void Confirm(SlotPair[] pairs, double[] scores, double[] errors)
    {
        var close = new List<int>();
        for (var start = 0; start < scores.Length; start += clusters + 1)
        {
            var least = Floor(scores.AsSpan(start, clusters), errors.AsSpan(start, clusters)) - Negligible;
            var before = close.Count;
            for (var at = start; at <= start + clusters; at++)
            {
                if (!(scores[at] + errors[at] < least))
                {
                    close.Add(at);
                }
            }

            if (close.Count == before + 1)
            {
                close.RemoveAt(before);
            }
        }

        var again = new SlotPair[close.Count];
        var precise = new double[close.Count];
        for (var i = 0; i < again.Length; i++)
        {
            again[i] = pairs[close[i]];
        }

        store.Score(again, precise: true, precise, errors);
        for (var i = 0; i < again.Length; i++)
        {
            scores[close[i]] = precise[i];
        }
    }
}
