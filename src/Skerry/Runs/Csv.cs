using System.Buffers;
using System.Buffers.Text;
using System.Text;
using Skerry.Results;

namespace Skerry.Runs;

/// <summary>The CSV that Skerry writes, and reads back from its own run folders: UTF-8, commas, and numbers that round-trip.</summary>
internal static class Csv
{
    private const int LongestNumber = 32;

    public static void Write(Stream stream, int rows, Column[] columns)
    {
        var buffer = new ArrayBufferWriter<byte>(1 << 17);
        for (var row = -1; row < rows; row++)
        {
            for (var j = 0; j < columns.Length; j++)
            {
                if (row >= 0 && columns[j].Number?.Invoke(row) is { } number && !double.IsNaN(number))
                {
                    Append(buffer, number);
                }
                else
                {
                    Append(buffer, row < 0 ? columns[j].Name : columns[j].Word?.Invoke(row) ?? "");
                }

                buffer.GetSpan(1)[0] = (byte)(j + 1 < columns.Length ? ',' : '\n');
                buffer.Advance(1);
            }

            if (buffer.WrittenCount >= 1 << 16 || row == rows - 1)
            {
                stream.Write(buffer.WrittenSpan);
                buffer.ResetWrittenCount();
            }
        }
    }

    /// <summary>The rows of what <see cref="Write"/> wrote, the header first, with text as it was given.</summary>
    public static IEnumerable<string[]> Read(TextReader reader)
    {
        while (reader.ReadLine() is { } line)
        {
            while (line.AsSpan().Count('"') % 2 == 1 && reader.ReadLine() is { } more)
            {
                line += "\n" + more;
            }

            var cells = line.Contains('"', StringComparison.Ordinal) ? SplitQuoted(line) : line.Split(',');
            yield return Array.ConvertAll(cells, cell => cell.StartsWith('\'') && Spreadsheet.LooksLikeFormula(cell) ? cell[1..] : cell);
        }
    }

    private static void Append(ArrayBufferWriter<byte> buffer, double number)
    {
        int written;
        if (number == (int)number)
        {
            Utf8Formatter.TryFormat((int)number, buffer.GetSpan(LongestNumber), out written);
        }
        else if (Math.Abs(number) is >= 1e-3 and < 1e8 && Math.Round(number * 1e6) is var millionths && millionths / 1e6 == number)
        {
            written = WriteMillionths((long)millionths, buffer.GetSpan(LongestNumber));
        }
        else
        {
            Utf8Formatter.TryFormat(number, buffer.GetSpan(LongestNumber), out written);
        }

        buffer.Advance(written);
    }

    /// <summary>The digits that the general routine would find for a number of at most six decimals, in a fifth of the time.</summary>
    private static int WriteMillionths(long millionths, Span<byte> text)
    {
        text[0] = (byte)'-';
        var sign = millionths < 0 ? 1 : 0;
        var (whole, fraction) = Math.DivRem(Math.Abs(millionths), 1_000_000);
        Utf8Formatter.TryFormat(whole, text[sign..], out var digits);

        // A leading 1 keeps the fraction's zeros, and its place takes the point.
        Utf8Formatter.TryFormat(1_000_000 + fraction, text[(sign + digits)..], out _);
        text[sign + digits] = (byte)'.';
        return text[..(sign + digits + 7)].TrimEnd((byte)'0').Length;
    }

    private static void Append(ArrayBufferWriter<byte> buffer, string text)
    {
        text = Spreadsheet.LooksLikeFormula(text) ? "'" + text : text;
        var quote = text.AsSpan().ContainsAny(",\"\n\r") || text.AsSpan().ContainsAny(';', '\t');
        Encoding.UTF8.GetBytes(quote ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text, buffer);
    }

    private static string[] SplitQuoted(string line)
    {
        var cells = new List<string>();
        var cell = new StringBuilder();
        var quoted = false;
        for (var at = 0; at < line.Length; at++)
        {
            if (line[at] == ',' && !quoted)
            {
                cells.Add(cell.ToString());
                cell.Clear();
            }
            else if (line[at] != '"')
            {
                cell.Append(line[at]);
            }
            else if ((quoted = !quoted) && at > 0 && line[at - 1] == '"')
            {
                cell.Append('"');
            }
        }

        return [.. cells, cell.ToString()];
    }
}
