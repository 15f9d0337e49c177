using System.Runtime.CompilerServices;
using Skerry.Kernels;

namespace Skerry.Models.Bclust;

/// <summary>
/// The units that are clustered: groups of replicates, or single rows. Of each, the model needs only its means and counts.
/// </summary>
internal sealed class Individuals
{
    private readonly double[] means;

    /// <summary>Each cell's number of replicates; null where a missing mean or <see cref="Replicates"/> tells it.</summary>
    private readonly int[]? counts;

    private Individuals(IReadOnlyList<string> ids, int[] owners, int[] replicates, double[] means, int[]? counts, bool hasGaps)
    {
        Ids = ids;
        Owners = owners;
        Replicates = replicates;
        this.means = means;
        this.counts = counts;
        HasGaps = hasGaps;
    }

    public IReadOnlyList<string> Ids { get; }

    /// <summary>The individual of each row of the table.</summary>
    public int[] Owners { get; }

    /// <summary>R_t, the rows of each individual.</summary>
    public int[] Replicates { get; }

    public bool HasGaps { get; }

    /// <summary>The sum of squares of the replicates about their means.</summary>
    public double WithinSquares { get; private init; }

    public int Count => Replicates.Length;

    public int Variables => means.Length / Count;

    /// <summary>Groups rows by an annotation, in order of first appearance. A row without a group stands alone.</summary>
    public static Individuals Of(Table table, string? replicates)
    {
        var hasGaps = table.Cells.AsSpan().Contains(double.NaN);
        if (replicates is null)
        {
            return new(table.SampleIds, [.. Enumerable.Range(0, table.SampleCount)], [.. Enumerable.Repeat(1, table.SampleCount)],
                table.Cells, null, hasGaps);
        }

        var groups = table.Annotation(replicates).Values;
        var ids = new List<string>();
        var owners = new int[table.SampleCount];
        var numbers = new Dictionary<string, int>(StringComparer.Ordinal);
        for (var row = 0; row < owners.Length; row++)
        {
            if (groups[row] is not { } group || numbers.TryAdd(group, ids.Count))
            {
                ids.Add(groups[row] ?? table.SampleIds[row]);
            }

            owners[row] = groups[row] is { } known ? numbers[known] : ids.Count - 1;
        }

        return ids.CountBy(id => id).FirstOrDefault(entry => entry.Value > 1).Key is { } clash
            ? throw SkerryException.Input(
                $"Sample {clash} has no value in '{replicates}', and a group of replicates has its name. Give it a value.")
            : Grouped(table, ids, owners, hasGaps);
    }

    /// <summary>One unreplicated sample.</summary>
    public static Individuals Single(ReadOnlySpan<double> sample) =>
        new([""], [0], [1], sample.ToArray(), null, sample.Contains(double.NaN));

    /// <summary>An individual's means; NaN where every replicate is missing.</summary>
    public ReadOnlySpan<double> Means(int individual) => means.AsSpan(individual * Variables, Variables);

    /// <summary>How many of an individual's replicates were observed on a variable, whose mean is given.</summary>
    [MethodImpl(Jit.Inline)]
    public int Observed(int individual, int variable, double mean) =>
        double.IsNaN(mean) ? 0 : counts?[(individual * Variables) + variable] ?? Replicates[individual];

    /// <summary>Adds an individual's S to the sums, and its W to the weights unless there are none, from the first variable on.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddTo(int individual, SpikeAndSlab model, int first, Span<double> sums, Span<double> weights)
    {
        var row = Means(individual).Slice(first, sums.Length);
        var mean = model.Mean;
        var full = model.Weight(Replicates[individual]);
        if (weights.IsEmpty)
        {
            for (var v = 0; v < row.Length; v++)
            {
                sums[v] += full * (row[v] - mean);
            }

            return;
        }

        for (var v = 0; v < row.Length; v++)
        {
            if (!double.IsNaN(row[v]))
            {
                var weight = counts is null ? full : model.Weight(Observed(individual, first + v, row[v]));
                sums[v] += weight * (row[v] - mean);
                weights[v] += weight;
            }
        }
    }

    /// <summary>Writes an individual's Y, N and g, the statistics of <see cref="Kernels.Bclust.PooledSlab{TEffects}"/>.</summary>
    public void Pool(int individual, SpikeAndSlab model, int first, Span<double> sums, Span<double> replicates, Span<double> pooling)
    {
        var row = Means(individual)[first..];
        var ratio = model.IndividualVariance / model.ReplicateVariance;
        for (var v = 0; v < sums.Length; v++)
        {
            replicates[v] = Observed(individual, first + v, row[v]);
            sums[v] = replicates[v] > 0 ? replicates[v] * (row[v] - model.Mean) : 0;
            var spread = 1 + (replicates[v] * ratio);
            pooling[v] = 0.5 * ((ratio * sums[v] / (spread * model.ReplicateVariance) * sums[v]) - Math.Log(spread));
        }
    }

    /// <summary>Up to so many individuals, evenly spaced.</summary>
    public Individuals Thinned(int most)
    {
        int[] kept = [.. Enumerable.Range(0, Math.Min(most, Count)).Select(i => (int)((long)i * Count / Math.Min(most, Count)))];
        return new(
            [.. kept.Select(t => Ids[t])], [], [.. kept.Select(t => Replicates[t])],
            Rows(means), counts is null ? null : Rows(counts), HasGaps);

        TCell[] Rows<TCell>(TCell[] cells) => [.. kept.SelectMany(t => new ArraySegment<TCell>(cells, t * Variables, Variables))];
    }

    private static Individuals Grouped(Table table, List<string> ids, int[] owners, bool hasGaps)
    {
        var variables = table.VariableCount;
        var means = new double[ids.Count * variables];
        var counts = new int[ids.Count * variables];
        var replicates = new int[ids.Count];
        var within = 0.0;
        Array.Fill(means, double.NaN);
        for (var row = 0; row < owners.Length; row++)
        {
            replicates[owners[row]]++;
            var cells = table.Row(row);
            for (int v = 0, at = owners[row] * variables; v < variables; v++, at++)
            {
                if (!double.IsNaN(cells[v]))
                {
                    // Welford's update.
                    var before = counts[at]++ == 0 ? cells[v] : means[at];
                    means[at] = before + ((cells[v] - before) / counts[at]);
                    within += (cells[v] - before) * (cells[v] - means[at]);
                }
            }
        }

        return new(ids, owners, replicates, means, hasGaps ? counts : null, hasGaps) { WithinSquares = within };
    }
}
