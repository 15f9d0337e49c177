using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;

namespace Skerry.Tests.Reading;

/// <summary>Makes small files in memory, reads them, and spells the result out for comparison.</summary>
internal static class Files
{
    public static Table Read(string text, ReadOptions? options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static Table Read(byte[] bytes, ReadOptions? options = null) => TableReader.Read(new MemoryStream(bytes), options);

    public static void Refused(string text, string cause, ReadOptions? options = null) =>
        Refused(Encoding.UTF8.GetBytes(text), cause, options);

    public static void Refused(byte[] bytes, string cause, ReadOptions? options = null)
    {
        var failure = Assert.Throws<SkerryException>(() => Read(bytes, options));
        Assert.Equal(FailureKind.Input, failure.Kind);
        Assert.Contains(cause, failure.Message, StringComparison.Ordinal);
    }

    /// <summary>"x y | a: 1 2 | b: 3 NA": the variables, then each sample.</summary>
    public static string Spelt(this Table table) => string.Join(" | ", table.SampleIds
        .Select((id, i) => $"{id}: " + string.Join(' ', table.Variables.Select((variable, j) => double.IsNaN(table[i, j]) ? "NA"
            : variable.IsNumeric ? table[i, j].ToString(CultureInfo.InvariantCulture) : variable.Levels[(int)table[i, j]])))
        .Prepend(string.Join(' ', table.Variables.Select(variable => variable.Name))));

    /// <summary>"sex: F M | dose: 1 -".</summary>
    public static string SpeltLabels(this Table table) => string.Join(" | ", table.Annotations.Select(Spelt));

    public static string Spelt(this Annotation label) => $"{label.Name}: {string.Join(' ', label.Values.Select(value => value ?? "-"))}";

    public static void Says(this IEnumerable<string> lines, string part) =>
        Assert.Contains(lines, line => line.Contains(part, StringComparison.Ordinal));

    public static byte[] Gzip(string text, CompressionLevel level = CompressionLevel.Optimal) => Gzip(Encoding.UTF8.GetBytes(text), level);

    public static byte[] Gzip(byte[] bytes, CompressionLevel level = CompressionLevel.Optimal)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, level))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>A workbook from comma-separated sheets. A cell "@45537" is that day shown as d-mmm, and "#DIV/0!" an error.</summary>
    public static byte[] Workbook(params (string Name, string Csv)[] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string path, string xml)
            {
                var entry = zip.CreateEntry(path);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(xml);
            }

            string Each(Func<int, string> element) => string.Concat(Enumerable.Range(1, sheets.Length).Select(element));
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>"
                + Each(n => $"<sheet name='{sheets[n - 1].Name}' sheetId='{n}' r:id='r{n}'/>") + "</sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + Each(n => $"<Relationship Id='r{n}' Type='{Relations}/worksheet' Target='worksheets/sheet{n}.xml'/>")
                + $"<Relationship Id='s' Type='{Relations}/styles' Target='styles.xml'/></Relationships>");
            Add("xl/styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='16' applyNumberFormat='1'/></cellXfs></styleSheet>");
            for (var n = 1; n <= sheets.Length; n++)
            {
                var rows = sheets[n - 1].Csv.Split('\n').Select(
                    (row, i) => $"<row r='{i + 1}'>{string.Concat(row.Split(',').Select(Cell))}</row>");
                Add($"xl/worksheets/sheet{n}.xml", $"<worksheet {Main}><sheetData>{string.Concat(rows)}</sheetData></worksheet>");
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(string text) => text switch
    {
        "" => "<c/>",
        ['@', .. var day] => $"<c s='1'><v>{day}</v></c>",
        "#DIV/0!" or "#N/A" => $"<c t='e'><v>{text}</v></c>",
        _ when double.TryParse(text, CultureInfo.InvariantCulture, out _) => $"<c><v>{text}</v></c>",
        _ => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
    };
}
