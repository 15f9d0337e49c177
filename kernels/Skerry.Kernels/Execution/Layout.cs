namespace Skerry.Kernels;

/// <summary>Hands out the offsets of arrays that share a buffer. Each starts on a whole lane and is padded to one.</summary>
internal sealed class Layout
{
    /// <summary>The doubles taken so far.</summary>
    public int Length { get; private set; }

    /// <summary>Takes room for an array, and returns its offset.</summary>
    /// <exception cref="DeviceException">The buffer would outgrow 32-bit offsets.</exception>
    public int Take(long length)
    {
        var offset = Length;
        Length = Lane.Pad(Backend.CheckedLength(offset + length));
        return offset;
    }
}
