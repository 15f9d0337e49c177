using System.Runtime.ExceptionServices;

namespace Skerry.Reading;

/// <summary>Cuts text into chunks of whole lines, and numbers the lines that may be rows. One thread uses it at a time.</summary>
/// <param name="text">Starts at the start of a line.</param>
/// <param name="chunkBytes">The size of a chunk, unless the lines are too long for it.</param>
/// <param name="width">The cells in a row.</param>
/// <param name="firstSlot">The number of rows before the text.</param>
/// <param name="shareRead">The share of the file that has been read, if its length is known.</param>
internal sealed class ChunkCutter(Stream text, int chunkBytes, int width, int firstSlot, Func<double>? shareRead)
{
    private int size = chunkBytes;

    /// <summary>The start of a line that the last chunk had no room to finish.</summary>
    private byte[] carried = [];
    private int carriedLength;

    /// <summary>The slots given out so far.</summary>
    public int Slots { get; private set; } = firstSlot;

    /// <summary>Whether a read may wait for ever, as on a terminal or a pipe.</summary>
    public bool MayBlock => shareRead is null;

    public void Fill(Chunk chunk)
    {
        chunk.Lines.Clear();
        chunk.IsLast = false;
        while (chunk.Lines.Count == 0 && !chunk.IsLast)
        {
            var end = ReadInto(chunk);
            var rest = chunk.Bytes.AsSpan(FindLines(chunk, end)..end);
            carried = carried.Length >= rest.Length ? carried : new byte[2 * rest.Length];
            rest.CopyTo(carried);
            carriedLength = rest.Length;
            if (carriedLength > Limits.LineBytes && !chunk.IsLast)
            {
                chunk.Failure = ExceptionDispatchInfo.Capture(Limits.Exceeded("A line", Limits.LineBytes, "byte"));
                chunk.IsLast = true;
            }
        }

        chunk.SlotsSoFar = Slots;
        chunk.ExpectedSlots = chunk.IsLast ? Slots : Slots / (shareRead?.Invoke() ?? double.NaN);
    }

    /// <summary>Returns where the text ends.</summary>
    private int ReadInto(Chunk chunk)
    {
        // Chunks grow with the lines, so that little is carried over.
        size = Math.Max(size, Math.Min(4 * carriedLength, Limits.LineBytes + 2));
        if (chunk.Bytes.Length < size + (2 * Chunk.Margin))
        {
            chunk.Bytes = new byte[size + (2 * Chunk.Margin)];
        }

        var room = chunk.Bytes.AsSpan(Chunk.Margin, size);
        carried.AsSpan(0, carriedLength).CopyTo(room);
        var filled = carriedLength;
        try
        {
            while (filled < size && !chunk.IsLast)
            {
                var count = text.Read(room[filled..]);
                filled += count;
                chunk.IsLast = count == 0;
            }
        }
        catch (Exception failure)
        {
            chunk.Failure = ExceptionDispatchInfo.Capture(failure);
            chunk.IsLast = true;
        }

        return Chunk.Margin + filled;
    }

    /// <summary>Returns where the first unfinished line starts. A CR at the very end may yet be followed by an LF.</summary>
    private int FindLines(Chunk chunk, int end)
    {
        var isEndOfFile = chunk.IsLast && chunk.Failure is null;
        var start = Chunk.Margin;
        while (start < end)
        {
            var rest = chunk.Bytes.AsSpan(start..end);
            var found = rest.IndexOfAny((byte)'\n', (byte)'\r');
            if (!isEndOfFile && (found < 0 || rest[found..] is [(byte)'\r']))
            {
                break;
            }

            var length = found < 0 ? rest.Length : found;
            var after = start + length + (found < 0 ? 0 : rest[found..].StartsWith("\r\n"u8) ? 2 : 1);

            // A row has a separator between each two cells, so short lines cannot claim more memory than the file justifies.
            var mayBeRow = length >= width - 1 && Slots < Limits.RowsOrColumns;
            chunk.Lines.Add(new ChunkLine(start, start + length, after, mayBeRow ? Slots++ : Grid.NoSlot));
            start = after;
        }

        return start;
    }
}
