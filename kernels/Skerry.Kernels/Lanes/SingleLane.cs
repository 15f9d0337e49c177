namespace Skerry.Kernels;

/// <summary>The widths of single-precision lanes, and the padding that lets one memory layout serve them all.</summary>
internal static class SingleLane
{
    public const int Widest = 16;

    /// <summary>A plain method, because ILGPU duplicates the code after a static abstract call that has no argument.</summary>
    [MethodImpl(Inline)]
    public static int Width<T>()
        where T : struct, ISingleLane<T> => T.Count;

    /// <summary>Rounds a length up to whole lanes of any width.</summary>
    [MethodImpl(Inline)]
    public static int Pad(int length) => (length + (Widest - 1)) & -Widest;
}
