using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Skerry.Kernels;

namespace Skerry.Models;

/// <summary>
/// The agglomerative path, exactly as an exhaustive search would find it, in O(T^2 V). A pair's score changes between steps only through
/// L, and each merge comes with a bound on how far any score can have risen. Old scores wait in a heap, and are renewed only while their
/// bound reaches the best new one. Scores are rough; those that then lie within the error of the best are confirmed in full precision.
/// </summary>
/// <remarks>Clusters are numbered as they are made: the individuals, then the merges. Of tied pairs, the lowest numbers merge.</remarks>
internal sealed class MergeSearch
{
    /// <summary>The side of the squares in which the first pass visits the pairs, so that their clusters stay in the cache.</summary>
    private const int Square = 32;

    private readonly ClusterStore store;
    private readonly PartitionPrior prior;
    private readonly Action<double> progress;
    private readonly int individuals;
    private readonly int variables;
    private readonly int firstRenewal;

    /// <summary>Each cluster's slot; -1 once it has been merged.</summary>
    private readonly int[] slots;
    private readonly int[] sizes;
    private readonly List<Pair> batch = [];
    private readonly SlotPair[] slotPairs = new SlotPair[ClusterStore.MostPairs];
    private readonly double[] scores = new double[ClusterStore.MostPairs];

    /// <summary>This step's scores that might be the best. Like the heap's, each is an upper bound, less <see cref="drift"/>.</summary>
    private readonly List<(Pair Pair, double Bound)> contenders = [];
    private PriorityQueue<Pair, double> waiting = new();

    /// <summary>The sum of the merges' bounds so far. Scores are kept with it taken off, so that old ones need no updating.</summary>
    private double drift;

    /// <summary>A pair whose bound is below this is not the best, nor tied with it.</summary>
    private double cutoff;
    private double logLikelihood;
    private bool hasUnreadMerge;
    private int partition;
    private long pairScores;

    private MergeSearch(ClusterStore store, Individuals data, int firstRenewal, Action<double> progress)
    {
        (this.store, this.firstRenewal, this.progress) = (store, firstRenewal, progress);
        (individuals, variables, prior, partition) = (data.Count, data.Variables, new PartitionPrior(data.Count), data.Count);
        (slots, sizes) = (new int[2 * individuals], new int[2 * individuals]);
    }

    /// <param name="backend">Where the scores are computed.</param>
    /// <param name="data">Two individuals or more.</param>
    /// <param name="model">The model.</param>
    /// <param name="score">The slab to merge by.</param>
    /// <param name="progress">Told the fraction done; it may throw to stop the search.</param>
    public static MergePath Run(Backend backend, Individuals data, SpikeAndSlab model, MergeScore score, Action<double>? progress = null)
    {
        using var store = ClusterStore.OfIndividuals(backend, data, model, score, partitions: 2);

        // A round trip to a device costs more than some hundreds of needless scores.
        return new MergeSearch(store, data, backend is CpuBackend ? 4 : data.Count / 4, progress ?? (_ => { })).Run();
    }

    private MergePath Run()
    {
        var entries = new SlotChange[individuals];
        for (var t = 0; t < individuals; t++)
        {
            (slots[t], sizes[t], entries[t]) = (t, 1, store.Enter(t, partition, partition));
        }

        store.Update(entries);
        var (left, right, logPosteriors) = (new int[individuals - 1], new int[individuals - 1], new double[individuals]);
        var (singletons, sizesPrior) = (store.Outcome().LogLikelihood, 0.0);
        logPosteriors[0] = singletons + prior.OfCount(individuals);
        ScoreAllPairs();
        for (var step = 0; step < individuals - 1; step++)
        {
            var best = TakeBest();
            (left[step], right[step]) = (best.First, best.Second);
            sizesPrior += prior.OfMerge(sizes[best.First], sizes[best.Second]);
            Merge(best, individuals + step);
            logPosteriors[step + 1] = logLikelihood + sizesPrior + prior.OfCount(individuals - step - 1);
            progress(1 - (0.5 * Math.Pow((individuals - step - 2.0) / individuals, 2)));
        }

        return new MergePath(left, right, logPosteriors, singletons, pairScores);
    }

    private void ScoreAllPairs()
    {
        cutoff = double.NegativeInfinity;
        waiting.EnsureCapacity((int)((long)individuals * (individuals + 1) / 2));
        for (var top = 0; top < individuals; top += Square)
        {
            for (var side = top; side < individuals; side += Square)
            {
                AddSquare(top, side);
                if (batch.Count > ClusterStore.MostPairs - (Square * Square))
                {
                    ScoreBatch();
                    progress(pairScores / ((double)individuals * individuals));
                }
            }
        }

        ScoreBatch();
    }

    private void AddSquare(int top, int side)
    {
        for (var first = top; first < Math.Min(top + Square, individuals); first++)
        {
            for (var second = Math.Max(side, first + 1); second < Math.Min(side + Square, individuals); second++)
            {
                batch.Add(new Pair(first, second));
            }
        }
    }

