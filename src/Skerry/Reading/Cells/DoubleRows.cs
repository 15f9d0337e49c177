namespace Skerry.Reading;

/// <summary>Rows of doubles in blocks, so that adding one never moves the others.</summary>
internal sealed class DoubleRows(int width)
{
    private const int CellsInBlock = 1 << 15;

    private readonly List<double[]> blocks = [];
    private readonly int rowsInBlock = Math.Max(1, CellsInBlock / Math.Max(1, width));

    public int Count { get; private set; }

    public Span<double> this[int row] => blocks[row / rowsInBlock].AsSpan(row % rowsInBlock * width, width);

    /// <summary>Makes room for a row, all of whose cells the caller must set.</summary>
    public Span<double> Add()
    {
        if (Count % rowsInBlock == 0)
        {
            // These rows and the table made from them are both in memory for a moment.
            if (blocks.Count % 32 == 31)
            {
                var bytes = 2.0 * sizeof(double) * Count * width;
                MemoryBudget.Require(bytes, $"Reading just the first {Text.Count(Count, "row")}", Limits.Advice);
            }

            blocks.Add(GC.AllocateUninitializedArray<double>(rowsInBlock * width));
        }

        return this[Count++];
    }
}
