using System.Runtime.CompilerServices;
using Skerry.Kernels;
using Skerry.Kernels.Bclust;

namespace Skerry.Models.Bclust;

/// <summary>
/// Clusters and partitions, in numbered slots that stay on the back end, and the two things that are done with them: changing clusters
/// and scoring merges. <see cref="Tiling"/> describes a slot. Its statistics are in units of the noise, which keeps them within the
/// range of a float.
/// </summary>
internal sealed class ClusterStore : IDisposable
{
    /// <summary>A launch of this many pairs takes milliseconds, which keeps progress lively and a display driver content.</summary>
    public const int MostPairs = 4096;

    /// <summary>Past this ratio of eta to eps, the pooled slab's weights are too small for the screen.</summary>
    private const double LargestPooledRatio = 1e3;

    /// <summary>The groups that fill a large device.</summary>
    private const int DeviceJobs = 864;

    private readonly Backend backend;
    private readonly Selection selection;
    private readonly Tiling tiling;
    private readonly int runs;

    /// <summary>What brings S and W into units of the noise.</summary>
    private readonly double sumScale, weightScale;

    private readonly List<Slab> slabs = [];
    private double[] buffer = [];
    private int[] words = [];
    private bool hasPreciseRanges;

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
        var jobsWanted = backend is CpuBackend cpu ? (6 * cpu.Pool.Threads) - 5 : DeviceJobs;
        runs = Math.Clamp((jobsWanted + tiles - 1) / tiles, 1, Math.Min(slots, 128));
        Empty = slots;
        Spare = slots + 1;
        tiling = new Tiling(backend, variables, rows, RangeOfLaterPairs + 1 + runs);
        PairsPerLaunch = (int)Math.Min(Math.Max(MostPairs, 2 * slots), 2L * slots * slots);

        // The pooled slab's S and W are a sum and a count of replicates; otherwise they are weighted by precisions.
        var isPooled = rows > Tiling.Pooling;
        var noise = model.ReplicateVariance + (isPooled ? 0 : model.IndividualVariance);
        sumScale = isPooled ? 1 / Math.Sqrt(noise) : Math.Sqrt(noise);
        weightScale = isPooled ? 1 : noise;
        var scaled = model.InUnitsOf(noise);
        CanScreen = ScreenError.IsBounded(scaled.EffectVariance) && (model.IsGaussian || ScreenError.IsBounded(scaled.RightVariance))
            && scaled.IndividualVariance <= LargestPooledRatio;
        try
        {
            Buffers = new StoreBuffers(
                Allocate(tiling.Length),
                Allocate(CanScreen ? Slab.LengthOf<float>(tiling.Length) : 1),
                Allocate(Slab.LengthOf<int>(PairList.Start(PairsPerLaunch))),
                Allocate(2L * tiling.Tiles * PairsPerLaunch),
                Allocate(Slab.LengthOf<int>(ChangeList.Start(2 * slots))),
                Allocate(tiling.Tiles * UpdateResult.Fields));
        }
        catch (DeviceException)
        {
            Dispose();
            throw;
        }

