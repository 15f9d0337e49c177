using System.Runtime.CompilerServices;
using Skerry.Kernels;
using Skerry.Kernels.Bclust;

namespace Skerry.Models.Bclust;

/// <summary>
/// Clusters and partitions, in numbered slots that stay on the back end, and the two things that are done with them: changing clusters
/// and scoring merges. <see cref="Tiling"/> describes a slot.
/// </summary>
internal sealed class ClusterStore : IDisposable
{
    /// <summary>A launch of this many pairs takes milliseconds, which keeps progress lively and a display driver content.</summary>
    public const int MostPairs = 4096;

    private readonly Backend backend;
    private readonly Launcher launcher;
    private readonly Selection selection;
    private readonly Tiling tiling;
    private readonly int groups;
    private readonly int pairsPerLaunch;
    private readonly double[] weights;
    private readonly List<Slab> slabs = [];
    private readonly Slab state, pairs, scores, changes, results;
    private double[] buffer = [];

    /// <param name="backend">Where the slots live.</param>
    /// <param name="model">The model.</param>
    /// <param name="variables">V.</param>
    /// <param name="rows">The rows of a cluster's slot: 2, 3 with a W for each variable, or 4 for the pooled slab.</param>
    /// <param name="slots">How many slots the caller needs. They start as zeros.</param>
    public ClusterStore(Backend backend, SpikeAndSlab model, int variables, int rows, int slots)
    {
        this.backend = backend;
        selection = model.Selection;
        var tiles = new Tiling(backend, variables, rows, 0).Tiles;
        var jobsWanted = backend is CpuBackend cpu ? (6 * cpu.Pool.Threads) - 5 : 2048;
        groups = Math.Clamp((jobsWanted + tiles - 1) / tiles, 1, Math.Min(slots, 64));
        Empty = slots;
        Spare = slots + 1;
        tiling = new Tiling(backend, variables, rows, RangeOfLaterPairs + 1 + groups);
        pairsPerLaunch = (int)Math.Min(MostPairs, 2L * slots * slots);
        weights = new double[tiling.Slots];
        launcher = model.IsGaussian ? Launcher.For(model.Gaussian, model, IsPooled) : Launcher.For(model.Laplace, model, IsPooled);
        try
        {
            state = Allocate(tiling.Length);
            pairs = Allocate(pairsPerLaunch * PairBatch.Fields);
            scores = Allocate(PairSums(pairsPerLaunch).Length);
            changes = Allocate(2 * slots * UpdateBatch.Fields);
            results = Allocate(UpdateSums.Length);
        }
        catch (DeviceException)
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Writes one cluster's statistics, from a first variable on, into zeros. The rows that the store lacks are empty.</summary>
    public delegate void Fill(int item, int first, Span<double> sums, Span<double> weights, Span<double> pooling);

    /// <summary>A slot that stays all zeros: a cluster with no members, or a partition of nothing.</summary>
    public int Empty { get; }

    /// <summary>A slot for results that nobody reads.</summary>
    public int Spare { get; }

    /// <summary>The most by which a rough score can be off.</summary>
    public double RoughError => Rough.ErrorPerVariable * tiling.Tiles * tiling.Width;

    /// <summary>The slot with the range of d over all first pairs, those of two individuals, scored before the last update.</summary>
    public int RangeOfFirstPairs => Spare + 1;

    /// <summary>The same for all other pairs, whose d spans more.</summary>
    public int RangeOfLaterPairs => RangeOfFirstPairs + 1 + groups;

    private bool IsPooled => tiling.Rows > Tiling.Pooling;

    private TileSums UpdateSums => new(tiling.Tiles, UpdateBatch.Results, backend.TeamSize(Math.Min(256, tiling.Width)));

    /// <summary>A store with each individual loaded in the slot of its number, and so many slots after them.</summary>
    public static ClusterStore OfIndividuals(Backend backend, Individuals data, SpikeAndSlab model, MergeScore score, int spare)
    {
        var pooled = score == MergeScore.Pooled && model.IndividualVariance > 0;
        var store = new ClusterStore(backend, model, data.Variables, pooled ? 4 : data.HasGaps ? 3 : 2, data.Count + spare);
        store.Load(0, Array.ConvertAll(data.Replicates, count => model.Weight(count)), pooled
            ? (t, first, sums, counts, pooling) => data.Pool(t, model, first, sums, counts, pooling)
            : (t, first, sums, weights, _) => data.AddTo(t, model, first, sums, weights));
        return store;
    }

    /// <summary>Fills consecutive slots with clusters. Each then needs <see cref="Enter"/> before it is scored.</summary>
    /// <param name="firstSlot">The slot of item 0.</param>
    /// <param name="sharedWeights">Each item's W, for a store that has none for each variable.</param>
    /// <param name="fill">Called from several threads.</param>
    public void Load(int firstSlot, double[] sharedWeights, Fill fill)
    {
        sharedWeights.CopyTo(weights, firstSlot);
        if (backend is CpuBackend cpu)
        {
            cpu.Pool.For(tiling.Tiles, tile => LoadTile(tile, firstSlot, sharedWeights.Length, fill, slotsPerWrite: 1));
            return;
        }

        for (var tile = 0; tile < tiling.Tiles; tile++)
        {
            LoadTile(tile, firstSlot, sharedWeights.Length, fill, slotsPerWrite: Math.Min(sharedWeights.Length, 1024));
        }
    }

    /// <summary>The change that adds a loaded cluster to a partition.</summary>
    public SlotChange Enter(int slot, int before, int after) => new(slot, slot, Empty, 1, before, after);

    /// <summary>Makes changes in order. A device does not wait for them.</summary>
    /// <param name="list">The changes.</param>
    /// <param name="recentRange">A slot for the range of d over the first pairs that were scored since the last update.</param>
    public void Update(ReadOnlySpan<SlotChange> list, int? recentRange = null)
    {
        var fields = Buffer(list.Length * UpdateBatch.Fields);
        for (var i = 0; i < list.Length; i++)
        {
            var change = list[i];
            weights[change.Target] = weights[change.Left] + (change.Sign * weights[change.Right]);
            ReadOnlySpan<double> entry =
            [
                change.Target, change.Left, change.Right, change.Before, change.After, change.Ratios ?? Spare,
                change.Sign, weights[change.Target]
            ];
            entry.CopyTo(fields[(i * UpdateBatch.Fields)..]);
        }

        changes.Write(0, fields);
        launcher.Update(this, new UpdateBatch(list.Length, UpdateSums, groups, RangeOfFirstPairs, recentRange ?? Spare));
    }

    /// <summary>
    /// After the last change: the log likelihood over the spike's, and the most by which it raised any score given before it.
    /// </summary>
    public (double LogLikelihood, double RiseOfFirstPairs, double RiseOfLaterPairs) Outcome()
    {
        Span<double> totals = [0, 0, 0];
        SumTiles(results, totals);
        return (totals[0], totals[1], totals[2]);
    }

    /// <summary>Gives each merge its gain in log likelihood, plus a constant of its partition.</summary>
    [MethodImpl(Jit.Hot)]
    public void Score(ReadOnlySpan<SlotPair> list, bool precise, Span<double> destination)
    {
        for (var start = 0; start < list.Length; start += pairsPerLaunch)
        {
            var count = Math.Min(pairsPerLaunch, list.Length - start);
            var fields = Buffer(count * PairBatch.Fields);
            for (int i = start, at = 0; at < fields.Length; i++, at += PairBatch.Fields)
            {
                fields[at] = list[i].Left;
                fields[at + 1] = list[i].Right;
                fields[at + 2] = list[i].Partition;
                fields[at + 3] = weights[list[i].Left] + weights[list[i].Right];
                fields[at + 4] = 1 + (list[i].IsLater ? RangeOfLaterPairs : RangeOfFirstPairs);
            }

            pairs.Write(0, fields);
            launcher.Score(this, new PairBatch(PairSums(count), Math.Min(groups, count)), precise);
            SumTiles(scores, destination.Slice(start, count));
        }
    }

    /// <summary>
    /// Bounds the rise of scores straight from where they were given to the partition of the last change. L wanders, so this is tighter
    /// than the sum of the steps' bounds. Each costs about as much as three scores; ask for at most <see cref="MostPairs"/>.
    /// </summary>
    public void Rises(ReadOnlySpan<ScoreOrigin> origins, int partition, Span<double> destination)
    {
        var fields = Buffer(origins.Length * RiseKernel.Fields);
        for (int i = 0, at = 0; i < origins.Length; i++, at += RiseKernel.Fields)
        {
            fields[at] = origins[i].Partition;
            fields[at + 1] = partition;
            fields[at + 2] = origins[i].Range;
        }

        pairs.Write(0, fields);
        backend.Run(new RiseKernel(selection, tiling, PairSums(origins.Length)), tiling.Tiles * origins.Length, pairs, state, scores);
        SumTiles(scores, destination[..origins.Length]);
    }

    /// <summary>The first rows of consecutive slots: a partition's A, or the log B that changes left.</summary>
    public double[][] Read(int firstSlot, int count)
    {
        var rows = Array.ConvertAll(new double[count][], _ => new double[tiling.Variables]);
        var block = Buffer(tiling.Offset(0, count));
        for (int tile = 0, first = 0; tile < tiling.Tiles; tile++, first += tiling.Width)
        {
            state.Read(tiling.Offset(tile, firstSlot), block);
            for (var i = 0; i < count; i++)
            {
                block.Slice(tiling.Offset(0, i), Math.Min(tiling.Width, tiling.Variables - first)).CopyTo(rows[i].AsSpan(first));
            }
        }

        return rows;
    }

    public void Dispose() => slabs.ForEach(slab => slab.Dispose());

    /// <summary>On a device a worker takes some sixteen variables of a pair, enough to outweigh its one log.</summary>
    private TileSums PairSums(int count) => new(tiling.Tiles, count, backend.TeamSize(Math.Min(64, tiling.Width)));

    private Slab Allocate(long length)
    {
        slabs.Add(backend.Allocate(length));
        return slabs[^1];
    }

    private Span<double> Buffer(int length) =>
        (buffer = buffer.Length < length ? new double[length + (length / 4)] : buffer).AsSpan(0, length);

    [MethodImpl(Jit.Hot)]
    private void SumTiles(Slab output, Span<double> totals)
    {
        var parts = Buffer(tiling.Tiles * totals.Length);
        output.Read(0, parts);
        totals.Clear();
        for (var start = 0; start < parts.Length; start += totals.Length)
        {
            for (var i = 0; i < totals.Length; i++)
            {
                totals[i] += parts[start + i];
            }
        }
    }

    private void LoadTile(int tile, int firstSlot, int count, Fill fill, int slotsPerWrite)
    {
        var first = tile * tiling.Width;
        var length = tiling.Offset(0, 1);
        var known = Math.Min(tiling.Width, tiling.Variables - first);
        var staged = new double[slotsPerWrite * length];
        for (var start = 0; start < count; start += slotsPerWrite)
        {
            var items = Math.Min(slotsPerWrite, count - start);
            Array.Clear(staged);
            for (var i = 0; i < items; i++)
            {
                fill(start + i, first, Row(i, Tiling.Sum), Row(i, Tiling.Weight), Row(i, Tiling.Pooling));
            }

            state.Write(tiling.Offset(tile, firstSlot + start), staged.AsSpan(0, items * length));
        }

        Span<double> Row(int item, int row) => row < tiling.Rows ? staged.AsSpan(tiling.Offset(0, item, row), known) : default;
    }

    /// <summary>The kernels of one kind of slab. Only those that run are ever compiled.</summary>
    private abstract class Launcher
    {
        public static Launcher For<TEffects>(TEffects effects, SpikeAndSlab model, bool pooled)
            where TEffects : unmanaged, IEffects => pooled
            ? new Launcher<PooledSlab<TEffects>>(new(effects, model.ReplicateVariance, model.IndividualVariance), model.Selection)
            : new Launcher<TEffects>(effects, model.Selection);

        public abstract void Update(ClusterStore store, UpdateBatch batch);

        public abstract void Score(ClusterStore store, PairBatch batch, bool precise);
    }

    private sealed class Launcher<TSlab>(TSlab slab, Selection selection) : Launcher
        where TSlab : unmanaged, ISlabRatio
    {
        public override void Update(ClusterStore store, UpdateBatch batch) => store.backend.Run(
            new UpdateKernel<TSlab>(slab, selection, store.tiling, batch), store.tiling.Tiles, store.changes, store.state, store.results);

        public override void Score(ClusterStore store, PairBatch batch, bool precise)
        {
            if (precise)
            {
                Score<Precise>(store, batch);
            }
            else
            {
                Score<Rough>(store, batch);
            }
        }

        private void Score<TPrecision>(ClusterStore store, PairBatch batch)
            where TPrecision : struct, IPrecision => store.backend.Run(
            new PairKernel<TSlab, TPrecision>(slab, selection, store.tiling, batch),
            store.tiling.Tiles * batch.Groups, store.pairs, store.state, store.scores);
    }
}
