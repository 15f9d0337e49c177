using Skerry.Kernels;
using Skerry.Kernels.Tables;

namespace Skerry.Preparing;

/// <summary>
/// A single-precision table on a back end, and the passes over it. It is read in the order in which it is stored, and transformed on the
/// way, so no pass needs a second copy. A table that would take over half of a device's memory goes through it a piece at a time.
/// Lists of variables must rise.
/// </summary>
internal sealed class DeviceTable : IDisposable
{
    private readonly CellStore? cells;
    private readonly StoredLines? resident;
    private readonly bool linesAreSamples;
    private readonly int lineLength;

    /// <param name="cells">A <see cref="SingleCells"/> or a <see cref="SparseCells"/>.</param>
    /// <param name="backend">Where the passes run.</param>
    public DeviceTable(CellStore cells, Backend backend)
    {
        this.cells = cells;
        Backend = backend;
        linesAreSamples = cells is not SingleCells { ByVariable: true };
        lineLength = linesAreSamples ? cells.Variables : cells.Samples;
        resident = StoredLines.BytesOf(cells) <= backend.FreeMemory / 2 ? StoredLines.Whole(cells, backend) : null;
    }

    /// <summary>A panel of samples that is on the back end already, and stays its owner's.</summary>
    public DeviceTable(Slab panel, int pitch, Backend backend)
    {
        Backend = backend;
        linesAreSamples = true;
        lineLength = pitch;
        resident = new StoredLines(panel);
    }

    public Backend Backend { get; }

    /// <summary>Each of these samples' moments over these variables.</summary>
    public Moments SampleMoments(CellTransform transform, int[] samples, int[] variables)
    {
        Moments[] moments = [new Moments(samples.Length)];
        Describe(Batches(transform, samples, variables), along: linesAreSamples, [variables.Length], moments);
        return moments[0];
    }

    /// <summary>Each of these variables' moments over each group of samples.</summary>
    public Moments[] VariableMoments(CellTransform transform, int[][] groups, int[] variables)
    {
        var ends = new int[groups.Length];
        List<int> samples = [];
        for (var group = 0; group < groups.Length; group++)
        {
            samples.AddRange(groups[group]);
            ends[group] = samples.Count;
        }

        var moments = Array.ConvertAll(groups, _ => new Moments(variables.Length));
        Describe(Batches(transform, [.. samples], variables), along: !linesAreSamples, ends, moments);
        return moments;
    }

    /// <summary>Writes these cells to a panel, which has a row for each sample or for each variable.</summary>
    public void CopyTo(Slab panel, int pitch, CellTransform transform, int[] samples, int[] variables, bool rowsAreSamples)
    {
        foreach (var batch in Batches(transform, samples, variables))
        {
            batch.CopyTo(panel, pitch, transposed: rowsAreSamples != linesAreSamples);
        }
    }

    public void Dispose()
    {
        if (cells is not null)
        {
            resident?.Dispose();
        }
    }

    private static void Describe(IEnumerable<LineBatch> batches, bool along, int[] ends, Moments[] moments)
    {
        foreach (var batch in batches)
        {
            if (along)
            {
                batch.AddAlong(ends, moments);
            }
            else
            {
                batch.AddAcross(ends, moments);
            }
        }
    }

    private static bool CountsFromZero(int[] positions)
    {
        for (var slot = 0; slot < positions.Length; slot++)
        {
            if (positions[slot] != slot)
            {
                return false;
            }
        }

        return true;
    }

    private IEnumerable<LineBatch> Batches(CellTransform transform, int[] samples, int[] variables)
    {
        var lines = linesAreSamples ? samples : variables;
        var positions = linesAreSamples ? variables : samples;
        var isListed = !CountsFromZero(positions) || (cells is SparseCells && positions.Length < lineLength);
        int[] lists = !isListed ? [] : cells is SparseCells ? [.. positions, .. SlotsOf(positions)] : positions;
        for (var first = 0; first < lines.Length && positions.Length > 0;)
        {
            var count = resident is null ? StoredLines.Fitting(cells!, lines.AsSpan(first), Backend.FreeMemory / 2) : lines.Length;
            var taken = lines[first..(first + count)];
            using var piece = resident is null ? StoredLines.Some(cells!, taken, Backend) : null;
            var viewed = linesAreSamples ? taken : samples;
            var view = new LineView(
                count, positions.Length, lineLength, isListed ? count : -1, isListed ? count + positions.Length : -1,
                linesAreSamples ? 1 : 0, CellTransform.PitchFor(viewed.Length), transform.Steps);
            int[] plan = [.. piece is null ? taken : Indexes.UpTo(count), .. lists];
            yield return new LineBatch(Backend, piece ?? resident!, first, view, plan, transform.Pack(viewed));
            first += count;
        }
    }

    private int[] SlotsOf(int[] positions)
    {
        var slots = new int[lineLength];
        Array.Fill(slots, -1);
        for (var slot = 0; slot < positions.Length; slot++)
        {
            slots[positions[slot]] = slot;
        }

        return slots;
    }
}
