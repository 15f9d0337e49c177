using System.IO.Compression;
using System.IO.Hashing;

namespace Skerry.Reading;

/// <summary>Checks the zip archive that an .xlsx file is, for the faults that its reader would pass over in silence.</summary>
internal static class WorkbookPackage
{
    public static MemoryStream Load(Stream file)
    {
        var bytes = new MemoryStream();
        var block = new byte[1 << 16];
        while (file.Read(block) is var count and > 0)
        {
            RequireSize(bytes.Length + count);
            bytes.Write(block, 0, count);
        }

        return bytes;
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
    public static void Check(MemoryStream bytes)
    {
        bytes.Position = 0;
        if (bytes.GetBuffer()[0] != 'P')
        {
            return;
        }

        using var zip = new ZipArchive(bytes, ZipArchiveMode.Read, leaveOpen: true);
        if (!zip.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            throw SkerryException.Input("This is a zip archive and not an Excel workbook. Unpack it, or save the table as .xlsx or CSV.");
        }

        RequireSize(zip.Entries.Sum(entry => entry.Length));
        if (zip.Entries.FirstOrDefault(entry => Checksum(entry) != entry.Crc32) is { } damaged)
        {
            throw new InvalidDataException($"The checksum of {damaged.FullName} is wrong.");
        }

        bytes.Position = 0;
    }

    private static uint Checksum(ZipArchiveEntry entry)
    {
        var checksum = new Crc32();
        using var content = entry.Open();
        checksum.Append(content);
        return checksum.GetCurrentHashAsUInt32();
    }
}