    /// <summary>Makes a merge, then scores the new cluster's pairs and every old pair that might beat them.</summary>
    private void Merge(Pair pair, int made)
    {
        (slots[made], sizes[made]) = (slots[pair.First], sizes[pair.First] + sizes[pair.Second]);
        var next = partition == individuals ? individuals + 1 : individuals;
        store.Update([new SlotChange(slots[made], slots[made], slots[pair.Second], 1, partition, next)]);
        (slots[pair.First], slots[pair.Second], partition, cutoff, hasUnreadMerge) = (-1, -1, next, double.NegativeInfinity, true);
        DropMergedPairs(clusters: (2 * individuals) - made - 1);
        Renew(firstRenewal);
        for (var other = 0; other < made; other++)
        {
            if (slots[other] >= 0)
            {
                batch.Add(new Pair(other, made));
            }
        }

        // The batches grow, since each may raise the cutoff and spare the next.
        for (var most = Math.Max(32, 4 * firstRenewal); hasUnreadMerge || batch.Count > 0; most = Math.Min(4 * most, ClusterStore.MostPairs))
        {
            ScoreBatch();
            Renew(most);
        }
    }

    /// <summary>Moves the old pairs that reach the cutoff into the batch, best first.</summary>
    [MethodImpl(Jit.Hot)]
    private void Renew(int most)
    {
        while (batch.Count < most && waiting.TryPeek(out var pair, out var priority) && -priority >= cutoff)
        {
            waiting.Dequeue();
            if (Exists(pair))
            {
                batch.Add(pair);
            }
        }
    }

    /// <summary>Sifting out the pairs of merged clusters all at once is cheaper than meeting each at the top of the heap.</summary>
    private void DropMergedPairs(int clusters)
    {
        if (waiting.Count > 10_000 && waiting.Count > 0.75 * clusters * clusters)
        {
            waiting = new PriorityQueue<Pair, double>(waiting.UnorderedItems.Where(item => Exists(item.Element)));
        }
    }

    [MethodImpl(Jit.Hot)]
    private void ScoreBatch()
    {
        var error = store.RoughError;
        for (var start = 0; start < batch.Count || hasUnreadMerge; start += ClusterStore.MostPairs)
        {
            var pairs = CollectionsMarshal.AsSpan(batch).Slice(start, Math.Min(ClusterStore.MostPairs, batch.Count - start));
            var best = Score(pairs, precise: false);
            cutoff = Math.Max(cutoff, best - error - Tolerance(best));
            for (var i = 0; i < pairs.Length; i++)
            {
                Keep(pairs[i], scores[i] + error);
            }
        }

        batch.Clear();
    }

    /// <summary>Fills <see cref="scores"/>, with the prior and less the drift, and returns the highest.</summary>
    [MethodImpl(Jit.Hot)]
    private double Score(ReadOnlySpan<Pair> pairs, bool precise)
    {
        for (var i = 0; i < pairs.Length; i++)
        {
            slotPairs[i] = new SlotPair(slots[pairs[i].First], slots[pairs[i].Second], partition);
        }

        store.Score(slotPairs.AsSpan(0, pairs.Length), precise, scores);
        if (hasUnreadMerge)
        {
            // Read only now, so that a device makes the merge and scores its pairs in one round trip.
            (logLikelihood, var rise) = store.Outcome();
            (drift, hasUnreadMerge) = (drift + rise, false);
        }

        var best = double.MinValue;
        for (var i = 0; i < pairs.Length; i++)
        {
            scores[i] += prior.OfMerge(sizes[pairs[i].First], sizes[pairs[i].Second]) - drift;
            best = Math.Max(best, scores[i]);
        }

        pairScores += pairs.Length;
        return best;
    }

    private void Keep(Pair pair, double bound)
    {
        if (bound >= cutoff)
        {
            contenders.Add((pair, bound));
        }
        else
        {
            waiting.Enqueue(pair, -bound);
        }
    }

    private Pair TakeBest()
    {
        DismissContenders();
        if (contenders.Count > 1)
        {
            Confirm();
            DismissContenders();
        }

        var best = contenders[0].Pair;
        foreach (var (pair, _) in contenders)
        {
            best = pair.First < best.First || (pair.First == best.First && pair.Second < best.Second) ? pair : best;
        }

        cutoff = double.PositiveInfinity;
        DismissContenders();
        return best;
    }

    /// <summary>Replaces the contenders' bounds by their scores, after which only ties reach the cutoff.</summary>
    private void Confirm()
    {
        cutoff = double.NegativeInfinity;
        foreach (var pairs in contenders.Select(contender => contender.Pair).Chunk(ClusterStore.MostPairs).Index().ToList())
        {
            var best = Score(pairs.Item, precise: true);
            cutoff = Math.Max(cutoff, best - Tolerance(best));
            for (var i = 0; i < pairs.Item.Length; i++)
            {
                contenders[(pairs.Index * ClusterStore.MostPairs) + i] = (pairs.Item[i], scores[i]);
            }
        }
    }

    private void DismissContenders()
    {
        var all = contenders.ToArray();
        contenders.Clear();
        foreach (var (pair, bound) in all)
        {
            Keep(pair, bound);
        }
    }

    /// <summary>Scores that differ by no more than their rounding errors are tied.</summary>
    private double Tolerance(double score) => 1e-13 * ((10.0 * variables) + Math.Abs(score + drift) + Math.Abs(drift));

    private bool Exists(Pair pair) => slots[pair.First] >= 0 && slots[pair.Second] >= 0;

    private readonly record struct Pair(int First, int Second);
}
