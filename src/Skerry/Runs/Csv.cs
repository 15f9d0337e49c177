using System.Buffers;
using System.Text;
using Skerry.Results;

namespace Skerry.Runs;

/// <summary>The CSV that Skerry writes, and reads back from its own run folders: UTF-8, commas, and numbers that round-trip.</summary>
internal static class Csv
{
    public static void Write(Stream stream, int rows, Column[] columns)
    {
        var buffer = new ArrayBufferWriter<byte>(1 << 17);
        for (var row = -1; row < rows; row++)
        {
            for (var j = 0; j < columns.Length; j++)
            {
                if (row >= 0 && columns[j].Number?.Invoke(row) is { } number && !double.IsNaN(number))
                {
                    buffer.Advance(CsvNumber.Write(number, columns[j].IsWhole, buffer.GetSpan(CsvNumber.LongestText)));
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
