using System.Runtime.CompilerServices;
using System.Text;

namespace Skerry.Reading;

/// <summary>
/// Reads the records under a header into a <see cref="Grid"/>, for every delimited format. In a large file other threads parse the
/// plain numbers ahead. Whatever depends on the order of the rows, and every odd line, is still done here, so the result is the same.
/// </summary>
internal sealed class GridReader(RecordReader records, string[] header, ReadOptions options)
{
    private readonly Grid grid = new(header) { LineWord = records.Sheet is null ? "Line" : "Row" };
    private readonly NumberStyle style = new(records, options.DecimalMark);
    private ParsedLines? parsed;
    private bool hasChosenPrecision;
    private int comments;
    private int shortRows;

    /// <summary>The first cell of the line that closes the table, in a format that has one. Without it the file is truncated.</summary>
    public string? EndMark { get; init; }

    /// <summary>The fewest cells that a row may have. Trailing separators in a header do not oblige the rows to have them.</summary>
    public int LeastCells { get; init; } = Array.FindLastIndex(header, name => name.Length > 0) + 1;

    /// <summary>Whether writers of the format leave off the empty cells at the end of a row.</summary>
    public bool RowsMayStopEarly { get; init; }

    /// <param name="firstRows">The rows about to be read, if they have been looked at already.</param>
    public Grid Read(IReadOnlyList<PreviewRow>? firstRows = null)
    {
        firstRows ??= PreviewRow.Split(records.Lines.Peek(), records.Delimiter);
        style.Learn(firstRows);
        ChooseSpeltColumns(firstRows);
        try
        {
            return ReadRows();
        }
        finally
        {
            parsed?.Dispose();
        }
    }

    private Grid ReadRows()
    {
        var endMark = EndMark is null ? null : Encoding.ASCII.GetBytes(EndMark);
        var emptyRows = 0L;
        var emptyWithin = 0L;
        var isClosed = false;
        while (true)
        {
            ChooseRoute();
            if (!isClosed && TakesParsedRow())
            {
                emptyWithin = emptyRows;
                continue;
            }

            if (!records.NextEvenIfEmpty())
            {
                break;
            }

            if (records.Extent == 0)
            {
                emptyRows++;
                continue;
            }

            if (isClosed)
            {
                throw SkerryException.Input($"{records.Place} follows {EndMark}. Give one table at a time.");
            }

            isClosed = endMark is not null && Ascii.EqualsIgnoreCase(records.Bytes(0), endMark);
            if (!isClosed && !SkipsComment())
            {
                emptyWithin = emptyRows;
                RequireLength();
                AddRow();
            }
        }

        Report(emptyWithin);
        return isClosed || EndMark is null ? grid : throw SkerryException.Input($"The file is truncated: it ends before {EndMark}.");
    }

    /// <summary>As the grid grows it is first parsed on all cores, and then kept in single precision.</summary>
    private void ChooseRoute()
    {
        var tuning = options.Tuning;
        var cells = (long)grid.Height * grid.Width;
        if (parsed is null)
        {
            if (cells >= tuning.ParallelFromCells && records.Sheet is null && grid.Width > 1)
            {
                var plan = new RowPlan(grid.Width, LeastCells, records.Delimiter, style.Mark, [.. grid.SpeltColumns.Keys]);
                var lines = records.Lines;
                parsed = lines.ReadThrough(rest => new ParsedLines(
                    new ChunkCutter(rest, tuning.ChunkBytes, grid.Width, grid.Height, lines.ShareRead), plan, tuning, lines.Cancellation));
            }

            return;
        }

        // A file that is surely large need not first fill a small table's worth of doubles.
        var rowsLookedAt = SingleRows.RowsLookedAt(grid.Width, tuning.SingleFromCells);
        var isLarge = cells > tuning.SingleFromCells || parsed.ExpectedSlots * grid.Width > 3.0 * tuning.SingleFromCells;
        if (!hasChosenPrecision && isLarge && grid.Height >= rowsLookedAt)
        {
            hasChosenPrecision = true;
            if (SingleRows.For(grid, rowsLookedAt) is { } singles)
            {
                singles.Reserve(parsed.SlotsSoFar, parsed.ExpectedSlots);
                grid.UseSingles(singles);
            }
        }

        if (parsed.Plan.Mark != style.Mark || parsed.Plan.Destination != grid.Singles?.Values)
        {
            var plan = parsed.Plan with { Mark = style.Mark };
            parsed.Plan = grid.Singles is { } singles ? plan.Into(singles) : plan;
        }
    }

    private void ChooseSpeltColumns(IReadOnlyList<PreviewRow> firstRows)
    {
        var asked = new HashSet<string?>(options.Labels, StringComparer.OrdinalIgnoreCase) { options.IdColumn };
        for (var column = 0; column < header.Length; column++)
        {
            var mayName = column < 3 || column == header.Length - 1 || (header.Length < 1000 && Names.IsIdHeading(header[column]));
            if (asked.Contains(header[column]) || (mayName && (column == 0 || firstRows.Count == 0 || !firstRows[^1].IsFraction(column))))
            {
                grid.SpeltColumns[column] = [];
            }
        }
    }

