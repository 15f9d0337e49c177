using System.IO.Compression;

namespace Skerry.Reading;

/// <summary>
/// Unpacks gzip, and fails if it is cut short, which <see cref="GZipStream"/> takes for a normal end. A known gzip member
/// is put after the file: it unpacks to its known text only if the file ended exactly where its own last member did.
/// </summary>
internal sealed class CheckedGzipStream : ForwardStream
{
    private static readonly byte[] PackedSeal =
    [
        0x1f, 0x8b, 0x08, 0x00, 0x00, 0x00, 0x00, 0x00, 0x02, 0x03, 0x4b, 0xce, 0xcf, 0x2d,
        0xc8, 0x49, 0x2d, 0x49, 0x05, 0x00, 0x23, 0xd0, 0x67, 0x42, 0x08, 0x00, 0x00, 0x00,
    ];

    private readonly JoinedStream packed;
    private readonly GZipStream gzip;
    private bool ended;

    public CheckedGzipStream(Stream file)
    {
        packed = new JoinedStream(file, new MemoryStream(PackedSeal));
        gzip = new GZipStream(packed, CompressionMode.Decompress);
    }

    private static ReadOnlySpan<byte> Seal => "complete"u8;

    public override int Read(Span<byte> buffer)
    {
        if (ended || buffer.IsEmpty)
        {
            return 0;
        }

        try
        {
            // More is asked of the packed stream only once all before it is handed out, so no read mixes file and seal.
            var count = gzip.Read(buffer);
            if (count > 0 && !packed.IsPastFirst)
            {
                return count;
            }

            var rest = new byte[Seal.Length + 1];
            byte[] tail = [.. buffer[..count], .. rest.AsSpan(0, gzip.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false))];
            ended = true;
            gzip.Dispose();
            return Seal.SequenceEqual(tail) ? 0 : throw Damaged(null);
        }
        catch (InvalidDataException failure)
        {
            throw Damaged(failure);
        }
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
    }

    private static SkerryException Damaged(Exception? cause) =>
        SkerryException.Input("The gzip data is truncated or damaged. Download or copy the file again.", cause);
}
