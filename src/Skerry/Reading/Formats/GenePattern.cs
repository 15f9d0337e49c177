using System.Globalization;

namespace Skerry.Reading;

/// <summary>GenePattern's GCT and RES matrices and its CLS class files. Each states its size, which is checked.</summary>
internal static class GenePattern
{
    /// <summary>Version 1.2 has a name and a description for each row; 1.3 states how many columns and rows of labels it has.</summary>
    public static Layout ReadGct(RecordReader records, ReadOptions options)
    {
        Delimiters.Choose(records);
        var version = Next(records, "GCT").Text(0)[1..4];
        var sizes = Sizes(Next(records, "GCT"));
        if (sizes.Length != (version == "1.2" ? 2 : 4) && sizes.Length != 2)
        {
            throw SkerryException.Input($"{records.Place} of a GCT {version} file should give its numbers of rows and columns.");
        }

        var (leading, labelRows) = sizes.Length == 4 ? (1L + sizes[2], sizes[3]) : (version == "1.2" ? 2 : 1, 0);
        var header = Next(records, "GCT").Texts(records.Extent);
        RequireStated(sizes[1], header.Length - leading, "sample", "GCT");
        var labels = new List<Annotation>();
        while (labels.Count < labelRows)
        {
            // -666 is the Connectivity Map's mark for a missing label.
            var cells = Next(records, "GCT").Texts(header.Length);
            labels.Add(new Annotation(cells[0], [.. cells.Select(cell => cell == "-666" ? null : CellText.OrNull(cell))]));
        }

        var grid = new GridReader(records, header, options) { RowsMayStopEarly = true }.Read();
        RequireStated(sizes[0], grid.Height, "row", "GCT");
        var layout = Layout.GenesBySamples($"GCT {version}", grid, (int)leading, takesClassFile: true);
        layout.ColumnLabels.AddRange(labels);
        return layout;
    }

    /// <summary>Each sample has a column of values and an unnamed one of present or absent calls.</summary>
    public static Layout ReadRes(RecordReader records, ReadOptions options)
    {
        var names = Next(records, "RES").Texts(records.Extent + 1);
        if (names.Length < 4 || names.Where((name, column) => column >= 2 && (name.Length == 0) != int.IsOddInteger(column)).Any())
        {
            throw SkerryException.Input("The header of a RES file should have a name and an empty cell for each sample.");
        }

        // The line of sample descriptions may be empty.
        if (Next(records, "RES").Extent > 1 || Sizes(records).Length != 1)
        {
            Next(records, "RES");
        }

        var rows = Sizes(records) is [var stated]
            ? stated
            : throw SkerryException.Input($"{records.Place} of a RES file should give its number of rows.");
        var grid = new GridReader(records, names, options) { LeastCells = names.Length }.Read();
        RequireStated(rows, grid.Height, "row", "RES");
        var layout = Layout.GenesBySamples("RES", grid, leadingColumns: 2, idColumn: 1, takesClassFile: true);
        for (var column = 3; column < grid.Width; column += 2)
        {
            layout.Columns[column] = Role.Skipped;
        }

        records.Log.Note("The present and absent calls are not used.");
        return layout;
    }

    /// <summary>Whether lines start as a class file does: "38 2 1", then "# ALL AML".</summary>
    public static bool IsCls(List<string> lines) =>
        lines is [var sizes, ['#', ..], ..] && Words(sizes) is [_, _, "1"] && Sizes(sizes).Length == 3;

    /// <summary>A label is a class's name, its number from 0 or from 1, or any code, matched to the names in order of appearance.</summary>
    public static Annotation ReadCls(List<string> lines, int samples)
    {
        if (lines is not [var first, _, ..] || Sizes(first) is not [var stated, _, _])
        {
            throw SkerryException.Input("A .cls file of classes should start with its numbers of samples and of classes, and a 1.");
        }

        var names = lines[1].StartsWith('#') ? Words(lines[1][1..]) : [];
        var codes = lines.Skip(lines[1].StartsWith('#') ? 2 : 1).SelectMany(Words).ToList();
        RequireStated(stated, codes.Count, "label", ".cls");
        if (codes.Count != samples)
        {
            throw SkerryException.Input($"It has {Text.Count(codes.Count, "label")} for {Text.Count(samples, "sample")}.");
        }

        var used = codes.Distinct().ToList();
        List<string> Numbered(int from) => [.. Enumerable.Range(from, names.Length).Select(number => Text.Invariant($"{number}"))];
        var order = new[] { [.. names], Numbered(0), Numbered(1), used }.First(candidate => used.TrueForAll(candidate.Contains));
        return new Annotation("class", order.Count == names.Length ? [.. codes.Select(code => names[order.IndexOf(code)])] : codes);
    }

    private static RecordReader Next(RecordReader records, string format) =>
        records.Next() ? records : throw SkerryException.Input($"The {format} file is truncated: it ends before its data.");

    private static string[] Words(string line) => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    private static int[] Sizes(RecordReader record) => Sizes(string.Join(' ', record.Texts(record.Extent)));

    /// <summary>The whole numbers that make up a line; none if it holds anything else.</summary>
    private static int[] Sizes(string line)
    {
        var sizes = Array.ConvertAll(
            Words(line), word => int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out var size) ? size : -1);
        return sizes.Contains(-1) ? [] : sizes;
    }

    private static void RequireStated(int stated, long found, string noun, string format)
    {
        if (stated != found)
        {
            throw SkerryException.Input(
                Text.Invariant($"The {format} file states {Text.Count(stated, noun)} and has {Math.Max(0, found):N0}. ")
                + "It is truncated, or was edited without correcting that number.");
        }
    }
}
