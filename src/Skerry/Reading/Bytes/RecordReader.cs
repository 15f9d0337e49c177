using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using Outcome = Skerry.Reading.FieldSplitter.Outcome;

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

    private readonly FieldSplitter splitter = new();

    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public char Delimiter { get => splitter.Delimiter; set => splitter.Delimiter = value; }

    /// <summary>The sheet that the lines were made from, if they were. They are then delimited by tabs.</summary>
    public string? Sheet { get; init; }

    /// <summary>The decimal mark, where the source leaves no doubt.</summary>
    public DecimalMark? Mark { get; init; }

    public LineReader Lines => lines;

    public ReadLog Log => log;

    /// <summary>The cells of the current record, empty ones included.</summary>
    public int Count => splitter.Count;

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Extent { get; private set; }

    public ReadOnlySpan<Field> Fields => splitter.Fields;

    /// <summary>"Line 12", or "Row 12" in a workbook.</summary>
    public string Place => Core.Text.Invariant($"{(Sheet is null ? "Line" : "Row")} {lines.Number}");

    /// <summary>Moves to the next record that is not empty.</summary>
    public bool Next()
    {
        while (NextEvenIfEmpty())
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

        Extent = splitter.Extent();
        return true;
    }

    /// <summary>A cell without its quotes; empty beyond the end of the record.</summary>
    public ReadOnlySpan<byte> Bytes(int cell) => cell < Count ? lines.Current.Slice(Fields[cell].Start, Fields[cell].Length) : default;

    public string Text(int cell) => Text(Bytes(cell), isQuoted: cell < Count && Fields[cell].IsQuoted);

    /// <summary>The text of a cell's bytes, in which a quote is escaped if the cell stood in quotes.</summary>
    public string Text(ReadOnlySpan<byte> bytes, bool isQuoted)
    {
        var text = Decode(bytes);
        return isQuoted && text.Contains('"')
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

    private Outcome Split(bool mayJoin)
    {
        var outcome = splitter.Split(lines.Current, mayJoin, isJoined: lines.Joined > 1);
        return outcome == Outcome.TooManyCells ? throw Limits.Exceeded(Place, Limits.RowsOrColumns, "column") : outcome;
    }
}
