using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Skerry.Reading;

/// <summary>
/// A workbook stores each formula's last result beside it, but programs that cannot calculate, such as openpyxl, store none.
/// The library reads such a cell as empty, so the sheet's XML is searched for them.
/// </summary>
internal static class WorkbookFormulas
{
    public static void RequireValues(MemoryStream bytes, string sheet, CancellationToken cancellation)
    {
        if (bytes.GetBuffer()[0] != 'P')
        {
            return;
        }

        using var zip = new ZipArchive(new MemoryStream(bytes.GetBuffer(), 0, (int)bytes.Length), ZipArchiveMode.Read);
        if (SheetPart(zip, sheet) is { } part && WithoutValue(part, cancellation) is [_, ..] cells)
        {
            throw SkerryException.Input(
                $"In sheet {ReadLog.Quote(sheet)}, {Text.Count(cells.Count, "formula")} ({Text.List(cells)}) "
                + $"{(cells.Count == 1 ? "has" : "have")} no stored value. Open the workbook in Excel or LibreOffice and save it.");
        }
    }

    /// <summary>Null in a binary workbook, which only Excel writes.</summary>
    private static ZipArchiveEntry? SheetPart(ZipArchive zip, string sheet)
    {
        ZipArchiveEntry? Part(string ending) => zip.Entries.FirstOrDefault(
            entry => $"/{entry.FullName.Replace('\\', '/')}".EndsWith($"/{ending.TrimStart('/')}", StringComparison.OrdinalIgnoreCase));

        string? Lookup(string part, string key, string? wanted, string answer)
        {
            using var content = Part(part)?.Open();
            using var xml = content is null ? null : XmlReader.Create(content);
            return (xml is null ? [] : XDocument.Load(xml).Descendants()).FirstOrDefault(element => element.Attribute(key)?.Value == wanted)
                ?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == answer)?.Value;
        }

        var relation = Lookup("workbook.xml", "name", sheet, "id");
        return relation is not null && Lookup("workbook.xml.rels", "Id", relation, "Target") is { } target ? Part(target) : null;
    }

    private static List<string> WithoutValue(ZipArchiveEntry part, CancellationToken cancellation)
    {
        using var content = part.Open();
        using var xml = XmlReader.Create(content);
        var cells = new List<string>();
        string? place = null;
        var isText = false;
        var lacksValue = false;
        var element = "";
        while (xml.Read())
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "c"):
                    cancellation.ThrowIfCancellationRequested();
                    place = xml.GetAttribute("r");
                    isText = xml.GetAttribute("t") == "str";
                    lacksValue = false;
                    break;
                case (XmlNodeType.Element, var name):
                    // The result of a formula that gives text may be empty.
                    lacksValue = name == "f" || (lacksValue && !(name == "v" && isText));
                    element = name;
                    break;
                case (XmlNodeType.Text, _):
                    lacksValue &= element is not ("v" or "t");
                    break;
                case (XmlNodeType.EndElement, "c") when lacksValue:
                    cells.Add(place ?? "a cell with no address");
                    break;
            }
        }

        return cells;
    }
}
