namespace Skerry.Kernels.Bclust;

/// <summary>
/// The pairs to score, as ints: their count, then the fields of each. The count is in the buffer so that a kernel can make the list.
/// A job scores one tile of variables for one run of the pairs.
/// </summary>
/// <param name="Runs">How many runs the pairs are split into.</param>
/// <param name="Workers">The size of a job's group.</param>
internal readonly record struct PairList(int Runs, int Workers)
{
    /// <summary>The slots of the two clusters and of their partition. Pairs that follow one another should share the right.</summary>
    public const int Left = 0, Right = 1, Partition = 2;

    /// <summary>The slot in which run 0 keeps the range of d for this kind of pair. The other runs' slots follow it.</summary>
    public const int Range = 3;

    public const int Fields = 4;

    /// <summary>Where a pair's fields start. The count is the int at 0.</summary>
    [MethodImpl(Inline)]
    public static int Start(int pair) => (pair + 1) * Fields;
}
