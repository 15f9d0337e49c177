namespace Skerry.Reading;

/// <summary>A header and rows. PCL, CDT and featureCounts files are such tables too, known by their headings.</summary>
internal static class PlainTable
{
    public const string NoHeader =
        "The table seems to have no header, so its columns are named V1, V2 and so on. If it has one, use --header yes.";

    /// <param name="records">The file, of which nothing has been read.</param>
    /// <param name="path">Its path, if it has one. Only then can it be a list of other files.</param>
    /// <param name="extension">The end of its name, without any .gz.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static Layout Read(RecordReader records, string path, string extension, ReadOptions options, CancellationToken cancellation)
    {
        var rows = Delimiters.Choose(records);
        if (path.Length > 0 && SampleList.TryRead(records, rows, path, options, cancellation) is { } listed)
        {
            return listed;
        }

        var layout = ReadCells(records, rows, extension, options);
        return layout.IsExact ? layout : LongTable.TryPivot(layout.Grid, layout.Format, options, records.Log) ?? layout;
    }

    /// <summary>The table as it stands in the file.</summary>
    public static Layout ReadCells(RecordReader records, List<PreviewRow> rows, string extension, ReadOptions options)
    {
        var start = HeaderFinder.Find(rows, options.HasHeader, records.Log);
        for (var i = 0; i < start.RowsAbove; i++)
        {
            records.Next();
        }

        var body = rows[start.RowsAbove..].FindAll(row => !row.IsComment);
        var format = Delimiters.Describe(records);
        if (start.Names is not { } names)
        {
            if (options.HasHeader is null)
            {
                records.Log.Warn(NoHeader);
            }

            string[] unnamed = [.. Enumerable.Repeat("", start.Width)];
            var reader = new GridReader(records, unnamed, options) { LeastCells = body[0].Extent };
            var bare = new Layout(format, reader.Read(body)) { HasHeader = false };
            MissingValues.BlankWord(bare.Grid, options.MissingValue, records.Log);
            return bare;
        }

        var isStanford = IsStanford(names, body, extension);
        var grid = new GridReader(records, names, options) { RowsMayStopEarly = isStanford }.Read(body);
        MissingValues.BlankWord(grid, options.MissingValue, records.Log);
        var layout = isStanford ? Stanford(grid) : FeatureCounts(grid) ?? new Layout(format, grid);
        if (!layout.IsExact)
        {
            HeaderTiers.Join(layout, rows[..(start.RowsAbove - 1)], records.Log);
        }

        return layout;
    }

    private static bool Is(string text, string name) => text.Equals(name, StringComparison.OrdinalIgnoreCase);

    private static bool IsStanford(string[] names, List<PreviewRow> body, string extension) =>
        Array.Exists(names, name => Is(name, "GWEIGHT")) || body.Take(3).Any(row => Is(row[0], "EWEIGHT"))
        || (names is ["GID", _, "NAME", ..]) || (extension is ".pcl" or ".cdt" && names.Length > 2);

    /// <summary>All columns up to GWEIGHT describe the genes, and all rows up to EWEIGHT the arrays. Either may be absent.</summary>
    private static Layout Stanford(Grid grid)
    {
        var id = Is(grid.Header[0], "GID") && grid.Width > 1 ? 1 : 0;
        var described = Array.FindLastIndex(grid.Header, name => Is(name, "GWEIGHT") || Is(name, "GORDER")) + 1;
        var hasNames = id + 1 < grid.Width
            && (Is(grid.Header[id + 1], "NAME") || grid.NumbersInColumn(id + 1) < grid.WordsInColumn[id + 1]);
        var top = Enumerable.Range(0, Math.Min(grid.Height, 50)).Select(row => grid.Spelling(row, 0).ToUpperInvariant()).ToList();
        var layout = Layout.GenesBySamples(
            id == 1 || top.Contains("AID") ? "CDT" : "PCL", grid, Math.Max(described, id + (hasNames ? 2 : 1)), id);

        // AID is also a gene, so it counts only as the first row.
        var last = Math.Max(top.FindLastIndex(name => name is "EWEIGHT" or "EORDER"), top is ["AID", ..] ? 0 : -1);
        for (var row = 0; row <= last; row++)
        {
            layout.Rows[row] = Role.Skipped;
            if (top[row] is not ("AID" or "EWEIGHT" or "EORDER"))
            {
                layout.ColumnLabels.Add(
                    new Annotation(grid.Spelling(row, 0), [.. grid.Header.Select((_, column) => grid.Label(row, column))]));
            }
        }

        return layout;
    }

    /// <summary>The columns that --extraAttributes adds come after Length, and hold words.</summary>
    private static Layout? FeatureCounts(Grid grid)
    {
        if (grid.Header is not ["Geneid", "Chr", "Start", "End", "Strand", "Length", ..])
        {
            return null;
        }

        var described = 6;
        while (described < grid.Width
            && (grid.NumbersInColumn(described) < grid.WordsInColumn[described] || Names.DescribesGenes(grid.Header[described])))
        {
            described++;
        }

        return Layout.GenesBySamples("featureCounts", grid, described);
    }
}
