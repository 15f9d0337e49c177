using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Skerry.Kernels;
using Skerry.Kernels.Bclust;

namespace Skerry.Models.Bclust;

/// <summary>
/// The agglomerative path, exactly as an exhaustive search would find it, in about O(T^2 V). A pair's score changes between steps only
/// through L, and each merge comes with a bound on how far any score can have risen. Old scores wait, and are renewed only while their
/// bound reaches the best new one. Scores are screened in floats; those within their error of the best are confirmed in doubles.
/// </summary>
/// <remarks>Of tied pairs, the one with the lowest numbers merges. A device is given <see cref="ResidentSearch"/> instead.</remarks>
internal sealed class MergeSearch
{
    /// <summary>The side of the squares in which the first pass visits the pairs, so that their clusters stay in the cache.</summary>
    private const int Square = 32;

    /// <summary>A cohort with this many pairs to renew is first given a tighter bound.</summary>
    private const int Crowd = 8;

    private const int MostPairs = ClusterStore.MostPairs;

    private readonly ClusterStore store;
    private readonly PartitionPrior prior;
    private readonly Action<double> progress;
    private readonly int individuals;
    private readonly int variables;
    private readonly int firstRenewal;

    /// <summary>Each cluster's slot; -1 once it has been merged.</summary>
    private readonly int[] slots;
    private readonly int[] sizes;

    private readonly List<Cohort> waiting = [];
    private readonly OwnRanges ownRanges;
    private readonly List<ClusterPair> batch = [];
    private readonly SlotPair[] slotPairs = new SlotPair[MostPairs];
    private readonly double[] scores = new double[MostPairs];
    private readonly double[] errors = new double[MostPairs];

    /// <summary>This step's pairs that might be the best, and upper bounds on their scores.</summary>
    private readonly List<ClusterPair> candidates = [];
    private readonly List<double> bounds = [];

    /// <summary>A pair whose bound is below this is not the best, nor tied with it.</summary>
    private double cutoff = double.NegativeInfinity;

    /// <summary>
    /// This step's cohorts. Most pairs are of two individuals, whose d spans less than larger clusters', so they have their own.
    /// </summary>
    private Cohort firstPairs, laterPairs;

    /// <summary>Whether so many scores have been within the rough error of each other that screening is given up.</summary>
    private bool isFlat;
    private int partition;
    private long pairScores;

    private MergeSearch(ClusterStore store, Individuals data, Action<double> progress)
    {
        this.store = store;
        firstRenewal = 1 + (data.Count / 64);
        this.progress = progress;
        individuals = data.Count;
        variables = data.Variables;
        prior = new PartitionPrior(data.Count);
        partition = data.Count;
        slots = new int[2 * individuals];
        sizes = new int[2 * individuals];
        (firstPairs, laterPairs) = NewCohorts(individuals * (individuals - 1) / 2, 0);
        ownRanges = new OwnRanges(individuals + 1, OwnRanges.CountFor(individuals), store.RangeOfFirstPairs);
    }

    /// <param name="backend">Where the scores are computed.</param>
    /// <param name="data">Two individuals or more.</param>
    /// <param name="model">The model.</param>
    /// <param name="score">The slab to merge by.</param>
    /// <param name="progress">Told the fraction done; it may throw to stop the search.</param>
    public static MergePath Run(Backend backend, Individuals data, SpikeAndSlab model, MergeScore score, Action<double>? progress = null)
    {
        var isHost = backend is CpuBackend;
        using var store = ClusterStore.OfIndividuals(backend, data, model, score, spare: 1 + (isHost ? OwnRanges.CountFor(data.Count) : 0));
        store.EnterAll(data.Count, partition: data.Count);
        return isHost
            ? new MergeSearch(store, data, progress ?? (_ => { })).Run()
            : ResidentSearch.Run(backend, store, data.Count, store.PairsPerLaunch, progress);
    }

    private MergePath Run()
    {
        for (var t = 0; t < individuals; t++)
        {
            slots[t] = t;
            sizes[t] = 1;
        }

        var left = new int[individuals - 1];
        var right = new int[individuals - 1];
        var logLikelihoods = new double[individuals];
        logLikelihoods[0] = store.Outcome().LogLikelihood;
        ScoreAllPairs();
        for (var step = 0; step < individuals - 1; step++)
        {
            var best = TakeBest();
            var clusters = individuals - step - 1;
            left[step] = best.First;
            right[step] = best.Second;
            logLikelihoods[step + 1] = Merge(best, individuals + step);
            RenewOldScores();
            progress(1 - (0.5 * Math.Pow((clusters - 1.0) / individuals, 2)));
        }

        return MergePath.Of(left, right, logLikelihoods, pairScores);
    }

    private void ScoreAllPairs()
    {
        for (var top = 0; top < individuals; top += Square)
        {
            for (var side = top; side < individuals; side += Square)
            {
                AddSquare(top, side);
                if (batch.Count > MostPairs - (Square * Square))
                {
                    Screen();
                    progress(pairScores / ((double)individuals * individuals));
                }
            }
        }

        Screen();
    }

    private void AddSquare(int top, int side)
    {
        for (var first = top; first < Math.Min(top + Square, individuals); first++)
        {
            for (var second = Math.Max(side, first + 1); second < Math.Min(side + Square, individuals); second++)
            {
                batch.Add(new ClusterPair(first, second));
            }
        }
    }

