namespace Skerry.Data;

/// <summary>Where a plain table starts.</summary>
/// <param name="Names">One for each column; null if the table has no header.</param>
/// <param name="Width">How many columns there are.</param>
/// <param name="RowsAbove">The rows to pass over before the data, the header among them.</param>
internal sealed record TableStart(string[]? Names, int Width, int RowsAbove);

/// <summary>Tells titles and comments from the header, and the header from the data.</summary>
internal static class HeaderFinder
{
    private const int RowsCompared = 30;

    public static TableStart Find(List<PreviewRow> rows, bool? hasHeader, ReadLog log)
    {
        var table = rows.FindAll(row => !row.IsComment);
        if (table.Count == 0)
        {
            throw SkerryException.Input(rows.Count == 0 ? "The file is empty." : "The file has comments and no table.");
        }

        var length = PreviewRow.UsualLength(table);
        var fullest = table.Max(row => row.Cells.Length == length ? row.Filled : 0);
        var first = rows.FindIndex(row => !row.IsComment && !IsSparse(row, fullest));
        if (fullest == 1)
        {
            // In a single column every title is as full as the header, which is then the last word above the numbers.
            first = Math.Max(first, rows.FindIndex(row => !row.IsComment && row.Numbers > 0) - 1);
            first = rows.FindIndex(first, row => !row.IsComment);
        }

        var header = hasHeader != false && IsHeader(rows[first], Below(rows, first), log) ? first : -1;
        if (header < 0)
        {
            while (first > 0 && !rows[first - 1].IsComment && (rows[first - 1].Numbers > 0 || IsBareId(rows, first - 1, length)))
            {
                first--;
            }

            header = hasHeader == false ? -1 : first > 0 && CanName(rows[first - 1], length, fullest) ? first - 1 : hasHeader == true ? first : -1;
        }

        if ((header < 0 ? first : header) is var titles and > 0)
        {
            log.Note($"Skipped {Text.Count(titles, "line")} above the table, from {ReadLog.Quote(string.Join(' ', rows[0].Cells).Trim())}.");
        }

        var names = header < 0 ? null : Align(rows[header], Below(rows, header), length, log);
        return new TableStart(names, names?.Length ?? rows[first].Cells.Length, header < 0 ? first : header + 1);
    }

    private static List<PreviewRow> Below(List<PreviewRow> rows, int index) =>
        [.. rows.Skip(index + 1).Where(row => !row.IsComment).Take(RowsCompared)];

    /// <summary>A title, a line of export details or a row of group names. A header may lack only its corner.</summary>
    private static bool IsSparse(PreviewRow row, int fullest) =>
        row.Filled < fullest && row.Filled <= (fullest + 1) / 2 && !(row.Filled == 2 && fullest == 3 && row[0].Length == 0);

    /// <summary>A sample or gene with no values, which a header comes right before.</summary>
    private static bool IsBareId(List<PreviewRow> rows, int index, int length) =>
        index > 0 && rows[index].Filled == 1 && rows[index].Cells.Length == length && rows[index - 1].Filled > 1 && !rows[index - 1].IsComment;

    /// <summary>Whether a sparse row or a comment right above the data is its header after all.</summary>
    private static bool CanName(PreviewRow row, int length, int fullest) => row.IsComment
        ? length > 1 && row.Filled >= fullest && row.Cells.Length == (row[0] == "#" && row.Cells.Length > length ? length + 1 : length)
        : row.Filled > 1 || fullest <= 2;

