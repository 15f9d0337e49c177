namespace Skerry.Reading;

/// <summary>Finds the delimiter under which a file's first rows look most like a table.</summary>
internal static class Delimiters
{
    /// <summary>In order of preference: a tab is hardly ever part of a cell, a space often is.</summary>
    private const string Candidates = "\t;,| ";

    /// <summary>Sets the reader's delimiter, and returns its next rows, which stay unread.</summary>
    public static List<PreviewRow> Choose(RecordReader records)
    {
        var candidates = records.Sheet is null ? ExcelHint(records) ?? Candidates : "\t";
        var lines = records.Lines.Peek();
        var bestScore = double.NegativeInfinity;
        var bestRows = (List<PreviewRow>?)null;
        foreach (var candidate in candidates)
        {
            if (candidates.Length > 1 && !lines.AsSpan().Contains((byte)candidate))
            {
                continue;
            }

            var rows = PreviewRow.Split(lines, candidate);
            var score = candidates.Length == 1 ? 0 : Score(rows.FindAll(row => !row.IsComment), candidate);
            if (score > bestScore + 1e-9)
            {
                bestScore = score;
                bestRows = rows;
                records.Delimiter = candidate;
            }
        }

        records.Delimiter = bestRows is null ? RecordReader.WholeLine : records.Delimiter;
        return bestRows ?? PreviewRow.Split(lines, RecordReader.WholeLine);
    }

    public static string Describe(RecordReader records) => records.Delimiter switch
    {
        _ when records.Sheet is not null => $"Excel workbook, sheet '{records.Sheet}'",
        '\t' => "tab-separated text",
        ';' => "semicolon-separated text",
        ',' => "comma-separated text",
        ' ' => "space-separated text",
        RecordReader.WholeLine => "one column of text",
        _ => $"text separated by '{records.Delimiter}'",
    };

    /// <summary>Consumes a first line such as "sep=;".</summary>
    private static string? ExcelHint(RecordReader records)
    {
        if (records.Lines.Next()
            && records.Lines.Current.Trim((byte)'"') is [(byte)'s', (byte)'e', (byte)'p', (byte)'=', < 128 and var hint])
        {
            return ((char)hint).ToString();
        }

        records.Lines.Unread();
        return null;
    }

    /// <summary>The share of rows of equal length, plus the share of text that becomes numbers, plus a half if a header fits.</summary>
    private static double Score(List<PreviewRow> rows, char delimiter)
    {
        var lower = rows[(rows.Count / 2)..];
        if (2 * lower.Count(row => row.Cells.Length > 1) < lower.Count || !rows.Exists(row => row.Filled > 1)
            || (delimiter == ',' && IsOneColumnWithDecimalCommas(rows)))
        {
            return double.NegativeInfinity;
        }

        var length = PreviewRow.UsualLength(rows);
        var even = (double)lower.Count(row => row.Cells.Length == length) / lower.Count;
        var numeric = lower.Sum(row => (double)row.NumberBytes) / lower.Sum(row => (double)row.Bytes);
        var firstData = rows.FindIndex(row => row.Numbers > 0 && row.Cells.Length == length);
        var above = firstData < 0 ? rows[0] : rows[Math.Max(0, firstData - 1)];
        var headerFits = above.Cells.Length == length || (above.Cells.Length == length - 1 && length > 2);
        return even + numeric + (headerFits ? 0.5 : 0) - (delimiter == ' ' ? 0.1 : 0);
    }

    /// <summary>One name above lines such as 1,5, whose first halves are not R's row numbers.</summary>
    private static bool IsOneColumnWithDecimalCommas(List<PreviewRow> rows) =>
        rows is [{ Cells.Length: 1, Numbers: 0 }, _, ..]
        && rows.Skip(1).All(row => row.Cells.Length <= 2 && row.QuotedNumbers == 0
            && string.Join(',', row.Cells) is var line
            && (CellText.IsMissing(line) || (!line.Contains('.') && CellText.TryNumber(line, ',', out _))))
        && rows.Skip(1).Where((row, i) => row[0] != Text.Invariant($"{i + 1}")).Any();
}
