using System.IO.Compression;
using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

public class WorkbookTests
{
    public const string Sheet = "xl/worksheets/sheet1.xml";

    private static readonly byte[] Book = Workbook(("Data", "gene,A,B\n@45537,1.5,77\ng2,3,4"));

    /// <summary>The workbook with one of its parts changed, and sound checksums.</summary>
    public static byte[] Edit(byte[] book, string part, Func<string, string> change)
    {
        var bytes = new MemoryStream();
        bytes.Write(book);
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Update))
        {
            var entry = zip.GetEntry(part)!;
            string xml;
            using (var reader = new StreamReader(entry.Open()))
            {
                xml = reader.ReadToEnd();
            }

            entry.Delete();
            using var writer = new StreamWriter(zip.CreateEntry(part).Open());
            writer.Write(change(xml));
        }

        return bytes.ToArray();
    }

    [Theory]
    [InlineData("<c r='C2'><f>B2*2</f></c>")]
    [InlineData("<c r='C2'><f>B2*2</f><v></v></c>")]
    [InlineData("<c r='C2'><f t='shared' si='0'/><v/></c>")]
    public void A_formula_with_no_stored_value_is_refused(string cell) =>
        Refused(Replace(Sheet, "<c><v>77</v></c>", cell), "1 formula (C2) has no stored value");

    [Theory]
    [InlineData("<c r='C2'><f>B2*2</f><v>3</v></c>", "3")]
    [InlineData("<c r='C2' t='str'><f>IF(B2,\"\")</f><v></v></c>", "NA")]
    public void A_formula_is_read_as_its_stored_value(string cell, string value) =>
        Assert.Equal($"2-Sep g2 | A: 1.5 3 | B: {value} 4", Read(Replace(Sheet, "<c><v>77</v></c>", cell)).Spelt());

    [Theory]
    [InlineData("D\\-MMM", "2-Sep")]
    [InlineData("[$-409]dd\\-mmm;@", "2-Sep")]
    [InlineData("DD/MM/YYYY", "2024-09-02")]
    [InlineData("dd/mm/YYYY", "2024-09-02")]
    public void A_date_format_is_known_in_either_case(string format, string name)
    {
        var book = Replace("xl/styles.xml", "<cellXfs>", $"<numFmts><numFmt numFmtId='164' formatCode='{format}'/></numFmts><cellXfs>");
        Assert.Equal(name, Read(Edit(book, "xl/styles.xml", xml => xml.Replace("'16'", "'164'", StringComparison.Ordinal)))
            .Variables[0].Name);
    }

    [Fact]
    public void Hidden_rows_and_columns_are_read_and_named()
    {
        Assert.Empty(Read(Book).Warnings);
        var rows = Read(Replace(Sheet, "<row r='3'>", "<row r='3' hidden='1'>"));
        var columns = Read(Replace(Sheet, "<sheetData>", "<cols><col min='3' max='3' width='9' hidden='1'/></cols><sheetData>"));
        rows.Warnings.Says("Hidden rows of the sheet were read like the rest: 3.");
        columns.Warnings.Says("Hidden columns of the sheet were read like the rest: C.");
        Assert.All([rows, columns], table => Assert.Equal(Read(Book).Spelt(), table.Spelt()));
    }

    [Fact]
    public void A_cell_in_the_far_corner_is_refused_at_once() =>
        Refused(Replace(Sheet, "</sheetData>", "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row></sheetData>"), "over the limit");

    private static byte[] Replace(string part, string from, string to) =>
        Edit(Book, part, xml => xml.Replace(from, to, StringComparison.Ordinal));
}