    private static bool IsHeader(PreviewRow row, List<PreviewRow> below, ReadLog log)
    {
        if (below.Count == 0)
        {
            return row.Numbers == 0 || Names.IsIdHeading(row[0]);
        }

        // Compared from the right, since R leaves out the name of the first column.
        var shift = below.TrueForAll(other => other.Cells.Length == row.Cells.Length + 1 && other.Extent > row.Extent) ? 1 : 0;
        var (words, numbers, numericColumns) = (0, new List<double>(), 0);
        for (var column = 0; column < row.Cells.Length; column++)
        {
            if (PreviewRow.IsNumeric(below, column + shift))
            {
                numericColumns++;
                words += row.IsWord(column) ? 1 : 0;
                if (row.IsNumber(column) && (CellText.TryNumber(row[column], '.', out var number) || CellText.TryNumber(row[column], ',', out number)))
                {
                    numbers.Add(number);
                }
            }
        }

        var corner = 0;
        while (corner < row.Cells.Length && row[corner].Length == 0 && below.TrueForAll(other => other[corner].Length == 0))
        {
            corner++;
        }

        var namesRows = row[corner].Length == 0
            ? below.TrueForAll(other => other[corner].Length > 0 && !other.IsFraction(corner))
                && (below[0].IsWord(corner) || below[0][corner] is "0" or "1") && below.DistinctBy(other => other[corner]).Count() == below.Count
            : Names.IsIdHeading(row[corner]) && !below.Exists(other => other[corner] == row[corner]);
        if ((numericColumns == 0 && row.Numbers == 0) || (words > 0 && words >= numbers.Count) || namesRows || (shift == 1 && row.Numbers == 0))
        {
            return true;
        }

        var isHeader = numbers.Count > 0 && numbers.Distinct().Count() == numbers.Count
            && (shift == 1 || StandsOut(row, numbers, below, corner));
        if (isHeader)
        {
            log.Warn("The first row holds numbers, and was taken for the header. If it is data, use --header no.");
        }

        return isHeader;
    }

    /// <summary>Whether a row of distinct numbers is unlike those below it, as time points, wavelengths and sample numbers are.</summary>
    private static bool StandsOut(PreviewRow row, List<double> numbers, List<PreviewRow> below, int corner)
    {
        static int Fractions(PreviewRow row) => Enumerable.Range(0, row.Cells.Length).Count(row.IsFraction);
        var rises = numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second);
        var counts = rises && numbers[0] is 0 or 1 && numbers[^1] - numbers[0] == numbers.Count - 1;
        var isWholeAboveFractions = Fractions(row) == 0 && below.TrueForAll(other => 2 * Fractions(other) > other.Numbers);
        var hasOddCorner = row.IsWord(corner) && !row[corner].Any(char.IsAsciiDigit) && below.Count > 2
            && below.TrueForAll(other => other[corner].Any(char.IsAsciiDigit));
        return (row.QuotedNumbers >= numbers.Count && numbers.Count > 1 && below.TrueForAll(other => other.QuotedNumbers <= 1))
            || (isWholeAboveFractions && (numbers.Count >= 4 || (counts && numbers.Count > 1)))
            || (rises && (numbers.Count >= 8 || (counts && numbers.Count >= 5)) && !Rises(below[0]))
            || (rises && hasOddCorner && numbers.Count > 1);
    }

    private static bool Rises(PreviewRow row)
    {
        var numbers = row.Cells.Select(cell => CellText.TryNumber(cell.Replace(',', '.'), '.', out var number) ? number : double.NaN)
            .Where(double.IsFinite).ToList();
        return numbers.SequenceEqual(numbers.Order());
    }

    /// <summary>The names, each above its own column.</summary>
    private static string[] Align(PreviewRow header, List<PreviewRow> below, int length, ReadLog log)
    {
        string[] names = header[0] == "#" && header.Cells.Length > length ? header.Cells[1..] : [.. header.Cells];
        names[0] = header.IsComment && names[0].TrimStart('#', ' ') is { Length: > 0 } bare ? bare : names[0];
        if (below.Count == 0 || header.IsComment || names[0].Length == 0 || below.Max(row => row.Extent) != header.Extent + 1
            || below.Exists(row => row.IsFraction(0) || row.Cells.Length <= header.Extent))
        {
            return names;
        }

        if (names.Length < below[0].Cells.Length && (!Names.IsIdHeading(names[0]) || !below.Exists(row => row.IsFraction(1))))
        {
            log.Note("The header is one field short, as R writes it: the first column holds row names.");
            return ["", .. names];
        }

        if (below.TrueForAll(row => row.IsWord(0)) && !Names.IsIdHeading(names[0]) && 2 * below.Count(row => row.Extent > header.Extent) > below.Count)
        {
            log.Warn("The last column has no name, as when a table from R is saved by Excel, so each name was moved one column to the right.");
            return ["", .. names];
        }

        return names;
    }
}
