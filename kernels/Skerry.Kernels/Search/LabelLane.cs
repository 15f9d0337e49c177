namespace Skerry.Kernels.Search;

/// <summary>
/// Labels are stored as ints. Read as floats those are subnormal, which a device may take for zero, so a lane compares them with an
/// exponent added to their bits.
/// </summary>
internal static class LabelLane
{
    private const int Exponent = 0x4B00_0000;

    [MethodImpl(Inline)]
    public static T Tag<T>(T labels)
        where T : struct, ISingleLane<T> => T.AddBits(labels, T.Bits(Exponent));

    [MethodImpl(Inline)]
    public static T Tagged<T>(int label)
        where T : struct, ISingleLane<T> => T.Bits(Exponent + label);

    [MethodImpl(Inline)]
    public static T Untag<T>(T tagged)
        where T : struct, ISingleLane<T> => T.AddBits(tagged, T.Bits(-Exponent));
}
