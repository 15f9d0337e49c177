namespace Skerry.Reading;

/// <summary>The two forms in which the Gene Expression Omnibus serves a matrix: a series matrix, and a data set (GDS) in SOFT.</summary>
internal static class Geo
{
    public static Layout ReadSeriesMatrix(RecordReader records, ReadOptions options)
    {
        var sampleLines = new List<string[]>();
        while (NextBefore("!series_matrix_table_begin", records))
        {
            if (records.Text(0).StartsWith("!Sample_", StringComparison.OrdinalIgnoreCase))
            {
                sampleLines.Add(records.Texts(records.Count));
            }
        }

        var grid = ReadTable(records, "!series_matrix_table_end", options);
        if (grid.Height == 0)
        {
            throw SkerryException.Input(
                $"This GEO series matrix describes {Text.Count(grid.Width - 1, "sample")}, but its table is empty: it has no data rows. "
                + "GEO serves sequencing series this way. Download the counts from the supplementary files on the series' page.");
        }

        var layout = Layout.GenesBySamples("GEO series matrix", grid, leadingColumns: 1);
        layout.ColumnLabels.AddRange(SampleLabels(sampleLines, grid.Header));
        return layout;
    }

    public static Layout ReadSoft(RecordReader records, ReadOptions options)
    {
        var subsets = new List<Dictionary<string, string>>();
        records.Delimiter = RecordReader.WholeLine;
        while (NextBefore("!dataset_table_begin", records))
        {
            var parts = records.Text(0).Split('=', 2, StringSplitOptions.TrimEntries);
            var key = parts[0].ToLowerInvariant();
            if (key is "^series" or "^platform" or "^sample" or "^annotation")
            {
                throw SkerryException.Input(
                    "This SOFT file is not a GEO data set (GDS), and holds no matrix. Download the series matrix file instead.");
            }

            if (key == "^subset")
            {
                subsets.Add([]);
            }
            else if (subsets.Count > 0 && parts.Length == 2)
            {
                subsets[^1][key] = subsets[^1].TryGetValue(key, out var earlier) ? $"{earlier},{parts[1]}" : parts[1];
            }
        }

        records.Delimiter = '\t';
        var grid = ReadTable(records, "!dataset_table_end", options);
        var layout = Layout.GenesBySamples("GEO data set (SOFT)", grid, leadingColumns: 2);

        // The "full" form has more columns about the genes, after the samples.
        var lastSample = Array.FindLastIndex(grid.Header, name => name.StartsWith("GSM", StringComparison.Ordinal));
        layout.Columns.AsSpan(lastSample < 0 ? grid.Width : lastSample + 1).Fill(Role.Label);
        foreach (var kind in subsets.GroupBy(subset => subset.GetValueOrDefault("!subset_type", "subset")))
        {
            var members = kind.SelectMany(subset => subset.GetValueOrDefault("!subset_sample_id", "").Split(',')
                .Select(id => new[] { id.Trim(), subset.GetValueOrDefault("!subset_description", "") }))
                .ToLookup(pair => pair[0], pair => pair[1]);
            layout.ColumnLabels.Add(
                new Annotation(kind.Key, [.. grid.Header.Select(id => members.Contains(id) ? string.Join("; ", members[id]) : null)]));
        }

        return layout;
    }

    private static bool NextBefore(string mark, RecordReader records) => records.Next()
        ? !records.Text(0).Equals(mark, StringComparison.OrdinalIgnoreCase)
        : throw SkerryException.Input($"This GEO file has no table: it ends before {mark}. Is it truncated?");

    private static Grid ReadTable(RecordReader records, string endMark, ReadOptions options) =>
        records.Next() && !records.Text(0).StartsWith('!')
            ? new GridReader(records, records.Texts(records.Extent), options) { EndMark = endMark }.Read()
            : throw SkerryException.Input("The table of this GEO file is empty or truncated.");

    /// <summary>The title, the source, each characteristic, and any other line on which the samples differ.</summary>
    private static List<Annotation> SampleLabels(List<string[]> lines, string[] header)
    {
        var accessions = lines.Find(line => line[0].Equals("!Sample_geo_accession", StringComparison.OrdinalIgnoreCase)) ?? header;
        var positions = header.Select(id => Array.IndexOf(accessions, id)).ToList();
        var labels = new OrderedDictionary<string, string?[]>();
        foreach (var line in lines)
        {
            var field = line[0]["!Sample_".Length..].Replace("_ch1", "", StringComparison.Ordinal);
            var isCharacteristic = field.StartsWith("characteristics", StringComparison.Ordinal);
            var varies = line.Skip(1).Take(accessions.Length - 1).Distinct().Skip(1).Any();
            var isLink = field is "geo_accession" or "relation" || field.StartsWith("supplementary_file", StringComparison.Ordinal);
            if (!isCharacteristic && field is not ("title" or "source_name") && (!varies || isLink))
            {
                continue;
            }

            for (var column = 1; column < header.Length; column++)
            {
                // A sample that lacks one characteristic has the later ones moved up a line, so each cell goes by its own key.
                var cell = positions[column] > 0 ? line.ElementAtOrDefault(positions[column]) ?? "" : "";
                var (name, value) = isCharacteristic
                    && cell.Split(':', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, var rest]
                    ? (key + field["characteristics".Length..], rest)
                    : (field, cell);
                if (!CellText.IsMissing(value))
                {
                    var values = labels.TryGetValue(name, out var known) ? known : labels[name] = new string?[header.Length];
                    values[column] = values[column] is { } earlier ? $"{earlier}; {value}" : value;
                }
            }
        }

        return [.. labels.Select(label => new Annotation(label.Key, label.Value))];
    }
}
