using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Skerry.Reading;

/// <summary>Parses what needs no knowledge of other lines: the plain numbers and missing cells of whole rows. One for a thread.</summary>
internal sealed class RowParser(RowPlan firstPlan)
{
    private readonly ShortNumbers numbers = new(firstPlan.Width);
    private readonly FieldSplitter splitter = new() { Delimiter = firstPlan.Delimiter };
    private readonly double[] scratch = new double[firstPlan.Width];
    private readonly bool[] isLeft = new bool[firstPlan.Width];
    private RowPlan plan = firstPlan;
    private Chunk chunk = new();

    public void Parse(Chunk next, RowPlan latest)
    {
        chunk = next;
        plan = latest;
        Array.Clear(isLeft);
        foreach (var column in plan.LeftColumns)
        {
            isLeft[column] = true;
        }

        chunk.LeftCells.Clear();
        chunk.MissingColumns.Clear();
        var stride = plan.Width - plan.FirstColumn;
        var slots = (long)chunk.SlotsSoFar * stride <= plan.Destination?.Length ? plan.Destination : null;
        var doublesUsed = 0;
        foreach (ref var line in CollectionsMarshal.AsSpan(chunk.Lines))
        {
            if (line.Slot == Grid.NoSlot)
            {
                continue;
            }

            var firstLeft = chunk.LeftCells.Count;
            var firstMissing = chunk.MissingColumns.Count;
            var cells = slots is null ? NextDoubles(doublesUsed) : scratch;
            line.IsParsed = TryRow(chunk.Bytes.AsSpan(line.Start..line.End), cells)
                && (slots is null || Precision.Narrow(cells[plan.FirstColumn..], slots.AsSpan(line.Slot * stride, stride)));
            line.LeftCells = firstLeft..chunk.LeftCells.Count;
            line.MissingColumns = firstMissing..chunk.MissingColumns.Count;
            if (slots is null)
            {
                line.Doubles = doublesUsed..(doublesUsed + plan.Width);
                doublesUsed += plan.Width;
            }
        }
    }

    /// <summary>Takes off the padding and plain quotes of a cell; null if the quotes may hide a separator or another quote.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Field? Trimmed(ReadOnlySpan<byte> line, Range cell)
    {
        var from = cell.Start.Value;
        var to = cell.End.Value;
        while (from < to && FieldSplitter.IsPadding(line[from]))
        {
            from++;
        }

        to = FieldSplitter.EndWithoutPadding(line, from, to);
        if (from == to || line[from] != '"')
        {
            return new Field(from, to - from, IsQuoted: false);
        }

        from++;
        return from < to && line[from..to].IndexOf((byte)'"') == to - from - 1
            ? new Field(from, FieldSplitter.EndWithoutPadding(line, from, to - 1) - from, IsQuoted: true)
            : null;
    }

    private Span<double> NextDoubles(int used)
    {
        if (used + plan.Width > chunk.Doubles.Length)
        {
            var larger = GC.AllocateUninitializedArray<double>(2 * (used + plan.Width));
            Array.Copy(chunk.Doubles, larger, used);
            chunk.Doubles = larger;
        }

        return chunk.Doubles.AsSpan(used, plan.Width);
    }

    private bool TryRow(ReadOnlySpan<byte> line, Span<double> cells)
    {
        var firstLeft = chunk.LeftCells.Count;
        var firstMissing = chunk.MissingColumns.Count;
        if (!TryQuickly(line, cells))
        {
            CollectionsMarshal.SetCount(chunk.LeftCells, firstLeft);
            CollectionsMarshal.SetCount(chunk.MissingColumns, firstMissing);
            if (!TryWithSplitter(line, cells))
            {
                return false;
            }
        }

        var left = CollectionsMarshal.AsSpan(chunk.LeftCells)[firstLeft..];
        left.Sort(static (a, b) => a.Column.CompareTo(b.Column));

        // Comments, the marks that end a table, and rows that may be empty are for the careful reader.
        var first = left[0].Field;
        return first.Length > 0
            ? line[first.Start] is not ((byte)'#' or (byte)'!')
            : left.Length + chunk.MissingColumns.Count - firstMissing < plan.Width;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryQuickly(ReadOnlySpan<byte> line, Span<double> cells)
    {
        var isSpaced = plan.Delimiter == ' ';
        var body = line.TrimEnd((byte)plan.Delimiter);
        if (body.IsEmpty || (isSpaced && body.ContainsAny((byte)'\t', (byte)0x1a)))
        {
            return false;
        }

        var count = numbers.Parse(body, (byte)plan.Delimiter, (byte)plan.Mark, cells);
        var trailing = isSpaced ? 0 : line.Length - body.Length;
        if (count < 0 || count + trailing < plan.LeastCells)
        {
            return false;
        }

        foreach (var column in numbers.Others)
        {
            if (!isLeft[column] && !TryTake(line, column, cells))
            {
                return false;
            }
        }

        foreach (var column in plan.LeftColumns)
        {
            if (column < count && !TryTake(line, column, cells))
            {
                return false;
            }
        }

        for (var column = count; column < cells.Length; column++)
        {
            cells[column] = Take(line, column, default);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryTake(ReadOnlySpan<byte> line, int column, Span<double> cells)
    {
        // Between two spaces there is no cell.
        if (Trimmed(line, numbers.Cell(column)) is not { } field || (field.Length == 0 && plan.Delimiter == ' '))
        {
            return false;
        }

        cells[column] = Take(line, column, field);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryWithSplitter(ReadOnlySpan<byte> line, Span<double> cells)
    {
        if (splitter.Split(line, mayJoin: true, isJoined: false) != FieldSplitter.Outcome.Complete
            || splitter.Count < plan.LeastCells || splitter.Extent() > plan.Width)
        {
            return false;
        }

        var fields = splitter.Fields;
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = Take(line, column, column < fields.Length ? fields[column] : default);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Take(ReadOnlySpan<byte> line, int column, Field field)
    {
        var text = line.Slice(field.Start, field.Length);
        if (!isLeft[column] && CellText.TryPlain(text, (byte)plan.Mark, out var number))
        {
            return number;
        }

        if (!isLeft[column] && CellText.IsUsualMissing(text))
        {
            chunk.MissingColumns.Add(column);
        }
        else
        {
            chunk.LeftCells.Add(new LeftCell(column, field));
        }

        return double.NaN;
    }
}
