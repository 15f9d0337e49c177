namespace Skerry.Kernels;

/// <summary>
/// A kernel's unchecked window on a buffer. A chain's state is one flat array of doubles, labels and counts too, so that lanes can
/// compare them. Other buffers hold words of four bytes: floats and ints. One place is read as one type between barriers.
/// </summary>
internal interface IMemory<TSelf>
    where TSelf : struct, IMemory<TSelf>
{
    ref double this[int index] { get; }

    /// <summary>The window that starts <paramref name="offset"/> doubles further on.</summary>
    TSelf From(int offset);

    /// <summary>The word at this index, as a float.</summary>
    ref float Single(int index);

    /// <summary>The word at this index, as an int.</summary>
    ref int Integer(int index);

    /// <summary>The window that starts <paramref name="offset"/> words further on. No doubles may be read through it.</summary>
    TSelf FromWords(int offset);

    /// <summary>The struct of plain numbers that starts at this double.</summary>
    TValue Read<TValue>(int index)
        where TValue : unmanaged;

    /// <summary>Adds to an int that other workers of the same job may be adding to.</summary>
    void AddAtomically(int index, int amount);

    /// <summary>Hints that an element will be read soon. A device hides the wait behind its other threads, and does nothing.</summary>
    void Prefetch(int index)
    {
    }
}
