namespace Skerry.Kernels.Bclust;

/// <summary>The changes for <see cref="UpdateKernel{TSlab}"/>, as ints: their count, then the fields of each.</summary>
internal static class ChangeList
{
    /// <summary>The slots of the clusters in target = left + sign x right.</summary>
    public const int Target = 0, Left = 1, Right = 2, Sign = 3;

    /// <summary>The slots of the partition before and after the change, and one for the target's log B.</summary>
    public const int Before = 4, After = 5, Ratios = 6;

    public const int Fields = 8;

    /// <summary>Where a change's fields start. The count is the int at 0.</summary>
    [MethodImpl(Inline)]
    public static int Start(int change) => (change + 1) * Fields;
}
