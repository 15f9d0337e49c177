using System.Runtime.CompilerServices;
using Microsoft.Win32.SafeHandles;

namespace Skerry.Reading;

/// <summary>
/// A file for a library that trusts what it reads. Addresses in a damaged file can lead beyond its end, round in a circle, or ever
/// deeper; here each of those ends in an exception, where it would have ended in a wrong table, a hang or a stack overflow.
/// </summary>
internal class GuardedFile : ForwardStream
{
    private const int BufferBytes = 1 << 12;

    private readonly SafeFileHandle handle;
    private readonly CancellationToken cancellation;

    /// <summary>Two pages, used in turn, since readers go to and fro between an index and what it points at.</summary>
    private readonly Page[] pages = [new(), new()];
    private int lastPage;
    private long readsLeft;

    /// <param name="path">The file.</param>
    /// <param name="cancellation">Checked as the file is read.</param>
    public GuardedFile(string path, CancellationToken cancellation)
    {
        handle = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        Length = RandomAccess.GetLength(handle);
        this.cancellation = cancellation;
        Allow(0);
    }

    public override bool CanSeek => true;

    public override long Length { get; }

    public override long Position { get; set; }

    /// <summary>Runs a library's code, and reports whatever it throws as damage to the file.</summary>
    public static T Blaming<T>(string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not (SkerryException or OperationCanceledException or UnauthorizedAccessException))
        {
            // Every large array has been checked against the memory at hand, so a lack of it comes from a size that is wrong.
            var cause = failure.GetBaseException() switch
            {
                OutOfMemoryException => "It states a size that cannot be.",
                InsufficientExecutionStackException => "Its parts refer to each other in a circle.",
                var other => other.Message,
            };
            throw SkerryException.Input(
                $"This {format} file is truncated or damaged, or uses a feature that cannot be read. {cause}", failure);
        }
    }

    /// <summary>Starts a new allowance of reads: ample for any index of the file, and for so many items of data besides.</summary>
    public void Allow(long items) => readsLeft = Math.Min(4 * Length, 4_000_000) + (32 * items);

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : Length);

    public override int ReadByte()
    {
        byte value = 0;
        ReadExactly(new Span<byte>(ref value));
        return value;
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Task.FromResult(Read(buffer.AsSpan(offset, count)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        cancellation.ThrowIfCancellationRequested();
        if (--readsLeft < 0)
        {
            throw new InvalidDataException("Its parts refer to each other in a circle.");
        }

        if (Position < 0 || Position > Length - buffer.Length)
        {
            throw new EndOfStreamException("It points beyond its own end.");
        }

        if (buffer.Length >= BufferBytes)
        {
            ReadAt(Position, buffer);
        }
        else
        {
            var page = PageWith(buffer.Length);
            page.Bytes.AsSpan((int)(Position - page.Start), buffer.Length).CopyTo(buffer);
        }

        Position += buffer.Length;
        return buffer.Length;
    }

    protected override void Dispose(bool disposing)
    {
        handle.Dispose();
        base.Dispose(disposing);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Page PageWith(int count)
    {
        lastPage = pages[lastPage].Holds(Position, count) ? lastPage : 1 - lastPage;
        var page = pages[lastPage];
        if (!page.Holds(Position, count))
        {
            page.Start = Position;
            page.End = Math.Min(Position + BufferBytes, Length);
            ReadAt(Position, page.Bytes.AsSpan(0, (int)(page.End - page.Start)));
        }

        return page;
    }

    private void ReadAt(long offset, Span<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = RandomAccess.Read(handle, buffer, offset);
            buffer = count > 0 ? buffer[count..] : throw new EndOfStreamException("It shrank while it was being read.");
            offset += count;
        }
    }

    private sealed class Page
    {
        public byte[] Bytes { get; } = new byte[BufferBytes];

        public long Start { get; set; }

        public long End { get; set; }

        public bool Holds(long position, int count) => position >= Start && position + count <= End;
    }
}
