namespace Skerry.Kernels.Gaussian;

/// <summary>The run of samples that a group is allocating, and what it knows of them, which lies in shared memory.</summary>
[method: MethodImpl(Inline)]
internal readonly struct GaussianBlock<TMemory>(TMemory shared, int capacity, int first, int count)
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>How many arrays there are, each with a word for every sample that a block can hold.</summary>
    public const int Arrays = 5;

    /// <summary>The screen is given the start of the cell of this width in which a sample's uniform lies.</summary>
    public const float UniformCell = 1f / (1 << 23);

    /// <summary>The first sample.</summary>
    public readonly int First = first;

    public readonly int Count = count;

    /// <summary>Floats from 1 to 2: one more than each sample's uniform, cut to 23 bits.</summary>
    public TMemory Uniforms => shared;

    /// <summary>Floats: each sample's new label.</summary>
    public TMemory Chosen => shared.FromWords(capacity);

    /// <summary>Ints: the places in the block of the samples that may have moved.</summary>
    public TMemory Moved => shared.FromWords(2 * capacity);

    /// <summary>Ints: those of the samples that the screen left undecided.</summary>
    public TMemory Undecided => shared.FromWords(3 * capacity);

    /// <summary>Ints: for each of <see cref="Moved"/>, 256 times its old label plus its new one.</summary>
    public TMemory Moves => shared.FromWords(4 * capacity);
}