        var error = CanScreen ? ScreenError.Of(model.IsGaussian, isPooled, selection) : default;
        Kernels = SlabKernels.For(backend, scaled, error, tiling, Buffers);
    }

    /// <summary>Writes one cluster's statistics, from a first variable on, into zeros. The rows that the store lacks are empty.</summary>
    public delegate void Fill(int item, int first, Span<double> sums, Span<double> weights, Span<double> pooling);

    /// <summary>A slot that stays all zeros: a cluster with no members, or a partition of nothing.</summary>
    public int Empty { get; }

    /// <summary>A slot for results that nobody reads.</summary>
    public int Spare { get; }

    /// <summary>Whether the model is one for which the screen's error is bounded. If not, every score is precise.</summary>
    public bool CanScreen { get; }

    public int PairsPerLaunch { get; }

    public Tiling Tiling => tiling;

    public StoreBuffers Buffers { get; }

    public SlabKernels Kernels { get; }

    /// <summary>The slot with the range of d over all first pairs, those of two individuals, scored before the last update.</summary>
    public int RangeOfFirstPairs => Spare + 1;

    /// <summary>The same for all other pairs, whose d spans more.</summary>
    public int RangeOfLaterPairs => RangeOfFirstPairs + 1 + runs;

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
        if (backend is CpuBackend cpu)
        {
            cpu.Pool.For(tiling.Tiles, tile => LoadTile(tile, firstSlot, sharedWeights, fill, slotsPerWrite: 1));
            return;
        }

        for (var tile = 0; tile < tiling.Tiles; tile++)
        {
            LoadTile(tile, firstSlot, sharedWeights, fill, slotsPerWrite: Math.Min(sharedWeights.Length, 1024));
        }
    }

    /// <summary>The change that adds a loaded cluster to a partition.</summary>
    public SlotChange Enter(int slot, int before, int after) => new(slot, slot, Empty, 1, before, after);

    /// <summary>Adds the clusters in the first slots to an empty partition.</summary>
    public void EnterAll(int clusters, int partition)
    {
        var entries = new SlotChange[clusters];
        for (var slot = 0; slot < clusters; slot++)
        {
            entries[slot] = Enter(slot, partition, partition);
        }

        Update(entries);
    }

    /// <summary>The slots of the ranges, for an update that takes in those of precise scores or not.</summary>
    public RangeSets Ranges(bool withPrecise, int? recent = null) => new(RangeOfFirstPairs, runs, withPrecise ? runs : 1, recent ?? Spare);

    /// <summary>Makes changes in order. A device does not wait for them.</summary>
    /// <param name="list">The changes.</param>
    /// <param name="recentRange">A slot for the range of d over the first pairs that were scored since the last update.</param>
    public void Update(ReadOnlySpan<SlotChange> list, int? recentRange = null)
    {
        var fields = Words(ChangeList.Start(list.Length));
        fields[0] = list.Length;
        for (var i = 0; i < list.Length; i++)
        {
            var change = fields[ChangeList.Start(i)..];
            change[ChangeList.Target] = list[i].Target;
            change[ChangeList.Left] = list[i].Left;
            change[ChangeList.Right] = list[i].Right;
            change[ChangeList.Sign] = list[i].Sign;
            change[ChangeList.Before] = list[i].Before;
            change[ChangeList.After] = list[i].After;
            change[ChangeList.Ratios] = list[i].Ratios ?? Spare;
        }

        Buffers.Changes.WriteAs<int>(0, fields);
        Kernels.Update(Ranges(hasPreciseRanges, recentRange));
        hasPreciseRanges = false;
    }

    /// <summary>
    /// After the last change: the log likelihood over the spike's, and the most by which it raised any score given before it.
    /// </summary>
    public (double LogLikelihood, double RiseOfFirstPairs, double RiseOfLaterPairs) Outcome()
    {
        Span<double> totals = stackalloc double[UpdateResult.Fields];
        SumTiles(Buffers.Results, totals, default);
        return (totals[UpdateResult.LogLikelihood], totals[UpdateResult.Rise], totals[UpdateResult.Rise + 1]);
    }

    /// <summary>Gives each merge its gain in log likelihood, plus a constant of its partition, and the most by which that is off.</summary>
    [MethodImpl(Jit.Hot)]
    public void Score(ReadOnlySpan<SlotPair> list, bool precise, Span<double> scores, Span<double> errors)
    {
        precise |= !CanScreen;
        hasPreciseRanges |= precise;
        errors[..list.Length].Clear();
        for (var start = 0; start < list.Length; start += PairsPerLaunch)
        {
            var count = Math.Min(PairsPerLaunch, list.Length - start);
            var fields = Words(PairList.Start(count));
            fields[0] = count;
            for (var i = 0; i < count; i++)
            {
                var pair = list[start + i];
                var at = PairList.Start(i);
                fields[at + PairList.Left] = pair.Left;
                fields[at + PairList.Right] = pair.Right;
                fields[at + PairList.Partition] = pair.Partition;
                fields[at + PairList.Range] = 1 + (pair.IsLater ? RangeOfLaterPairs : RangeOfFirstPairs);
            }

            Buffers.Pairs.WriteAs<int>(0, fields);
            Kernels.Score(Math.Min(runs, count), precise);
            SumTiles(Buffers.Scores, scores.Slice(start, count), precise ? default : errors.Slice(start, count));
        }
    }

    /// <summary>
    /// Bounds the rise of scores straight from where they were given to the partition of the last change. L wanders, so this is tighter
    /// than the sum of the steps' bounds. Each costs about as much as six screened scores; ask for at most <see cref="MostPairs"/>.
    /// </summary>
    public void Rises(ReadOnlySpan<ScoreOrigin> origins, int partition, Span<double> destination)
    {
        var fields = Words(origins.Length * RiseKernel.Fields);
        for (int i = 0, at = 0; i < origins.Length; i++, at += RiseKernel.Fields)
        {
            fields[at] = origins[i].Partition;
            fields[at + 1] = partition;
            fields[at + 2] = origins[i].Range;
        }

        Buffers.Pairs.WriteAs<int>(0, fields);
        var kernel = new RiseKernel(selection, tiling, origins.Length, backend.GroupSize(tiling.Width));
        backend.Launch(kernel, tiling.Tiles * origins.Length, Buffers.Pairs, Buffers.Doubles, Buffers.Scores);
        SumTiles(Buffers.Scores, destination[..origins.Length], default);
    }

    /// <summary>The first rows of consecutive slots: a partition's A, or the log B that changes left.</summary>
    public double[][] Read(int firstSlot, int count)
    {
        var rows = Array.ConvertAll(new double[count][], _ => new double[tiling.Variables]);
        var block = Buffer(tiling.Offset(0, count));
        for (int tile = 0, first = 0; tile < tiling.Tiles; tile++, first += tiling.Width)
        {
            Buffers.Doubles.Read(tiling.Offset(tile, firstSlot), block);
            for (var i = 0; i < count; i++)
            {
                block.Slice(tiling.Offset(0, i), Math.Min(tiling.Width, tiling.Variables - first)).CopyTo(rows[i].AsSpan(first));
            }
        }

        return rows;
    }

    public void Dispose() => slabs.ForEach(slab => slab.Dispose());

    private Slab Allocate(long length)
    {
        slabs.Add(backend.Allocate(length));
        return slabs[^1];
    }

    private Span<double> Buffer(int length) =>
        (buffer = buffer.Length < length ? new double[length + (length / 4)] : buffer).AsSpan(0, length);

    private Span<int> Words(int length) => (words = words.Length < length ? new int[length + (length / 4)] : words).AsSpan(0, length);

    /// <summary>Adds up an output in which each tile has its part of the totals, then of the errors if there are any.</summary>
    [MethodImpl(Jit.Hot)]
    private void SumTiles(Slab output, Span<double> totals, Span<double> errors)
    {
        var length = totals.Length + errors.Length;
        var parts = Buffer(tiling.Tiles * length);
        output.Read(0, parts);
        for (var at = length; at < parts.Length; at += length)
        {
            for (var i = 0; i < length; i++)
            {
                parts[i] += parts[at + i];
            }
        }

        parts[..totals.Length].CopyTo(totals);
        parts[totals.Length..length].CopyTo(errors);
    }

    private void LoadTile(int tile, int firstSlot, double[] sharedWeights, Fill fill, int slotsPerWrite)
    {
        var first = tile * tiling.Width;
        var known = Math.Min(tiling.Width, tiling.Variables - first);
        var staged = new double[slotsPerWrite * tiling.SlotLength];
        for (var start = 0; start < sharedWeights.Length; start += slotsPerWrite)
        {
            var items = Math.Min(slotsPerWrite, sharedWeights.Length - start);
            Array.Clear(staged);
            for (var i = 0; i < items; i++)
            {
                fill(start + i, first, Row(i, Tiling.Sum), Row(i, Tiling.Weight), Row(i, Tiling.Pooling));
                Scale(Row(i, Tiling.Sum), sumScale);
                Scale(Row(i, Tiling.Weight), weightScale);
                staged[tiling.Offset(0, i) + tiling.Notes + Tiling.SharedWeight] = sharedWeights[start + i] * weightScale;
            }

            Buffers.Doubles.Write(tiling.Offset(tile, firstSlot + start), staged.AsSpan(0, items * tiling.SlotLength));
        }

        Span<double> Row(int item, int row) => row < tiling.Rows ? staged.AsSpan(tiling.Offset(0, item, row), known) : default;
    }

    [MethodImpl(Jit.Hot)]
    private static void Scale(Span<double> values, double factor)
    {
        foreach (ref var value in values)
        {
            value *= factor;
        }
    }
}