    /// <summary>A row whose id merely starts with #, such as #12 or #NAME?, is data.</summary>
    private bool SkipsComment()
    {
        if (records.Bytes(0) is not [(byte)'#', ..] || CellText.IsMissing(records.Text(0)))
        {
            return false;
        }

        var isMisfit = records.Count < LeastCells || records.Extent > header.Length;
        var isComment = records.Text(0) is ['#'] or ['#', ' ' or '#', ..]
            ? isMisfit || records.Extent == 1
            : isMisfit && records.Extent == 1 && records.Lines.IsTerminated;
        comments += isComment ? 1 : 0;
        return isComment;
    }

    private void RequireLength()
    {
        if (records.Count < LeastCells && RowsMayStopEarly && records.Lines.IsTerminated)
        {
            shortRows++;
        }
        else if (records.Count < LeastCells || records.Extent > header.Length)
        {
            var (cells, expected) = records.Count < LeastCells ? (records.Count, LeastCells) : (records.Extent, Math.Max(LeastCells, 1));
            var advice = cells > expected ? "A cell that holds the separator needs quotes."
                : records.Lines.IsTerminated ? "Write NA for a missing value, and start a comment with '# '."
                : "The file seems truncated.";
            throw SkerryException.Input(
                $"{records.Place} ({ReadLog.Quote(records.Text(0))}) has {Text.Count(cells, "field")} where "
                    + $"the table has {Text.Count(expected, "column")}. {advice}");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow()
    {
        var row = grid.AddRow(records.Lines.Number, slot: parsed is null ? grid.Height : Grid.NoSlot);
        var line = records.Lines.Current;
        var fields = records.Fields;
        var mark = (byte)style.Mark;
        for (var column = 0; column < row.Length; column++)
        {
            var text = column < fields.Length ? line.Slice(fields[column].Start, fields[column].Length) : default;
            if (!CellText.TryPlain(text, mark, out row[column]))
            {
                row[column] = text is [] or [(byte)'N', (byte)'A'] ? grid.Missing(column) : UnusualCell(records.Text(column), column);
                mark = (byte)style.Mark;
            }
        }

        KeepSpellings();
    }

    /// <summary>Adds the next line if other threads have parsed it, finishing the cells that depend on the rows above.</summary>
    private bool TakesParsedRow()
    {
        if (parsed is null || !records.Lines.IsDrained || !parsed.TryPeek(out var row) || IsLabelRow(row))
        {
            return false;
        }

        records.Lines.Skip();
        if (!row.Doubles.IsEmpty)
        {
            grid.Singles?.Reserve(parsed.SlotsSoFar, parsed.ExpectedSlots);
        }

        if (row.Doubles.IsEmpty || (grid.Singles?.TryStore(row.Slot, row.Doubles) ?? false))
        {
            grid.AddSingleRow(records.Lines.Number, row.Slot);
        }
        else
        {
            row.Doubles.CopyTo(grid.AddRow(records.Lines.Number, row.Slot));
        }

        foreach (var column in row.MissingColumns)
        {
            grid.MissingInColumn[column]++;
        }

        foreach (var (column, field) in row.LeftCells)
        {
            var bytes = row.Bytes(field);
            var text = records.Text(bytes, field.IsQuoted);
            var value = CellText.TryPlain(bytes, (byte)style.Mark, out var number) ? number : UnusualCell(text, column);
            grid[grid.Height - 1, column] = value;
            grid.SpeltColumns.GetValueOrDefault(column)?.Add(Grid.IsWord(value) ? grid.Spelling(grid.Height - 1, column) : text);
        }

        parsed.Advance();
        return true;
    }

    /// <summary>Every cell of a row of labels is kept as it is spelt, which only <see cref="AddRow"/> does.</summary>
    private bool IsLabelRow(ParsedRow row)
    {
        foreach (var (column, field) in options.Labels.Count == 0 ? [] : row.LeftCells)
        {
            if (grid.SpeltColumns.ContainsKey(column) && IsLabel(records.Text(row.Bytes(field), field.IsQuoted)))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsLabel(string name) => options.Labels.Count > 0 && options.Labels.Contains(name, StringComparer.OrdinalIgnoreCase);

    private double UnusualCell(string text, int column) =>
        CellText.IsMissing(text) ? grid.Missing(column)
        : style.TryRead(text, isAmongNumbers: 2 * grid.WordsInColumn[column] < grid.NumbersInColumn(column), out var number) ? number
        : grid.Word(text, column);

    private void KeepSpellings()
    {
        var row = grid.Height - 1;
        var isLabelRow = false;
        foreach (var (column, spellings) in grid.SpeltColumns)
        {
            spellings.Add(Grid.IsWord(grid[row, column]) ? grid.Spelling(row, column) : records.Text(column));
            isLabelRow |= IsLabel(spellings[row]);
        }

        if (isLabelRow)
        {
            grid.SpeltRows[row] = records.Texts(header.Length);
        }
    }

    private void Report(long emptyRows)
    {
        if (emptyRows > 0)
        {
            records.Log.Note($"Skipped {Text.Count(emptyRows, "empty row")} inside the table.");
        }

        if (comments > 0)
        {
            records.Log.Note($"Skipped {Text.Count(comments, "comment line")} inside the table.");
        }

        if (shortRows > 0)
        {
            records.Log.Warn($"{Text.Count(shortRows, "row")} stopped early; the cells left off were read as missing.");
        }
    }
}
