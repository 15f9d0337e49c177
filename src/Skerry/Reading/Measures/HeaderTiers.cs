namespace Skerry.Reading;

/// <summary>
/// The rows of a header that has several: TCGA puts the measures under the samples, Progenesis the measures and the groups above them.
/// Where headings repeat, the tier that tells them apart is joined to them. Other tiers above become annotations.
/// </summary>
internal static class HeaderTiers
{
    private const int MostTiers = 6;

    /// <param name="layout">Its grid's headings are completed.</param>
    /// <param name="above">The rows passed over before the header.</param>
    /// <param name="log">Is told which rows were used.</param>
    public static void Join(Layout layout, List<PreviewRow> above, ReadLog log)
    {
        var grid = layout.Grid;
        if (above.Count == 0 && (grid.Height == 0 || !(Grid.IsWord(grid[0, grid.Width / 2]) || Grid.IsWord(grid[0, grid.Width - 1]))))
        {
            return;
        }

        var tiers = above.Where(row => !row.IsComment && row.Extent > 1 && row.Extent <= grid.Width).TakeLast(MostTiers).ToList();
        if (grid.Height > 1 && JoinFirstRow(layout))
        {
            log.Note("The header has two rows.");
        }
        else if (tiers.Find(tier => JoinAbove(grid, tier)) is { } joined)
        {
            tiers.Remove(joined);
            log.Note("Headings that repeat were told apart by a row above them.");
        }

        layout.ColumnLabels.AddRange(tiers.Select(tier => Labels(grid, tier)).OfType<Annotation>());
    }

    private static bool IsNumeric(Grid grid, int column) => grid.NumbersInColumn(column) > grid.WordsInColumn[column];

    /// <summary>A merged cell holds its text only in its first column.</summary>
    private static string[] Spread(Func<int, string> cell, int width)
    {
        var cells = new string[width];
        for (var column = 0; column < width; column++)
        {
            cells[column] = cell(column).Length > 0 || column <= 1 ? cell(column) : cells[column - 1];
        }

        return cells;
    }

    private static List<int> Repeated(string[] headings)
    {
        var counts = headings.Where(heading => heading.Length > 0).CountBy(heading => heading).ToDictionary();
        return [.. Enumerable.Range(0, headings.Length).Where(column => counts.GetValueOrDefault(headings[column]) > 1)];
    }

    private static bool TellsApart(string[] headings, string[] tier, List<int> repeated) =>
        repeated.Count >= 4 && repeated.DistinctBy(column => (headings[column], tier[column])).Count() == repeated.Count;

    private static bool JoinFirstRow(Layout layout)
    {
        var grid = layout.Grid;
        var numeric = Profiles.Spaced([.. Enumerable.Range(0, grid.Width).Where(column => grid.NumbersInColumn(column) > 0)], 50);
        if (numeric.Count < 2 || 4 * numeric.Count(column => Grid.IsWord(grid[0, column])) < 3 * numeric.Count)
        {
            return false;
        }

        var headings = Spread(column => grid.Header[column], grid.Width);
        string[] tier = [.. Enumerable.Range(0, grid.Width).Select(column => grid.Label(0, column) ?? "")];
        var repeated = Repeated(headings).FindAll(column => tier[column].Length > 0);
        if (!TellsApart(headings, tier, repeated))
        {
            return false;
        }

        repeated.ForEach(column => grid.Header[column] = $"{headings[column]} {tier[column]}");
        for (var column = 0; column < grid.Width; column++)
        {
            // Under TCGA's "Hybridization REF" stands what the first column really holds.
            var isRenamed = tier[column].Length > 0 && (grid.Header[column].Length == 0 || (column == 0 && repeated[0] > 0));
            grid.Header[column] = isRenamed ? tier[column] : grid.Header[column];
        }

        layout.Rows[0] = Role.Skipped;
        return true;
    }

    private static bool JoinAbove(Grid grid, PreviewRow row)
    {
        var tier = Spread(column => row[column], grid.Width);
        var repeated = Repeated(grid.Header);
        if (!TellsApart(grid.Header, tier, repeated))
        {
            return false;
        }

        repeated.ForEach(column => grid.Header[column] = $"{tier[column]} {grid.Header[column]}".Trim());
        for (var column = 0; column < repeated[0]; column++)
        {
            grid.Header[column] = grid.Header[column].Length > 0 ? grid.Header[column] : row[column];
        }

        return true;
    }

    /// <summary>A row is named by its first cell if that stands over text, as MS-DIAL's "Injection order" does.</summary>
    private static Annotation? Labels(Grid grid, PreviewRow row)
    {
        var first = Array.FindIndex(row.Cells, cell => cell.Length > 0);
        var isTitled = first == 0 || !IsNumeric(grid, first);
        var values = Spread(column => isTitled && column <= first ? "" : row[column], grid.Width);
        var overNumbers = Enumerable.Range(0, grid.Width).Where(column => IsNumeric(grid, column)).Select(column => values[column]);
        return overNumbers.Where(value => !CellText.IsMissing(value)).Distinct().Count() > 1
            ? new Annotation(isTitled ? row[first] : "group", Array.ConvertAll(values, CellText.OrNull))
            : null;
    }
}
