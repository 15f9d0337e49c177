using System.Text;

namespace Skerry.Reading;

/// <summary>The unpacked text of a file, which fails once it is over the limit, badly encoded or no longer wanted.</summary>
internal sealed class LimitedText(Stream stream, CancellationToken cancellation) : ForwardStream
{
    private long bytesRead;

    /// <summary>It owns nothing, so it need not be disposed of.</summary>
    public static Stream Over(Stream stream, CancellationToken cancellation) => new LimitedText(stream, cancellation);

    public override int Read(Span<byte> buffer)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            var count = stream.Read(buffer);
            bytesRead += count;
            return bytesRead <= Limits.FileBytes ? count : throw Limits.Exceeded("The unpacked file", Limits.FileBytes, "byte");
        }
        catch (DecoderFallbackException failure)
        {
            throw SkerryException.Input("The UTF-16 or UTF-32 text is truncated or damaged.", failure);
        }
    }
}