    /// <summary>Makes a merge, scores the new cluster's pairs and the likeliest old ones, and returns the log likelihood.</summary>
    private double Merge(ClusterPair pair, int made)
    {
        slots[made] = slots[pair.First];
        sizes[made] = sizes[pair.First] + sizes[pair.Second];

        // The slot that the merge frees takes the new partition, so every step's L is kept at no cost.
        var freed = slots[pair.Second];
        store.Update([new SlotChange(slots[made], slots[made], freed, 1, partition, freed)], ownRanges.Lend(firstPairs));
        slots[pair.First] = -1;
        slots[pair.Second] = -1;
        partition = freed;
        cutoff = double.NegativeInfinity;
        Retire(firstPairs);
        Retire(laterPairs);
        (firstPairs, laterPairs) = NewCohorts(0, (2 * individuals) - made);
        for (var other = 0; other < made; other++)
        {
            if (slots[other] >= 0)
            {
                batch.Add(new ClusterPair(other, made));
            }
        }

        Screen();
        var (logLikelihood, riseOfFirstPairs, riseOfLaterPairs) = store.Outcome();
        waiting.RemoveAll(cohort => cohort.Count == 0);
        foreach (var cohort in waiting)
        {
            cohort.Rise += cohort.IsLater ? riseOfLaterPairs : riseOfFirstPairs;
        }

        return logLikelihood;
    }

    private (Cohort First, Cohort Later) NewCohorts(int first, int later) => (
        new(new ScoreOrigin(partition, store.RangeOfFirstPairs), isLater: false, first),
        new(new ScoreOrigin(partition, store.RangeOfLaterPairs), isLater: true, later));

    /// <summary>Sends the last step's cohort to wait, but for its runners-up, which are likely to set a high cutoff.</summary>
    private void Retire(Cohort cohort)
    {
        cohort.Close();
        cohort.Take(double.NegativeInfinity, firstRenewal, slots, batch);
        waiting.Add(cohort);
    }

    /// <summary>
    /// Scores every old pair that might beat the best new one. The batches grow, since each may raise the cutoff and spare the next.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void RenewOldScores()
    {
        TightenBounds();
        for (var most = 4 * firstRenewal; ; most = Math.Min(8 * most, MostPairs))
        {
            foreach (var cohort in waiting)
            {
                cohort.Take(cutoff, most, slots, batch);
            }

            if (batch.Count == 0)
            {
                return;
            }

            Screen();
        }
    }

    private void TightenBounds()
    {
        var crowded = waiting.FindAll(cohort => cohort.Reaches(cutoff, Crowd));
        var origins = new ScoreOrigin[Math.Min(crowded.Count, MostPairs)];
        for (var i = 0; i < origins.Length; i++)
        {
            origins[i] = crowded[i].Origin;
        }

        store.Rises(origins, partition, scores);
        for (var i = 0; i < origins.Length; i++)
        {
            crowded[i].Rise = scores[i];
        }
    }

    private void Screen() => ScoreBatch(precise: isFlat);

    /// <summary>Scores the batch, raises the cutoff to what its best pair is sure to reach, and keeps every pair.</summary>
    [MethodImpl(Jit.Hot)]
    private void ScoreBatch(bool precise)
    {
        for (var start = 0; start < batch.Count; start += MostPairs)
        {
            var pairs = CollectionsMarshal.AsSpan(batch).Slice(start, Math.Min(MostPairs, batch.Count - start));
            for (var i = 0; i < pairs.Length; i++)
            {
                slotPairs[i] = new SlotPair(slots[pairs[i].First], slots[pairs[i].Second], partition)
                {
                    IsLater = pairs[i].Second >= individuals,
                };
            }

            store.Score(slotPairs.AsSpan(0, pairs.Length), precise, scores, errors);
            for (var i = 0; i < pairs.Length; i++)
            {
                scores[i] += prior.OfMerge(sizes[pairs[i].First], sizes[pairs[i].Second]);
                cutoff = Math.Max(cutoff, scores[i] - errors[i] - SearchLayout.TieMargin(scores[i], variables));
            }

            for (var i = 0; i < pairs.Length; i++)
            {
                Keep(pairs[i], scores[i] + errors[i]);
            }
        }

        pairScores += batch.Count;
        batch.Clear();
    }

    private void Keep(ClusterPair pair, double bound)
    {
        if (bound >= cutoff)
        {
            candidates.Add(pair);
            bounds.Add(bound);
        }
        else
        {
            (pair.Second < individuals ? firstPairs : laterPairs).Add(pair, bound);
        }
    }

    private ClusterPair TakeBest()
    {
        DismissContenders();
        if (candidates.Count > 1 && !isFlat && store.CanScreen)
        {
            isFlat = candidates.Count > Crowd + (individuals / 2);

            // In full precision, only ties still reach the cutoff.
            batch.AddRange(candidates);
            candidates.Clear();
            bounds.Clear();
            cutoff = double.NegativeInfinity;
            ScoreBatch(precise: true);
            DismissContenders();
        }

        var best = candidates[0];
        for (var i = 1; i < candidates.Count; i++)
        {
            var pair = candidates[i];
            best = pair.First < best.First || (pair.First == best.First && pair.Second < best.Second) ? pair : best;
        }

        cutoff = double.PositiveInfinity;
        DismissContenders();
        return best;
    }

    /// <summary>Sends to wait the contenders that the cutoff has since passed.</summary>
    private void DismissContenders()
    {
        var count = candidates.Count;
        for (var i = 0; i < count; i++)
        {
            Keep(candidates[i], bounds[i]);
        }

        candidates.RemoveRange(0, count);
        bounds.RemoveRange(0, count);
    }
}
