using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Skerry.Reading;

/// <summary>How a binary file holds each number.</summary>
internal enum NumberKind
{
    Signed,
    Unsigned,
    Floating,
}

/// <summary>An array of numbers in a binary file, read in blocks on all cores and converted to the type that is wanted.</summary>
/// <param name="length">The number of elements, which the subclass has checked against the size of the file.</param>
/// <param name="kind">Their kind.</param>
/// <param name="size">The bytes of each.</param>
internal abstract class NumberArray(int length, NumberKind kind, int size)
{
    protected const int UsualBlockLength = 1 << 20;

    public int Length => length;

    public bool IsWhole => kind != NumberKind.Floating;

    /// <summary>Reads start at multiples of this.</summary>
    protected virtual int BlockLength => UsualBlockLength;

    /// <summary>The whole array, and whether every element kept its value.</summary>
    public (T[] Values, bool IsExact) ReadAll<T>(int? threads)
        where T : unmanaged, INumberBase<T>
    {
        var values = LargeArray.Uninitialized<T>(length);
        var isExact = (kind, size) switch
        {
            (NumberKind.Signed, 1) => Fill<sbyte, T>(values, threads),
            (NumberKind.Signed, 2) => Fill<short, T>(values, threads),
            (NumberKind.Signed, 4) => Fill<int, T>(values, threads),
            (NumberKind.Signed, 8) => Fill<long, T>(values, threads),
            (NumberKind.Unsigned, 1) => Fill<byte, T>(values, threads),
            (NumberKind.Unsigned, 2) => Fill<ushort, T>(values, threads),
            (NumberKind.Unsigned, 4) => Fill<uint, T>(values, threads),
            (NumberKind.Unsigned, 8) => Fill<ulong, T>(values, threads),
            (NumberKind.Floating, 2) => Fill<Half, T>(values, threads),
            (NumberKind.Floating, 4) => Fill<float, T>(values, threads),
            (NumberKind.Floating, 8) => Fill<double, T>(values, threads),
            _ => throw SkerryException.Input(Text.Invariant($"Numbers of {size} bytes cannot be read. Save them as float32 or float64.")),
        };
        return (values, isExact);
    }

    /// <summary>The array as positions in another.</summary>
    public int[] ReadIndices(int? threads) => IsWhole && ReadAll<int>(threads) is (var indices, true)
        ? indices
        : throw SkerryException.Input("The file is damaged: an array of indices holds fractions or numbers over 2,147,483,647.");

    /// <summary>Reads elements in the file's own type. Several threads may call it at once.</summary>
    protected abstract void Read<TStored>(int start, Span<TStored> destination)
        where TStored : unmanaged;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Convert<TStored, T>(ReadOnlySpan<TStored> stored, Span<T> destination)
        where TStored : INumberBase<TStored>
        where T : INumberBase<T>
    {
        var isExact = true;
        for (var k = 0; k < stored.Length; k++)
        {
            var value = T.CreateTruncating(stored[k]);
            destination[k] = value;
            isExact &= double.CreateTruncating(value) == double.CreateTruncating(stored[k]) | T.IsNaN(value);
        }

        return isExact;
    }

    private bool Fill<TStored, T>(T[] values, int? threads)
        where TStored : unmanaged, INumberBase<TStored>
        where T : unmanaged, INumberBase<T>
    {
        var blockLength = BlockLength;
        var blocks = (int)(((long)length + blockLength - 1) / blockLength);
        var areExact = Parts.Run(blocks, length, threads, (from, to) =>
        {
            var isExact = true;
            var stored = typeof(TStored) == typeof(T) ? null : GC.AllocateUninitializedArray<TStored>(Math.Min(blockLength, length));
            for (var block = from; block < to; block++)
            {
                var start = block * blockLength;
                var destination = values.AsSpan(start, Math.Min(blockLength, length - start));
                var target = stored is null ? MemoryMarshal.Cast<T, TStored>(destination) : stored.AsSpan(0, destination.Length);
                Read(start, target);
                isExact &= stored is null || Convert<TStored, T>(target, destination);
            }

            return isExact;
        });
        return !areExact.Contains(false);
    }
}
