namespace Skerry.Reading;

/// <summary>The lines of a stream, ended by LF, CRLF or CR, as bytes in one reused buffer.</summary>
internal sealed class LineReader(Stream stream, CancellationToken cancellation = default)
{
    private const int PeekBytes = 1 << 16;
    private const int PeekCommentBytes = 1 << 22;

    /// <summary>Lines taken beyond <see cref="PeekBytes"/>, so that even the widest table shows a header and some rows.</summary>
    private const int PeekExtraLines = 3;

    private Stream text = LimitedText.Over(stream, cancellation);
    private byte[] buffer = new byte[1 << 16];
    private int filled;
    private ILineSource? source;
    private bool ended;

    // The current line begins at start. Its length, and where the next begins, are counted from there.
    private int start;
    private int length;
    private int next;

    /// <summary>The number of the current line, from 1; of its first, where lines were joined.</summary>
    public long Number { get; private set; } = 1;

    /// <summary>How many of the file's lines the current one spans.</summary>
    public int Joined { get; private set; }

    /// <summary>False for a last line with no line end, which may have been cut short.</summary>
    public bool IsTerminated => next > length;

    public ReadOnlySpan<byte> Current => buffer.AsSpan(start, length);

    /// <summary>The share of the file that has been taken from it so far, if its length is known.</summary>
    public Func<double>? ShareRead { get; init; }

    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether nothing after the current line has been taken from the stream.</summary>
    public bool IsDrained => start + next == filled;

    /// <summary>Gives up all that follows the current line, and from now on takes its lines from what is made of that.</summary>
    public T ReadThrough<T>(Func<Stream, T> makeSource)
        where T : Stream, ILineSource
    {
        var unread = new MemoryStream(buffer[(start + next)..filled]);
        var made = makeSource(ended ? unread : new JoinedStream(unread, text));
        filled = start + next;
        ended = false;
        text = made;
        source = made;
        return made;
    }

    /// <summary>Counts a line that the caller took straight from the source. It becomes the current one, without its text.</summary>
    public void Skip()
    {
        Number += Joined;
        Joined = 1;
        start = 0;
        filled = 0;
        length = 0;
        next = 0;
    }

    public bool Next()
    {
        start = start + next;
        next = 0;
        Number = Number + Joined;
        Joined = 0;
        return JoinNext();
    }

    /// <summary>Adds the following line to the current one, for a quoted cell that holds a line break.</summary>
    public bool JoinNext()
    {
        var (end, after) = Scan(next);
        if (after == next)
        {
            return false;
        }

        length = end;
        next = after;
        Joined++;
        return true;
    }

    /// <summary>Makes <see cref="Next"/> give the current line again, as it was before any joining.</summary>
    public void Unread()
    {
        length = 0;
        next = 0;
        Joined = 0;
    }

    /// <summary>A copy of the next lines, enough to tell the layout. They stay unread.</summary>
    public byte[] Peek()
    {
        var at = next;
        var bytes = 0;
        var extraLines = 0;
        while (extraLines < PeekExtraLines && Scan(at) is var (end, after) && after > at)
        {
            var isFiller = end == at || buffer[start + at] is (byte)'#' or (byte)'%';
            bytes += isFiller && at < PeekCommentBytes ? 0 : after - at;
            extraLines += bytes > PeekBytes && (end > at || at >= PeekCommentBytes) ? 1 : 0;
            at = after;
        }

        return buffer.AsSpan(start + next, at - next).ToArray();
    }

    /// <summary>Where the line that begins at an offset ends, and where the next begins.</summary>
    private (int End, int After) Scan(int from)
    {
        for (var searched = from; ; Fill())
        {
            var rest = buffer.AsSpan(start + searched, filled - start - searched);
            var found = rest.IndexOfAny((byte)'\n', (byte)'\r');
            if (found >= 0 && (found + 1 < rest.Length || ended || source is { IsBetweenLines: true }))
            {
                return (searched + found, searched + found + (rest[found..].StartsWith("\r\n"u8) ? 2 : 1));
            }

            searched += found >= 0 ? found : rest.Length;
            if (ended)
            {
                return (searched, searched);
            }

            if (searched - from > Limits.LineBytes)
            {
                throw Limits.Exceeded("A line", Limits.LineBytes, "byte");
            }
        }
    }

    private void Fill()
    {
        if (filled == buffer.Length)
        {
            var kept = buffer.AsSpan(start);
            buffer = kept.Length > buffer.Length / 4 ? new byte[buffer.Length * 2] : buffer;
            kept.CopyTo(buffer);
            start = 0;
            filled = kept.Length;
        }

        var count = text.Read(buffer.AsSpan(filled));
        filled += count;
        ended = count == 0;
    }
}

/// <summary>A stream that knows where its lines end, so that a reader need not look beyond a CR for an LF.</summary>
internal interface ILineSource
{
    bool IsBetweenLines { get; }
}
