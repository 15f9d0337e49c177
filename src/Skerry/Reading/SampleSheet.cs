namespace Skerry.Reading;

/// <summary>A table of facts about the samples, with a header and a row for each, to be joined to the data by id.</summary>
internal sealed class SampleSheet
{
    /// <summary>The ids are looked for in so many columns.</summary>
    private const int MostIdColumns = 100;

    private readonly string[] header;
    private readonly List<string[]> rows;

    public SampleSheet(List<string[]> lines)
    {
        // Illumina's sheets have sections, of which [Data] holds the samples. QIIME's have a second header, of types.
        lines = lines[(lines.FindIndex(line => line is ["[Data]"]) + 1)..];
        lines.RemoveAll(line => LabelFile.IsComment(line) || line[0] == "#q2:types");

        // A line of one cell is a title, unless it is R's header for a single annotation.
        var isOneShort = lines.Skip(1).All(line => line.Length == 2) && lines is [[_], [var corner, _], ..] && !Names.IsIdHeading(corner);
        var first = isOneShort ? 0 : lines.FindIndex(line => line.Length > 1);
        if (first >= 0 && first + 1 < lines.Count && lines[first].Skip(1).Contains("") && lines[first + 1].Any(Names.IsIdHeading))
        {
            // A row of titles over groups of columns.
            first++;
        }

        if (first < 0 || first == lines.Count - 1)
        {
            throw SkerryException.Input("A sample sheet needs a header, a column of ids, and a column for each annotation.");
        }

        rows = lines[(first + 1)..];
        var width = rows.Max(row => row.Length);

        // R leaves out the heading of its row names.
        string[] names = width == lines[first].Length + 1 && !Names.IsIdHeading(lines[first][0]) ? ["", .. lines[first]] : lines[first];
        header = [.. Enumerable.Range(0, Math.Max(width, names.Length)).Select(column => Cell(names, column))];
    }

    public static SampleSheet Read(string path) => InputFile.Read(path, stream => new SampleSheet(LabelFile.Rows(stream).Rows));

    /// <summary>Reads a table with the sheet that its options name. A label may then be a column of either.</summary>
    public static LoadedTable Join(ReadOptions options, Func<ReadOptions, LoadedTable> read)
    {
        if (options.Annotations is not { } path)
        {
            return read(options);
        }

        var sheet = Read(path);
        var loaded = read(options with { SheetHeadings = sheet.header });
        var log = new ReadLog();
        var table = loaded.Table;
        try
        {
            foreach (var annotation in sheet.Match(table.SampleIds, log))
            {
                // A label takes the spelling that it was asked for by, which is how the caller will look it up.
                var asked = options.Labels.Where(label => Names.Find(sheet.header, label) is [var at, ..]
                    && sheet.header[at] == annotation.Name);
                table = asked.DefaultIfEmpty(annotation.Name)
                    .Aggregate(table, (sofar, name) => sofar.With(annotation with { Name = name }));
            }
        }
        catch (SkerryException failure)
        {
            throw SkerryException.Input($"{path}: {failure.Message}", failure);
        }

        return loaded with { Table = log.AddTo(table) };
    }

    /// <summary>An annotation for each column. The ids are in whichever column matches the most samples.</summary>
    public List<Annotation> Match(IReadOnlyList<string> sampleIds, ReadLog log)
    {
        var matcher = new IdMatcher(sampleIds);
        var (idColumn, sampleOfRow) = Enumerable.Range(0, Math.Min(header.Length, MostIdColumns))
            .Select(column => (Column: column, Samples: matcher.Match(rows.ConvertAll(row => Cell(row, column)))))
            .MaxBy(match => (match.Samples.Where(sample => sample >= 0).Distinct().Count(), Names.IsIdHeading(header[match.Column])));
        if (sampleOfRow.TrueForAll(sample => sample < 0))
        {
            throw SkerryException.Input($"None of its ids ({Text.List(rows.ConvertAll(row => row[0]), 3)}) matches a sample "
                + $"({Text.List([.. sampleIds], 3)}).");
        }

        if (matcher.Match([header[idColumn]])[0] >= 0)
        {
            throw SkerryException.Input($"It starts with the sample {ReadLog.Quote(header[idColumn])}, and needs a header above that.");
        }

        var rowOfSample = RowsOfSamples(sampleOfRow, sampleIds, out var repeats);
        string[] names = [.. header.Select((heading, column) => heading.Length > 0 ? heading : Text.Invariant($"V{column + 1}"))];
        Names.MakeUnique(names, "headings of the sample sheet", log);
        var annotations = new List<Annotation>();
        foreach (var column in Enumerable.Range(0, header.Length).Where(column => column != idColumn))
        {
            var values = Array.ConvertAll(rowOfSample, row => row < 0 ? null : CellText.OrNull(Cell(rows[row], column)));
            if (repeats.FindAll(row => CellText.OrNull(Cell(rows[row], column)) != values[sampleOfRow[row]]) is [var row, ..])
            {
                log.Warn($"The sample sheet's column {ReadLog.Quote(names[column])} is left out: "
                    + $"{ReadLog.Quote(Cell(rows[row], idColumn))} "
                    + "is listed twice, with different values there.");
            }
            else if (header[column].Length > 0 || (column > 0 && Array.Exists(values, value => value is not null)))
            {
                annotations.Add(new Annotation(names[column], values));
            }
        }

        log.Note($"The sample sheet was joined by {ReadLog.Quote(names[idColumn])}, and gives: "
            + $"{Text.List(annotations.ConvertAll(annotation => annotation.Name), 12)}.");
        ReportMatches(sampleIds, rowOfSample, sampleOfRow, idColumn, log);
        return annotations;
    }

    private static string Cell(string[] row, int column) => column < row.Length ? row[column] : "";

    /// <summary>The first row of each sample, or -1; and the later rows, as in a sheet with a row for each lane.</summary>
    private static int[] RowsOfSamples(List<int> sampleOfRow, IReadOnlyList<string> sampleIds, out List<int> repeats)
    {
        var rowOfSample = new int[sampleIds.Count];
        Array.Fill(rowOfSample, -1);
        repeats = [];
        foreach (var (row, sample) in sampleOfRow.Index().Where(match => match.Item >= 0))
        {
            if (rowOfSample[sample] >= 0)
            {
                repeats.Add(row);
                continue;
            }

            rowOfSample[sample] = row;
        }

        return rowOfSample;
    }

    private void ReportMatches(IReadOnlyList<string> sampleIds, int[] rowOfSample, List<int> sampleOfRow, int idColumn, ReadLog log)
    {
        var loose = sampleOfRow.Index().Where(match => match.Item >= 0 && Cell(rows[match.Index], idColumn) != sampleIds[match.Item])
            .ToList();
        if (loose is [var (row, sample), ..])
        {
            log.Note($"{Text.Count(loose.Count, "id")} of the sample sheet matched in another spelling, such as "
                + $"{ReadLog.Quote(Cell(rows[row], idColumn))} for {ReadLog.Quote(sampleIds[sample])}.");
        }

        if (sampleIds.Where((_, sample) => rowOfSample[sample] < 0).ToList() is [_, ..] unlisted)
        {
            log.Warn($"Samples that are not in the sample sheet have no annotations: {Text.List(unlisted, 12)}.");
        }

        if (rows.Where((_, row) => sampleOfRow[row] < 0).Select(row => Cell(row, idColumn)).ToList() is [_, ..] strangers)
        {
            log.Warn($"Ids in the sample sheet that match no sample: {Text.List(strangers, 12)}.");
        }
    }
}
