namespace Skerry.Reading;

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

        first = PastSampleFacts(rows, first);
        var header = hasHeader != false && new HeaderTest(rows[first], Below(rows, first)).Passes(hasHeader is null ? log : null)
            ? first
            : -1;
        if (header < 0)
        {
            while (first > 0 && !rows[first - 1].IsComment && (rows[first - 1].Numbers > 0 || IsBareId(rows, first - 1, length)))
            {
                first--;
            }

            header = hasHeader == false ? -1
                : first > 0 && CanName(rows[first - 1], length, fullest) ? first - 1
                : hasHeader == true ? first : -1;
        }

        if ((header < 0 ? first : header) is var titles and > 0)
        {
            log.Note($"Skipped {Text.Count(titles, "line")} above the table, from "
                + $"{ReadLog.Quote(string.Join(' ', rows[0].Cells).Trim())}.");
        }

        var names = header < 0 ? null : Align(rows[header], Below(rows, header), length, log);
        return new TableStart(names, names?.Length ?? rows[first].Cells.Length, header < 0 ? first : header + 1);
    }

    /// <summary>
    /// MS-DIAL and others put rows of classes and batches above the header, and leave them empty over the genes' columns.
    /// </summary>
    private static int PastSampleFacts(List<PreviewRow> rows, int first)
    {
        const int MostFactRows = 8;
        var next = first;
        while (next < rows.Count && next - first < MostFactRows && rows[next][0].Length == 0 && rows[next][1].Length == 0)
        {
            next++;
        }

        var isHeader = next > first && next + 1 < rows.Count && rows[next] is { IsComment: false } header && header.IsWord(0)
            && header.IsWord(1) && header.Filled > rows[first].Filled && 2 * header.Numbers < rows[next + 1].Numbers;
        return isHeader ? next : first;
    }

    private static List<PreviewRow> Below(List<PreviewRow> rows, int index) =>
        [.. rows.Skip(index + 1).Where(row => !row.IsComment).Take(RowsCompared)];

    /// <summary>A title, a line of export details or a row of group names. A header may lack only its corner.</summary>
    private static bool IsSparse(PreviewRow row, int fullest) =>
        row.Filled < fullest && row.Filled <= (fullest + 1) / 2 && !(row.Filled == 2 && fullest == 3 && row[0].Length == 0);

    /// <summary>A sample or gene with no values, which a header comes right before.</summary>
    private static bool IsBareId(List<PreviewRow> rows, int index, int length) =>
        index > 0 && rows[index].Filled == 1 && rows[index].Cells.Length == length && rows[index - 1].Filled > 1
            && !rows[index - 1].IsComment;

    /// <summary>Whether a sparse row or a comment right above the data is its header after all.</summary>
    private static bool CanName(PreviewRow row, int length, int fullest) => row.IsComment
        ? length > 1 && row.Filled >= fullest && row.Cells.Length == (row[0] == "#" && row.Cells.Length > length ? length + 1 : length)
        : row.Filled > 1 || fullest <= 2;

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

        if (below.TrueForAll(row => row.IsWord(0)) && !Names.IsIdHeading(names[0])
            && 2 * below.Count(row => row.Extent > header.Extent) > below.Count)
        {
            log.Warn("The last column has no name, as when a table from R is saved by Excel, so each name was "
                + "moved one column to the right.");
            return ["", .. names];
        }

        return names;
    }
}
