namespace Skerry.Kernels;

/// <summary>
/// A kernel's unchecked window on a buffer. Buffers hold only doubles; labels and counts are whole numbers kept in doubles,
/// so that lanes can compare them and a chain's state is one flat array.
/// </summary>
internal interface IMemory<TSelf>
    where TSelf : struct, IMemory<TSelf>
{
    ref double this[int index] { get; }

    /// <summary>The window that starts <paramref name="offset"/> doubles further on.</summary>
    TSelf From(int offset);

    /// <summary>Hints that an element will be read soon. A device hides the wait behind its other threads, and does nothing.</summary>
    void Prefetch(int index)
    {
    }
}
