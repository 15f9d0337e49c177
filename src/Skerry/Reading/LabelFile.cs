namespace Skerry.Reading;

/// <summary>Reads known classes from a file of their own: a .cls, a table of ids and labels, or one label a line.</summary>
internal static class LabelFile
{
    public static Annotation Read(string path, Table table) => Read(path, table.SampleIds);

    /// <summary>A label for each sample, null for those that the file does not list.</summary>
    /// <param name="path">The file.</param>
    /// <param name="sampleIds">The samples.</param>
    /// <param name="log">Is told which column was taken, if the file has several.</param>
    public static Annotation Read(string path, IReadOnlyList<string> sampleIds, ReadLog? log = null) => InputFile.Read(path, stream =>
    {
        var (rows, delimiter) = Rows(stream);
        var lines = rows.ConvertAll(row => string.Join(' ', row));
        if (path.EndsWith(".cls", StringComparison.OrdinalIgnoreCase) || GenePattern.IsCls(lines))
        {
            return GenePattern.ReadCls(lines, sampleIds.Count);
        }

        rows.RemoveAll(IsComment);
        if (rows.TrueForAll(row => row.Length == 1))
        {
            return OneALine(rows.ConvertAll(row => row[0]), sampleIds.Count);
        }

        // Labels with spaces in them split like a table, but unlike ids their first words repeat.
        return JoinById(rows, sampleIds, Path.GetFileName(path), log)
            ?? (delimiter == ' ' && rows.DistinctBy(row => row[0]).Count() < rows.Count
                ? OneALine(rows.ConvertAll(row => string.Join(' ', row)), sampleIds.Count)
                : throw SkerryException.Input(
                    $"None of its ids ({Text.List([.. rows.Select(row => row[0])], 3)}) matches a sample "
                        + $"({Text.List([.. sampleIds], 3)})."));
    });

    /// <summary>The rows of a small file of words, without their trailing empty cells.</summary>
    public static (List<string[]> Rows, char Delimiter) Rows(Stream stream)
    {
        var records = InputFile.Records(stream, sheet: null, new ReadLog());
        Delimiters.Choose(records);
        return (Rows(records), records.Delimiter);
    }

    public static List<string[]> Rows(RecordReader records)
    {
        var rows = new List<string[]>();
        while (records.Next())
        {
            rows.Add(rows.Count < Limits.RowsOrColumns
                ? records.Texts(records.Extent)
                : throw Limits.Exceeded("The file", Limits.RowsOrColumns, "row"));
        }

        return rows.Count > 0 ? rows : throw SkerryException.Input("The file is empty.");
    }

    public static bool IsComment(string[] row) => row[0] is ['#', ' ', ..] || row is ["#", ..];

    private static Annotation OneALine(List<string> lines, int samples) => lines.Count - samples is 0 or 1
        ? new Annotation(lines.Count > samples ? lines[0] : "label", [.. lines.TakeLast(samples).Select(CellText.OrNull)])
        : throw SkerryException.Input(
            $"It has {Text.Count(lines.Count, "label")} for {Text.Count(samples, "sample")}. "
                + "Write NA for an unknown label, or give id,label lines.");

    private static bool HeadsLabels(string heading) => heading.ToLowerInvariant() is "label" or "class" or "truth" or "cluster";

    /// <summary>
    /// The ids are in whichever column matches the most samples. The labels are under a heading that says so, or else in the next
    /// column. Null if no id matches.
    /// </summary>
    private static Annotation? JoinById(List<string[]> rows, IReadOnlyList<string> sampleIds, string file, ReadLog? log)
    {
        var known = new HashSet<string>(sampleIds);
        rows = rows.FindAll(row => row.Length > 1 || known.Contains(row[0]));

        // Skerry's own files put an apostrophe before an id that a spreadsheet would run as a formula.
        string Id(string[] row, int column) => row.ElementAtOrDefault(column) switch
        {
            ['\'', '=' or '+' or '-' or '@', ..] guarded when !known.Contains(guarded) => guarded[1..],
            var id => id ?? "",
        };

        var width = rows.Max(row => row.Length);
        var idColumn = Enumerable.Range(0, Math.Min(width, 50)).MaxBy(
            column => rows.Select(row => Id(row, column)).Distinct().Count(known.Contains));
        var header = known.Contains(Id(rows[0], idColumn)) ? [] : rows[0];
        var headed = Enumerable.Range(0, header.Length).FirstOrDefault(column => column != idColumn && HeadsLabels(header[column]), -1);
        var labelColumn = headed >= 0 ? headed : idColumn + 1 < width ? idColumn + 1 : idColumn - 1;
        var labels = new Dictionary<string, string?>();
        foreach (var row in rows.Where(row => known.Contains(Id(row, idColumn))))
        {
            var id = Id(row, idColumn);
            var label = CellText.OrNull(row.ElementAtOrDefault(labelColumn) ?? "");
            if (!labels.TryAdd(id, label) && labels[id] != label)
            {
                throw SkerryException.Input($"Sample {ReadLog.Quote(id)} is listed twice, with different labels.");
            }
        }

        var others = header.Where((other, column) => column != idColumn && column != labelColumn && other.Length > 0).ToList();
        if (log is not null && (others.Count > 0 || (header.Length == 0 && width > 2)))
        {
            var taken = labelColumn < header.Length ? ReadLog.Quote(header[labelColumn]) : Text.Invariant($"column {labelColumn + 1}");
            var report = $"{file} has several columns, and the labels were taken from {taken}. To take another "
                + (others.Count > 0 ? $"({Text.List(others, 12)}), " : "") + "give the file with --annotations, and name the column.";
            (headed >= 0 ? log.Note : (Action<string>)log.Warn)(report);
        }

        var name = header.ElementAtOrDefault(labelColumn) is { Length: > 0 } heading && !labels.ContainsValue(heading) ? heading : "label";
        return labels.Count == 0 ? null : new Annotation(name, [.. sampleIds.Select(labels.GetValueOrDefault)]);
    }
}
