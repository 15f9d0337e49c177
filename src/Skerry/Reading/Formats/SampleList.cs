namespace Skerry.Reading;

/// <summary>
/// A list of the samples' files: a path a line, or a table with a column of paths, the samples' names and their annotations.
/// </summary>
internal static class SampleList
{
    private const int MostColumns = 50;

    /// <summary>Null unless one column mostly names files that exist, beside the list or from the working folder.</summary>
    /// <param name="records">The file, of which nothing has been read.</param>
    /// <param name="firstRows">What it starts with.</param>
    /// <param name="listPath">Its path.</param>
    /// <param name="options">For reading each sample.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static Layout? TryRead(
        RecordReader records, List<PreviewRow> firstRows, string listPath, ReadOptions options, CancellationToken cancellation)
    {
        string? Locate(string path) => path.Contains('.') && !path.Contains('\0')
            ? Array.Find([Path.Combine(Path.GetDirectoryName(listPath) ?? "", path), path], File.Exists)
            : null;

        // A table of measurements may name its samples after their files too.
        var probed = firstRows.Where(row => !row.IsComment).Take(6).ToList();
        if (probed.Count < 2 || probed[^1].Cells.Length > MostColumns || 2 * probed[^1].Numbers > probed[^1].Filled)
        {
            return null;
        }

        bool NamesFiles(Func<PreviewRow, string> cell) => 2 * probed.Count(row => Locate(cell(row)) is not null) > probed.Count;
        var column = Enumerable.Range(0, probed[^1].Cells.Length).FirstOrDefault(column => NamesFiles(row => row[column]), -1);
        if (column < 0 && records.Delimiter == ' ' && NamesFiles(row => string.Join(' ', row.Cells)))
        {
            records.Delimiter = RecordReader.WholeLine;
            column = 0;
        }

        if (column < 0)
        {
            return null;
        }

        var rows = LabelFile.Rows(records).FindAll(row => !LabelFile.IsComment(row));
        var top = rows[0].ElementAtOrDefault(column) ?? "";
        var isHeading = Locate(top) is null && (!top.Contains('.') || top.StartsWith("file", StringComparison.OrdinalIgnoreCase));
        var header = isHeading ? rows[0] : null;
        rows = header is null ? rows : rows[1..];
        var paths = rows.ConvertAll(row => Locate(row.ElementAtOrDefault(column) ?? "") ?? throw SkerryException.Input(
            $"It lists the samples' files, and there is no file {ReadLog.Quote(row.ElementAtOrDefault(column) ?? "")}."));
        var others = Enumerable.Range(0, rows.Max(row => row.Length)).Where(other => other != column).Select(other => new Annotation(
            header?.ElementAtOrDefault(other) ?? Text.Invariant($"V{other + 1}"),
            rows.ConvertAll(row => CellText.OrNull(row.ElementAtOrDefault(other) ?? "")))).ToList();
        var names = others.Find(other => (header is null || Names.IsIdHeading(other.Name) || Names.HeadsSamples(other.Name))
            && other.Values.OfType<string>().Distinct().Count() == rows.Count);
        var layout = new SampleFiles(paths, options, records.Log, cancellation).Read(names?.Values.OfType<string>().ToList());
        var leading = new string?[layout.Grid.Width - paths.Count];
        layout.ColumnLabels.AddRange(others.Where(other => other != names)
            .Select(other => other with { Values = [.. leading, .. other.Values] }));
        return layout;
    }
}
