using Skerry.Kernels;

namespace Skerry.Preparing;

/// <summary>Lines of a table on a back end: its values and, if it is sparse, their positions and where each line starts.</summary>
internal sealed record StoredLines(Slab Values, Slab? Positions = null, Slab? Starts = null) : IDisposable
{
    public static long BytesOf(CellStore cells) => cells is SparseCells sparse ? 8L * sparse.Entries : 4 * cells.Count;

    /// <summary>The whole table. The CPU makes no copy.</summary>
    public static StoredLines Whole(CellStore cells, Backend backend) => cells is SparseCells sparse
        ? new(
            backend.Borrow<float>(sparse.Values.AsMemory(0, sparse.Entries)),
            backend.Borrow<int>(sparse.Columns.AsMemory(0, sparse.Entries)),
            backend.Borrow<int>(sparse.RowStarts))
        : new(backend.Borrow<float>(((SingleCells)cells).Values.AsMemory(0, (int)cells.Count)));

    /// <summary>How many of these lines, from the first, fit in so many bytes; at least one.</summary>
    public static int Fitting(CellStore cells, ReadOnlySpan<int> lines, long bytes)
    {
        for (var taken = 0; taken < lines.Length; taken++)
        {
            bytes -= cells is SparseCells sparse ? 8L * sparse.ValuesOf(lines[taken]).Length : 4L * ((SingleCells)cells).Line(0).Length;
            if (bytes < 0)
            {
                return Math.Max(taken, 1);
            }
        }

        return lines.Length;
    }

    /// <summary>A copy of some lines, numbered from 0, for a device that cannot hold them all.</summary>
    public static StoredLines Some(CellStore cells, ReadOnlySpan<int> lines, Backend backend)
    {
        List<float> values = [];
        List<int> positions = [];
        List<int> starts = [0];
        var sparse = cells as SparseCells;
        foreach (var line in lines)
        {
            values.AddRange(sparse is null ? ((SingleCells)cells).Line(line) : sparse.ValuesOf(line));
            positions.AddRange(sparse is null ? [] : sparse.ColumnsOf(line));
            starts.Add(values.Count);
        }

        return sparse is null
            ? new(backend.Borrow<float>(values.ToArray()))
            : new(backend.Borrow<float>(values.ToArray()), backend.Borrow<int>(positions.ToArray()), backend.Borrow<int>(starts.ToArray()));
    }

    public void Dispose()
    {
        Values.Dispose();
        Positions?.Dispose();
        Starts?.Dispose();
    }
}
