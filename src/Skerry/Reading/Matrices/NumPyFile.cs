using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace Skerry.Reading;

/// <summary>NumPy's .npy: a short header in Python's notation, and then the numbers. It holds no names.</summary>
internal static class NumPyFile
{
    private const int MostHeaderBytes = 1 << 16;

    public static MatrixFile Read(MatrixRequest request)
    {
        var (header, offset) = Header(request.Path);
        var type = Entry(header, "descr", '\'', '\'');
        var (kind, size) = type switch
        {
            ['<' or '|', 'f', '2' or '4' or '8'] => (NumberKind.Floating, type[2] - '0'),
            ['<' or '|', 'i', '1' or '2' or '4' or '8'] => (NumberKind.Signed, type[2] - '0'),
            ['<' or '|', 'u' or 'b', '1' or '2' or '4' or '8'] => (NumberKind.Unsigned, type[2] - '0'),
            _ => throw SkerryException.Input($"The array's type is {ReadLog.Quote(type)}. Save it with .astype('<f8')."),
        };
        var shape = Array.ConvertAll(
            Entry(header, "shape", '(', ')').Split(',', StringSplitOptions.RemoveEmptyEntries),
            side => long.TryParse(side, NumberStyles.None, CultureInfo.InvariantCulture, out var length) ? length : throw Damaged());
        if (shape is not [var rows, var columns])
        {
            throw SkerryException.Input($"The array has {Text.Count(shape.Length, "dimension")}, and a table has two.");
        }

        var isByColumn = Entry(header, "fortran_order", ':', ',') switch
        {
            "True" => true,
            "False" => false,
            _ => throw Damaged(),
        };
        var samplesIn = request.Options.SamplesIn ?? SamplesIn.Rows;
        var cells = isByColumn
            ? new MatrixCells(columns, rows, samplesIn == SamplesIn.Columns, request)
            : new MatrixCells(rows, columns, samplesIn == SamplesIn.Rows, request);
        var store = cells.Dense(RawNumbers.In(request.Path, offset, kind, size, request.Cancellation));
        request.Log.Note("The file has no names, so the samples are numbered from 1 and the variables from V1.");
        return new MatrixFile("a NumPy array", store, samplesIn, Axis.Numbered(store.Samples, ""), Axis.Numbered(store.Variables, "V"));
    }

    private static SkerryException Damaged() => SkerryException.Input("The header of this NumPy file is truncated or damaged.");

    /// <summary>The header without its spaces, and where the numbers start. Its length takes two bytes in version 1, else four.</summary>
    private static (string Header, int Offset) Header(string path)
    {
        using var file = InputFile.Open(path);
        var head = new byte[MostHeaderBytes];
        var count = file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        var (start, length) = head[6] switch
        {
            1 => (10, BinaryPrimitives.ReadUInt16LittleEndian(head.AsSpan(8))),
            2 or 3 => (12, BinaryPrimitives.ReadInt32LittleEndian(head.AsSpan(8))),
            _ => throw Damaged(),
        };
        return length >= 0 && length <= count - start
            ? (Encoding.Latin1.GetString(head, start, length).Replace(" ", "", StringComparison.Ordinal).Replace('}', ','), start + length)
            : throw Damaged();
    }

    private static string Entry(string header, string key, char open, char close)
    {
        var at = header.IndexOf($"'{key}'", StringComparison.Ordinal);
        var start = at < 0 ? -1 : header.IndexOf(open, at + key.Length + 2);
        var end = start < 0 ? -1 : header.IndexOf(close, start + 1);
        return end >= 0 ? header[(start + 1)..end] : throw Damaged();
    }
}
