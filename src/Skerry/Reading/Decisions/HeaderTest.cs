namespace Skerry.Reading;

/// <summary>Whether a row names the columns of the rows below it, or is itself data.</summary>
internal sealed class HeaderTest(PreviewRow row, List<PreviewRow> below)
{
    /// <summary>1 where the row is a cell short, since R leaves out the name of the first column.</summary>
    private readonly int shift = below.TrueForAll(other => other.Cells.Length == row.Cells.Length + 1 && other.Extent > row.Extent) ? 1 : 0;

    /// <param name="log">Is warned where the answer is yes and a guess; null if the user has said so.</param>
    public bool Passes(ReadLog? log)
    {
        if (below.Count == 0)
        {
            return row.Numbers == 0 || Names.IsIdHeading(row[0]);
        }

        var words = 0;
        var numbers = 0;
        var numericColumns = 0;
        for (var column = 0; column < row.Cells.Length; column++)
        {
            if (PreviewRow.IsNumeric(below, column + shift))
            {
                numericColumns++;
                words += row.IsWord(column) ? 1 : 0;
                numbers += row.IsNumber(column) ? 1 : 0;
            }
        }

        if ((row.Numbers == 0 && (numericColumns == 0 || shift == 1)) || (words > 0 && words >= numbers) || row.Cells.Contains("GWEIGHT"))
        {
            return true;
        }

        // A table need not start in the first column of a sheet.
        var corner = 0;
        while (corner < row.Extent && row[corner].Length == 0 && below.TrueForAll(other => other[corner].Length == 0))
        {
            corner++;
        }

        if (HeadsIds(corner) || HeadsCalls())
        {
            return true;
        }

        var values = Values(row, from: corner);
        var isHeader = numbers > 0 && values.Distinct().Count() == values.Count
            && (shift == 1 || (words > 0 && Fractions(row) == 0 && Rises(values)) || StandsOut(values, corner));
        if (isHeader)
        {
            log?.Warn("The first row holds numbers, and was taken for the header. If it is data, use --header no.");
        }

        return isHeader;
    }

    private static int Fractions(PreviewRow row) => Enumerable.Range(0, row.Cells.Length).Count(row.IsFraction);

    private static List<double> Values(PreviewRow row, int from) =>
    [
        .. row.Cells.Skip(from)
            .Select(cell => CellText.TryNumber(cell, '.', out var value) || CellText.TryNumber(cell, ',', out value) ? value : double.NaN)
            .Where(double.IsFinite),
    ];

    private static bool Rises(List<double> values) => values.SequenceEqual(values.Order());

    /// <summary>A heading such as "id", or an empty corner above distinct names or row numbers.</summary>
    private bool HeadsIds(int corner) => row[corner].Length > 0
        ? Names.IsIdHeading(row[corner]) && !below.Exists(other => other[corner] == row[corner])
        : (below[0].IsWord(corner) || below[0][corner] is "0" or "1")
            && below.TrueForAll(other => other[corner].Length > 0 && !other.IsFraction(corner))
            && below.DistinctBy(other => other[corner]).Count() == below.Count;

    /// <summary>Numbered samples, each followed by a heading such as "call" over words that are never that heading.</summary>
    private bool HeadsCalls()
    {
        var worded = Enumerable.Range(1, row.Cells.Length - 1).Where(column => row.IsWord(column) && below[0].IsWord(column + shift))
            .ToList();
        return worded.Count >= 4 && worded.Count(column => row[column] == row[worded[^1]]) >= worded.Count / 2 && below.Count >= 2
            && !below.Exists(other => other.Cells.Contains(row[worded[^1]]))
            && row[worded[^1]].Length > below[0][worded[^1] + shift].Length;
    }

    /// <summary>Whether a row of distinct numbers is unlike those below it, as time points, wavelengths and sample numbers are.</summary>
    private bool StandsOut(List<double> values, int corner)
    {
        if (values.Count < 2)
        {
            return false;
        }

        var rises = Rises(values);
        var counts = rises && values[0] is 0 or 1 && values[^1] - values[0] == values.Count - 1;
        var isOnlyQuoted = row.QuotedNumbers >= values.Count && below.TrueForAll(other => other.QuotedNumbers <= 1);
        var isOnlyWhole = Fractions(row) == 0 && below.TrueForAll(other => 2 * Fractions(other) > other.Numbers);
        var isOnlyRising = rises && !Rises(Values(below[0], corner + 1));
        var hasOddCorner = row.IsWord(corner) && !row[corner].Any(char.IsAsciiDigit)
            && below.Count > 2 && below.TrueForAll(other => other[corner].Any(char.IsAsciiDigit));
        return isOnlyQuoted
            || (isOnlyWhole && (values.Count >= 4 || counts))
            || (isOnlyRising && values.Count >= (counts ? 5 : 8))
            || (rises && hasOddCorner);
    }
}
