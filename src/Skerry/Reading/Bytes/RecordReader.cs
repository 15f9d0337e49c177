using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Skerry.Reading;

/// <summary>
/// Splits lines into trimmed cells. Unlike a CSV library it lets rows differ in length and the delimiter change on the way,
/// as titles and the preambles of formats need, and a stray quote stays a letter instead of swallowing the rows below it.
/// </summary>
internal sealed class RecordReader(LineReader lines, ReadLog log)
{
    /// <summary>As a delimiter: the whole line is one cell.</summary>
    public const char WholeLine = '\n';

    private const int MostLinesInRecord = 200;
    private const int Unclosed = -1;
    private const int Malformed = -2;

    private Field[] fields = new Field[64];

    private enum Outcome
    {
        Complete,
        QuoteOpen,
        QuoteStray,
    }

    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public char Delimiter { get; set; } = '\t';

    /// <summary>The sheet that the lines were made from, if they were. They are then delimited by tabs.</summary>
    public string? Sheet { get; init; }

    /// <summary>The decimal mark, where the source leaves no doubt.</summary>
    public DecimalMark? Mark { get; init; }

    public LineReader Lines => lines;

    public ReadLog Log => log;

    /// <summary>The cells of the current record, empty ones included.</summary>
    public int Count { get; private set; }

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Extent { get; private set; }

    /// <summary>Empty rows passed so far.</summary>
    public long EmptyRows { get; private set; }

    public ReadOnlySpan<Field> Fields => fields.AsSpan(0, Count);

    /// <summary>"Line 12", or "Row 12" in a workbook.</summary>
    public string Place => Core.Text.Invariant($"{(Sheet is null ? "Line" : "Row")} {lines.Number}");

    /// <summary>Moves to the next record that is not empty.</summary>
    public bool Next()
    {
        for (; NextEvenIfEmpty(); EmptyRows++)
        {
            if (Extent > 0)
            {
                return true;
            }
        }

        return false;
    }

    public bool NextEvenIfEmpty()
    {
        if (!lines.Next())
        {
            return false;
        }

        var outcome = Split(mayJoin: true);
        while (outcome == Outcome.QuoteOpen && lines.Joined < MostLinesInRecord && lines.Current.Length < Limits.LineBytes
            && lines.JoinNext())
        {
            outcome = Split(mayJoin: true);
        }

        if (outcome != Outcome.Complete)
        {
            lines.Unread();
            lines.Next();
            Split(mayJoin: false);
            log.Warn("A quote is opened and never closed, and was read as part of the text. Is the file complete?");
        }
        else if (lines.Joined > 1 && Count > 1 && lines.Current.Count((byte)Delimiter) >= 2 * (Count - 1))
        {
            log.Warn("A quoted cell runs over several lines and may have swallowed a row. Look for a stray quote.");
        }

        Extent = Count;
        while (Extent > 0 && fields[Extent - 1].Length == 0)
        {
            Extent--;
        }

        return true;
    }

    /// <summary>A cell without its quotes; empty beyond the end of the record.</summary>
    public ReadOnlySpan<byte> Bytes(int cell) => cell < Count ? lines.Current.Slice(fields[cell].Start, fields[cell].Length) : default;

    public string Text(int cell)
    {
        var text = Decode(Bytes(cell));
        return cell < Count && fields[cell].IsQuoted && text.Contains('"')
            ? text.Replace(text.Contains("\\\"", StringComparison.Ordinal) ? "\\\"" : "\"\"", "\"", StringComparison.Ordinal)
            : text;
    }

    public string[] Texts(int count)
    {
        var texts = new string[count];
        for (var cell = 0; cell < count; cell++)
        {
            texts[cell] = Text(cell);
        }

        return texts;
    }

    /// <summary>UTF-8 where it is valid, which text in a legacy code page almost never is; otherwise Windows-1252.</summary>
    public string Decode(ReadOnlySpan<byte> bytes) => Ascii.IsValid(bytes)
        ? Encoding.ASCII.GetString(bytes).Trim()
        : (Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : DecodeLegacy(bytes)).Trim('\ufeff', '\u200b').Trim();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private string DecodeLegacy(ReadOnlySpan<byte> bytes)
    {
        log.Note("Text that is not UTF-8 was read as Windows-1252.");
        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Outcome Split(bool mayJoin)
    {
        var line = lines.Current;
        var delimiter = (byte)Delimiter;
        var alsoDelimiter = (byte)(Delimiter == ' ' ? '\t' : Delimiter);
        Count = 0;
        for (var at = 0; at <= line.Length; at++)
        {
            at = SkipPadding(line, at);
            if (at == line.Length && delimiter == ' ')
            {
                break;
            }

            var from = at;
            if (at < line.Length && line[at] == '"')
            {
                var close = ClosingQuote(line, at);
                if (close >= 0 && !SwallowsRow(line[from..close]))
                {
                    Add(line, from + 1, close, isQuoted: true);
                    at = delimiter == ' ' ? close + 1 : SkipPadding(line, close + 1);
                    continue;
                }

                if (mayJoin && (close == Unclosed || lines.Joined > 1))
                {
                    return close == Unclosed ? Outcome.QuoteOpen : Outcome.QuoteStray;
                }
            }

            while (at < line.Length && line[at] != delimiter && line[at] != alsoDelimiter)
            {
                at++;
            }

            Add(line, from, at, isQuoted: false);
        }

        return Outcome.Complete;
    }

    /// <summary>A quote inside a cell is doubled, or has a backslash before it as R's write.table puts.</summary>
    private int ClosingQuote(ReadOnlySpan<byte> line, int open)
    {
        for (var at = open + 1; line[at..].IndexOf((byte)'"') is var found and >= 0; at++)
        {
            at += found;
            var after = SkipPadding(line, at + 1);
            if (after == line.Length || line[after] == Delimiter || (Delimiter == ' ' && after > at + 1))
            {
                return at;
            }

            if (line[at - 1] != '\\' && line[++at] != '"')
            {
                return Malformed;
            }
        }

        return Unclosed;
    }

    /// <summary>No real cell holds both a tab and a line break. Two stray quotes in a column of descriptions make one.</summary>
    private bool SwallowsRow(ReadOnlySpan<byte> quoted) =>
        lines.Joined > 1 && quoted.Contains((byte)'\t') && quoted.ContainsAny("\r\n"u8);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipPadding(ReadOnlySpan<byte> line, int at)
    {
        while (at < line.Length && IsPadding(line[at]) && (line[at] != Delimiter || Delimiter == ' '))
        {
            at++;
        }

        return at;
    }

    /// <summary>0x1a is the end-of-file mark of old DOS programs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPadding(byte letter) => letter <= ' ' && letter is (byte)' ' or (byte)'\t' or 0x1a;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(ReadOnlySpan<byte> line, int from, int to, bool isQuoted)
    {
        while (to > from && IsPadding(line[to - 1]))
        {
            to--;
        }

        if (Count == fields.Length)
        {
            Grow();
        }

        fields[Count++] = new Field(from, to - from, isQuoted);
    }

    private void Grow() => Array.Resize(
        ref fields,
        Count < Limits.RowsOrColumns
            ? Math.Min(2 * Count, Limits.RowsOrColumns)
            : throw Limits.Exceeded(Place, Limits.RowsOrColumns, "column"));

    /// <summary>Where a cell lies in its line.</summary>
    internal readonly record struct Field(int Start, int Length, bool IsQuoted);
}
