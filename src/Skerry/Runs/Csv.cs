using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using Skerry.Kernels;
using Skerry.Results;

namespace Skerry.Runs;

/// <summary>The CSV that Skerry writes, and reads back from its own run folders: UTF-8, commas, and numbers that round-trip.</summary>
internal static class Csv
{
    private const int CellsPerBlock = 1 << 15;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\n\r;\t");

    [ThreadStatic]
    private static byte[]? block;

    /// <summary>The rows go in blocks. With a pool, its threads each spell one out while another is written.</summary>
    public static void Write(Stream stream, int rows, Column[] columns, WorkerPool? pool = null)
    {
        var rowsPerBlock = Math.Max(1, CellsPerBlock / Math.Max(1, columns.Length));
        var blocks = (rows / rowsPerBlock) + 1;
        var gate = new object();
        var turn = 0;
        using var alone = new WorkerPool(1);
        (pool ?? alone).For(blocks, number =>
        {
            var isWritten = false;
            try
            {
                var first = (number * rowsPerBlock) - 1;
                var length = Spell(columns, first, Math.Min(rows, first + rowsPerBlock));
                lock (gate)
                {
                    while (turn < number)
                    {
                        Monitor.Wait(gate);
                    }
                }

                stream.Write(block!, 0, length);
                isWritten = true;
            }
            finally
            {
                // After a failure nobody is kept waiting for a turn that will not come.
                lock (gate)
                {
                    turn = isWritten ? Math.Max(turn, number + 1) : blocks;
                    Monitor.PulseAll(gate);
                }
            }
        });
    }

    /// <summary>The rows of what <see cref="Write"/> wrote, the header first, with text as it was given.</summary>
    public static IEnumerable<string[]> Read(TextReader reader)
    {
        while (NextRow(reader) is { } row)
        {
            yield return Split(row);
        }
    }

    /// <summary>The text of the next row, which goes on over the end of a line while a quote is open; null after the last.</summary>
    public static string? NextRow(TextReader reader)
    {
        var row = reader.ReadLine();
        while (row.AsSpan().Count('"') % 2 == 1 && reader.ReadLine() is { } more)
        {
            row += "\n" + more;
        }

        return row;
    }

    /// <summary>The cells of one row, with text as it was given.</summary>
    public static string[] Split(string row)
    {
        var cells = row.Contains('"', StringComparison.Ordinal) ? SplitQuoted(row) : row.Split(',');
        return Array.ConvertAll(cells, cell => cell.StartsWith('\'') && Spreadsheet.LooksLikeFormula(cell) ? cell[1..] : cell);
    }

    /// <summary>Spells rows into this thread's block, the header being row -1, and returns how many bytes they take.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Spell(Column[] columns, int first, int end)
    {
        var bytes = block ?? new byte[1 << 16];
        var length = 0;
        for (var row = first; row < end; row++)
        {
            foreach (var column in columns)
            {
                var number = row >= 0 && column.Number is { } numbers ? numbers(row) : double.NaN;
                var text = double.IsNaN(number) ? (row < 0 ? column.Name : column.Word?.Invoke(row) ?? "") : null;
                var longest = length + 1 + (text is null ? CsvNumber.LongestText : (6 * text.Length) + 3);
                if (longest > bytes.Length)
                {
                    Array.Resize(ref bytes, 2 * longest);
                }

                var free = bytes.AsSpan(length);
                length += text is null ? CsvNumber.Write(number, column.IsWhole, free) : WriteText(text, free);
                bytes[length++] = (byte)',';
            }

            bytes[length - 1] = (byte)'\n';
        }

        block = bytes;
        return length;
    }

    /// <summary>Nearly every name is letters, digits and a few harmless signs, which are copied as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteText(string text, Span<byte> free)
    {
        for (var at = 0; at < text.Length; at++)
        {
            var letter = text[at];
            if (letter is < '-' or > '~' or ';' || (at == 0 && letter is '-' or '=' or '@'))
            {
                return Encoding.UTF8.GetBytes(Guarded(text), free);
            }

            free[at] = (byte)letter;
        }

        return text.Length;
    }

    private static string Guarded(string text)
    {
        text = Spreadsheet.LooksLikeFormula(text) ? "'" + text : text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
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
