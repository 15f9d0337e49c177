using System.Runtime.CompilerServices;

namespace Skerry.Reading;

/// <summary>Where a cell lies in its line, without its padding and quotes.</summary>
internal readonly record struct Field(int Start, int Length, bool IsQuoted);

/// <summary>Finds the cells of a line.</summary>
internal sealed class FieldSplitter
{
    private const int Unclosed = -1;
    private const int Malformed = -2;

    private Field[] fields = new Field[64];

    public enum Outcome
    {
        Complete,
        QuoteOpen,
        QuoteStray,
        TooManyCells,
    }

    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public char Delimiter { get; set; } = '\t';

    public int Count { get; private set; }

    public ReadOnlySpan<Field> Fields => fields.AsSpan(0, Count);

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Extent()
    {
        var extent = Count;
        while (extent > 0 && fields[extent - 1].Length == 0)
        {
            extent--;
        }

        return extent;
    }

    /// <summary>0x1a is the end-of-file mark of old DOS programs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsPadding(byte letter) => letter <= ' ' && letter is (byte)' ' or (byte)'\t' or 0x1a;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int EndWithoutPadding(ReadOnlySpan<byte> line, int from, int to)
    {
        while (to > from && IsPadding(line[to - 1]))
        {
            to--;
        }

        return to;
    }

    /// <param name="line">One line, or several that a quoted cell has joined.</param>
    /// <param name="mayJoin">Whether to stop at a quote that is left open, so that the caller can add the next line.</param>
    /// <param name="isJoined">Whether lines have been joined already.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Outcome Split(ReadOnlySpan<byte> line, bool mayJoin, bool isJoined)
    {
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

            if (Count == Limits.RowsOrColumns)
            {
                return Outcome.TooManyCells;
            }

            var from = at;
            if (at < line.Length && line[at] == '"')
            {
                var close = ClosingQuote(line, at);
                if (close >= 0 && !(isJoined && SwallowsRow(line[from..close])))
                {
                    Add(line, from + 1, close, isQuoted: true);
                    at = delimiter == ' ' ? close + 1 : SkipPadding(line, close + 1);
                    continue;
                }

                if (mayJoin && (close == Unclosed || isJoined))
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
    private static bool SwallowsRow(ReadOnlySpan<byte> quoted) => quoted.Contains((byte)'\t') && quoted.ContainsAny("\r\n"u8);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipPadding(ReadOnlySpan<byte> line, int at)
    {
        while (at < line.Length && IsPadding(line[at]) && (line[at] != Delimiter || Delimiter == ' '))
        {
            at++;
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(ReadOnlySpan<byte> line, int from, int to, bool isQuoted)
    {
        if (Count == fields.Length)
        {
            Array.Resize(ref fields, 2 * Count);
        }

        fields[Count++] = new Field(from, EndWithoutPadding(line, from, to) - from, isQuoted);
    }
}
