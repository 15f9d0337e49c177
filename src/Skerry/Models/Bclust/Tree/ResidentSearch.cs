using Skerry.Kernels;
using Skerry.Kernels.Bclust;

namespace Skerry.Models.Bclust;

/// <summary>
/// The search of <see cref="MergeSearch"/> for a device, which keeps the bounds and chooses the merges itself. The host queues the same
/// round of launches over and over, and waits only now and then to see how far it has come. A round makes one merge, unless a pass has
/// more pairs than a batch holds; a launch whose turn has not come does nothing.
/// </summary>
internal sealed class ResidentSearch : IDisposable
{
    /// <summary>The rounds between waits. They keep progress lively, and let a search be stopped.</summary>
    private const int MostRounds = 64;

    private readonly Backend backend;
    private readonly ClusterStore store;
    private readonly SearchLayout at;
    private readonly Slab bounds;
    private readonly Slab state;
    private readonly int workers;

    private ResidentSearch(Backend backend, ClusterStore store, SearchLayout layout)
    {
        this.backend = backend;
        this.store = store;
        at = layout;
        workers = backend.GroupSize(layout.Individuals);
        bounds = backend.Allocate((long)layout.Individuals * layout.Individuals);
        state = backend.Upload(Start(layout));
    }

    /// <param name="backend">Where the store is.</param>
    /// <param name="store">The individuals, entered into the partition in the slot after theirs.</param>
    /// <param name="individuals">T.</param>
    /// <param name="capacity">The most pairs in a batch: at least T, and at most the store's limit.</param>
    /// <param name="progress">Told the fraction done; it may throw to stop the search.</param>
    public static MergePath Run(Backend backend, ClusterStore store, int individuals, int capacity, Action<double>? progress = null)
    {
        using var search = new ResidentSearch(backend, store, new SearchLayout(individuals, capacity));
        return search.Run(progress);
    }

    public void Dispose()
    {
        state.Dispose();
        bounds.Dispose();
    }

    private static double[] Start(SearchLayout at)
    {
        var values = new double[at.Length];
        var prior = new PartitionPrior(at.Individuals);
        values[SearchLayout.Partition] = at.Individuals;
        for (var t = 0; t < at.Individuals; t++)
        {
            values[at.Numbers + t] = t;
            values[at.Sizes + t] = 1;
            values[at.RowBounds + t] = SearchLayout.Unscored;
            values[at.LogFactorials + t + 1] = prior.LogFactorial(t + 1);
        }

        return values;
    }

    private MergePath Run(Action<double>? progress)
    {
        var values = new double[at.Numbers];
        Open();
        while (values[SearchLayout.Pass] != SearchLayout.Finished)
        {
            var remaining = at.Individuals - 1 - (int)values[SearchLayout.Merges];
            for (var round = 0; round < Math.Min(remaining, MostRounds); round++)
            {
                Pass(confirming: false);
                Pass(confirming: false);
                Pass(confirming: true);

                // Confirmed pairs have been screened too, so their ranges in doubles are not needed.
                store.Kernels.Update(store.Ranges(withPrecise: !store.CanScreen));
                Open();
            }

            state.Read(0, values);
            var firstPass = Math.Min(0.5, values[SearchLayout.PairScores] / at.Individuals / at.Individuals);
            progress?.Invoke(firstPass + (0.5 * (1 - Math.Pow(1 - (values[SearchLayout.Merges] / (at.Individuals - 1)), 2))));
        }

        var merges = at.Individuals - 1;
        var left = Array.ConvertAll(values[at.Lefts..(at.Lefts + merges)], number => (int)number);
        var right = Array.ConvertAll(values[at.Rights..(at.Rights + merges)], number => (int)number);
        return MergePath.Of(left, right, values.AsSpan(at.LogLikelihoods, at.Individuals), (long)values[SearchLayout.PairScores]);
    }

    private void Open() =>
        backend.Launch(new OpenKernel(at, store.Tiling.Tiles, workers), 1, state, bounds, store.Buffers.Changes, store.Buffers.Results);

    private void Pass(bool confirming)
    {
        var buffers = store.Buffers;
        var ranges = store.Ranges(withPrecise: false);
        var precise = confirming || !store.CanScreen;
        var batch = new ScoredBatch(store.Tiling.Tiles, store.Tiling.Variables, precise ? 1 : 2, confirming ? 1 : 0);
        backend.Launch(new CountKernel(at, batch.Confirming, workers), at.Individuals, state, bounds);
        backend.Launch(new ListKernel(at, ranges, batch.Confirming, workers), at.Individuals, state, bounds, buffers.Pairs);
        store.Kernels.Score(ranges.Runs, precise);
        backend.Launch(new JudgeKernel(at, batch, store.Spare, workers), 1, state, bounds, buffers.Pairs, buffers.Scores, buffers.Changes);
    }
}
