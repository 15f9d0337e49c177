using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Skerry.Reading;

/// <summary>Arithmetic on eight characters at once, held as the bytes of one word with the first in the lowest.</summary>
internal static class EightDigits
{
    public const int Length = 8;

    private const ulong EveryByte = 0x0101_0101_0101_0101;

    /// <summary>Loads eight characters so that the digits '0' to '9' become the bytes 0 to 9.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Load(ReadOnlySpan<byte> text) => BinaryPrimitives.ReadUInt64LittleEndian(text) ^ (EveryByte * '0');

    /// <summary>The top bit of each byte that is over 9. After a byte that is not ASCII, others may be flagged wrongly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong NonDigits(ulong word) => ((word + (EveryByte * (0x80 - 10))) | word) & (EveryByte * 0x80);

    /// <summary>The number that eight digits spell: neighbours are joined into pairs, then fours, then the whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Value(ulong digits)
    {
        var pairs = ((digits * ((10 << 8) + 1)) >> 8) & 0x00ff_00ff_00ff_00ff;
        var fours = ((pairs * ((100 << 16) + 1)) >> 16) & 0x0000_ffff_0000_ffff;
        return (uint)((fours * ((10_000UL << 32) + 1)) >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryRead(ReadOnlySpan<byte> text, out uint value)
    {
        var word = Load(text);
        value = Value(word);
        return NonDigits(word) == 0;
    }
}
