using System.Runtime.CompilerServices;
using System.Text;

namespace Skerry.Reading;

/// <summary>Reads the records under a header into a <see cref="Grid"/>, for every delimited format.</summary>
internal sealed class GridReader(RecordReader records, string[] header, ReadOptions options)
{
    private readonly Grid grid = new(header) { LineWord = records.Sheet is null ? "Line" : "Row" };
    private readonly NumberStyle style = new(records, options.DecimalMark);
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
        var endMark = EndMark is null ? null : Encoding.ASCII.GetBytes(EndMark);
        var emptyBefore = records.EmptyRows;
        var emptyWithin = 0L;
        var isClosed = false;
        while (records.Next())
        {
            if (isClosed)
            {
                throw SkerryException.Input($"{records.Place} follows {EndMark}. Give one table at a time.");
            }

            isClosed = endMark is not null && Ascii.EqualsIgnoreCase(records.Bytes(0), endMark);
            if (!isClosed && !SkipsComment())
            {
                emptyWithin = records.EmptyRows - emptyBefore;
                RequireLength();
                AddRow();
            }
        }

        Report(emptyWithin);
        return isClosed || EndMark is null ? grid : throw SkerryException.Input($"The file is truncated: it ends before {EndMark}.");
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
        var row = grid.AddRow(records.Lines.Number);
        var line = records.Lines.Current;
        var fields = records.Fields;
        var mark = (byte)style.Mark;
        for (var column = 0; column < row.Length; column++)
        {
            var text = column < fields.Length ? line.Slice(fields[column].Start, fields[column].Length) : default;
            if (!CellText.TryPlain(text, mark, out row[column]))
            {
                row[column] = text is [] or [(byte)'N', (byte)'A'] ? grid.Missing(column) : UnusualCell(column);
                mark = (byte)style.Mark;
            }
        }

        KeepSpellings();
    }

    private double UnusualCell(int column)
    {
        var text = records.Text(column);
        return CellText.IsMissing(text) ? grid.Missing(column)
            : style.TryRead(text, isAmongNumbers: 2 * grid.WordsInColumn[column] < grid.NumbersInColumn(column), out var number) ? number
            : grid.Word(text, column);
    }

    private void KeepSpellings()
    {
        var row = grid.Height - 1;
        var isLabelRow = false;
        foreach (var (column, spellings) in grid.SpeltColumns)
        {
            spellings.Add(Grid.IsWord(grid[row, column]) ? grid.Spelling(row, column) : records.Text(column));
            isLabelRow |= options.Labels.Count > 0 && options.Labels.Contains(spellings[row], StringComparer.OrdinalIgnoreCase);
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
