using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace Skerry.Data;

/// <summary>Checks the zip archive that an .xlsx file is, for the faults that its reader would pass over in silence.</summary>
internal static class WorkbookPackage
{
    public static MemoryStream Load(Stream file)
    {
        var (bytes, block) = (new MemoryStream(), new byte[1 << 16]);
        while (file.Read(block) is var count and > 0)
        {
            RequireSize(bytes.Length + count);
            bytes.Write(block, 0, count);
        }

        return bytes;
    }

    public static void Prepare(MemoryStream bytes, ReadLog log)
    {
        if (bytes.GetBuffer()[0] != 'P')
        {
            log.Note("In an .xls workbook, error cells such as #DIV/0! are read as missing.");
        }
        else if (CheckEntries(bytes) is [_, ..] withErrors)
        {
            ErrorsToText(bytes, withErrors);
        }

        bytes.Position = 0;
    }

    public static void RequireSize(long bytes)
    {
        if (bytes > Limits.WorkbookBytes)
        {
            throw SkerryException.Input(
                $"The workbook is over the limit of {Text.Count(Limits.WorkbookBytes, "byte")}. Save the sheet as CSV.");
        }
    }

    /// <summary>Verifies the checksums, since a flipped bit can change a digit and leave valid XML.</summary>
    /// <returns>The sheets that have error cells.</returns>
    private static List<string> CheckEntries(MemoryStream bytes)
    {
        using var zip = new ZipArchive(bytes, ZipArchiveMode.Read, leaveOpen: true);
        if (!zip.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            throw SkerryException.Input("This is a zip archive and not an Excel workbook. Unpack it, or save the table as .xlsx or CSV.");
        }

        RequireSize(zip.Entries.Sum(entry => entry.Length));
        var withErrors = new List<string>();
        foreach (var entry in zip.Entries)
        {
            var content = Content(entry);
            if (Checksum(content) != entry.Crc32)
            {
                throw new InvalidDataException($"The checksum of {entry.FullName} is wrong.");
            }

            if (entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase) && content.AsSpan().IndexOf("v>#"u8) >= 0)
            {
                withErrors.Add(entry.FullName);
            }
        }

        return withErrors;
    }

    /// <summary>ExcelDataReader gives an error cell as an empty one. Typed as text, #DIV/0! is refused as it would be in a CSV.</summary>
    private static void ErrorsToText(MemoryStream bytes, List<string> sheets)
    {
        using var zip = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true);
        foreach (var entry in sheets.Select(sheet => zip.GetEntry(sheet)!))
        {
            var xml = new StringBuilder(Encoding.UTF8.GetString(Content(entry)));
            using var rewritten = entry.Open();
            rewritten.SetLength(0);
            rewritten.Write(Encoding.UTF8.GetBytes(xml.Replace(" t=\"e\"", " t=\"str\"").Replace(" t='e'", " t='str'").ToString()));
        }
    }

    private static byte[] Content(ZipArchiveEntry entry)
    {
        var content = new byte[entry.Length];
        using var stream = entry.Open();
        stream.ReadExactly(content);
        return content;
    }

    /// <summary>The CRC-32, which a gzip stream computes and puts 8 bytes before its end.</summary>
    private static uint Checksum(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            gzip.Write(content);
        }

        return content.Length == 0 ? 0 : BinaryPrimitives.ReadUInt32LittleEndian(packed.GetBuffer().AsSpan((int)packed.Length - 8));
    }
}
