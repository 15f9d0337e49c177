namespace Skerry.Reading;

/// <summary>Makes a store from the arrays of a binary file, in the precision that text of the same size would get.</summary>
/// <param name="lines">The number of lines, a line being the cells that the file keeps together.</param>
/// <param name="lineLength">The cells in a line.</param>
/// <param name="linesAreSamples">Whether each line is a sample, and not a variable.</param>
/// <param name="request">The options and the log.</param>
internal sealed class MatrixCells(long lines, long lineLength, bool linesAreSamples, MatrixRequest request)
{
    /// <summary>A variable this far from zero that looks constant in single precision may not be.</summary>
    private const double LargeConstant = 1e4;

    private int Samples => (int)(linesAreSamples ? lines : lineLength);

    private int Variables => (int)(linesAreSamples ? lineLength : lines);

    private bool IsSmall => lines * lineLength <= request.Options.Tuning.SingleFromCells;

    public CellStore Dense(NumberArray values)
    {
        RequireShape();
        if (values.Length != lines * lineLength)
        {
            throw SkerryException.Input(
                $"The file is truncated or damaged: it has {Text.Count(values.Length, "value")} for a matrix of {Shape()}.");
        }

        if (!IsSmall && TrySingles(values) is { } singles)
        {
            return singles;
        }

        RequireMemory((linesAreSamples ? 1.0 : 2.0) * sizeof(double) * values.Length);
        var cells = values.ReadAll<double>(request.Threads).Values;
        if (linesAreSamples)
        {
            return new DoubleCells(cells, Samples, Variables);
        }

        var turned = LargeArray.Uninitialized<double>(cells.Length);
        Transposition.Widen<double>(cells, Variables, Samples, turned);
        return new DoubleCells(turned, Samples, Variables);
    }

    public CellStore Sparse(NumberArray starts, NumberArray positions, NumberArray values)
    {
        RequireShape();
        if (starts.Length != lines + 1 || positions.Length != values.Length)
        {
            throw SkerryException.Input(Text.Invariant($"The sparse matrix of {Shape()} is truncated or damaged: it has ")
                + Text.Invariant($"{starts.Length:N0} starts (indptr), {positions.Length:N0} indices and {values.Length:N0} values."));
        }

        RequireMemory((double)(sizeof(int) + sizeof(float)) * values.Length);
        var lineStarts = starts.ReadIndices(request.Threads);
        if (lineStarts[^1] != values.Length)
        {
            throw SkerryException.Input("The sparse matrix is damaged: its last start (indptr) is not the number of its values.");
        }

        var (singles, isExact) = values.ReadAll<float>(request.Threads);
        var cells = Sparse(new CompressedLines(lineStarts, positions.ReadIndices(request.Threads), singles, (int)lineLength));
        if (!isExact && IsSmall)
        {
            return Scattered(starts.ReadIndices(1), positions.ReadIndices(1), values.ReadAll<double>(1).Values);
        }

        if (!isExact)
        {
            request.Log.Note(Precision.SingleNote);
        }

        return cells;
    }

    public SparseCells Sparse(CompressedLines compressed)
    {
        var entries = compressed.Starts[^1];
        var cells = compressed.ToCells(linesAreSamples, request.Threads);
        if (cells.Entries < entries)
        {
            request.Log.Warn(
                $"The sparse matrix gives some cells more than once, with {Text.Count(entries - cells.Entries, "repeat")} in all. "
                + "They were added up. Is the file sound?");
        }

        return cells;
    }

    public void RequireShape()
    {
        Limits.RequireSides(lines, lineLength);
        if (lines <= 0 || lineLength <= 0)
        {
            throw SkerryException.Input($"The matrix is empty: it is {Shape()}.");
        }
    }

    public void RequireMemory(double bytes) => MemoryBudget.Require(bytes, $"Reading this matrix of {Shape()}", Limits.Advice);

    private string Shape() => Text.Invariant($"{Samples:N0} x {Variables:N0}");

    private SingleCells? TrySingles(NumberArray values)
    {
        RequireMemory((double)sizeof(float) * values.Length);
        var (rounded, isExact) = values.ReadAll<float>(request.Threads);
        var store = new SingleCells(rounded, Samples, Variables, byVariable: !linesAreSamples);
        if (isExact)
        {
            return store;
        }

        var margins = Margins.Of(store).Variables;
        foreach (var (least, most) in margins.Least.Zip(margins.Most))
        {
            if (!Precision.SingleWillDo(least, most) || (least == most && Math.Abs(most) > LargeConstant))
            {
                return null;
            }
        }

        request.Log.Note(Precision.SingleNote);
        return store;
    }

    /// <summary>A small table keeps all its digits. The arrays are known to be sound.</summary>
    private DoubleCells Scattered(int[] starts, int[] positions, double[] values)
    {
        var cells = new double[Samples * Variables];
        for (var line = 0; line < lines; line++)
        {
            for (var k = starts[line]; k < starts[line + 1]; k++)
            {
                cells[linesAreSamples ? (line * Variables) + positions[k] : (positions[k] * Variables) + line] += values[k];
            }
        }

        return new DoubleCells(cells, Samples, Variables);
    }
}
