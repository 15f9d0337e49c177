using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Skerry.Reading;

/// <summary>
/// The loops that read most of a large file. The first finds separators 64 bytes at a time. The second parses numbers of up to eight
/// characters and a minus sign, each from one word, to the same doubles as <see cref="CellText.TryPlain"/>.
/// </summary>
/// <param name="width">The most cells in a line.</param>
/// <param name="mayUseAvx2">Tests turn it off, to reach the loop that other processors take.</param>
internal sealed unsafe class ShortNumbers(int width, bool mayUseAvx2 = true)
{
    private const int BlockBytes = 64;

    /// <summary>Cell k lies between separators k and k + 1, the first being at -1. A block's worth of spare places follows.</summary>
    private readonly int[] separators = new int[1 + width + BlockBytes];
    private readonly int[] others = new int[width];
    private int otherCount;

    /// <summary>The columns of the last line that held anything else, ascending.</summary>
    public ReadOnlySpan<int> Others => others.AsSpan(0, otherCount);

    /// <summary>By the digits after the mark, and then the same for negative numbers.</summary>
    private static ReadOnlySpan<double> Divisors => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, -1, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7];

    /// <summary>Where a cell of the last line lies, with any padding and quotes.</summary>
    public Range Cell(int column) => (separators[column] + 1)..separators[column + 1];

    /// <summary>Splits a line at every separator, quoted or not. Returns the number of cells, or -1 if there are too many.</summary>
    /// <param name="line">Lies in a <see cref="Chunk"/>, whose margins may be read too.</param>
    /// <param name="delimiter">The separator.</param>
    /// <param name="mark">The decimal mark; 0 allows none.</param>
    /// <param name="cells">Takes the numbers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Parse(ReadOnlySpan<byte> line, byte delimiter, byte mark, Span<double> cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length, others.Length);
        ArgumentOutOfRangeException.ThrowIfZero(line.Length);
        otherCount = 0;
        fixed (byte* text = line)
        fixed (double* values = cells)
        fixed (int* bounds = separators)
        {
            var count = FindSeparators(text, line.Length, delimiter, bounds, cells.Length);
            var done = mayUseAvx2 && Avx2.IsSupported ? ParseInFours(text, bounds, count, mark, values) : 0;
            ParseSingly(text, bounds, done, count, mark, values);
            return count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FindSeparators(byte* text, int length, byte delimiter, int* bounds, int mostCells)
    {
        bounds[0] = -1;
        var count = 0;
        for (var block = 0; block <= length; block += BlockBytes)
        {
            var found = Find(text + block, delimiter);
            if (length - block < BlockBytes)
            {
                var lineEnd = 1UL << (length - block);
                found = (found & (lineEnd - 1)) | lineEnd;
            }

            var next = bounds + 1 + count;
            count += BitOperations.PopCount(found);
            if (count > mostCells)
            {
                return -1;
            }

            // Four at a time, whether or not there are so many, spares most branches. What is written in excess is overwritten.
            for (; found != 0; next += 4)
            {
                next[0] = block + TakeLowest(ref found);
                next[1] = block + TakeLowest(ref found);
                next[2] = block + TakeLowest(ref found);
                next[3] = block + TakeLowest(ref found);
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeLowest(ref ulong bits)
    {
        var lowest = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return lowest;
    }

    /// <summary>The words at four positions of the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> Words(byte* text, int* positions) => Vector256.Create(
        Vector128.Create(*(long*)(text + positions[0]), *(long*)(text + positions[1])),
        Vector128.Create(*(long*)(text + positions[2]), *(long*)(text + positions[3])));

    /// <summary>For eight bytes that hold four cells and their separators. In a table of counts most cells are one digit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryFourDigits(byte* text, double* values)
    {
        var digits = EightDigits.Load(new ReadOnlySpan<byte>(text, EightDigits.Length)) & 0x00ff_00ff_00ff_00ff;
        Avx.ConvertToVector256Double(Sse41.ConvertToVector128Int32(Vector128.CreateScalarUnsafe(digits).AsInt16())).Store(values);
        return EightDigits.NonDigits(digits) == 0;
    }

    /// <summary>Each word of eight digits as two numbers of four digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Fours(Vector256<long> digits) => Avx2.MultiplyAddAdjacent(
        Avx2.MultiplyAddAdjacent(digits.AsByte(), Vector256.Create((short)(10 | (1 << 8))).AsSByte()),
        Vector256.Create(100 | (1 << 16)).AsInt16());

    /// <summary>A bit for each of 64 bytes that equals the letter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Find(byte* block, byte letter)
    {
        if (Vector256.IsHardwareAccelerated)
        {
            var wanted = Vector256.Create(letter);
            ulong first = Vector256.Equals(Vector256.Load(block), wanted).ExtractMostSignificantBits();
            ulong second = Vector256.Equals(Vector256.Load(block + 32), wanted).ExtractMostSignificantBits();
            return first | (second << 32);
        }

        var found = 0UL;
        for (var at = 0; at < BlockBytes; at += Vector128<byte>.Count)
        {
            found |= (ulong)Vector128.Equals(Vector128.Load(block + at), Vector128.Create(letter)).ExtractMostSignificantBits() << at;
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryParse(byte* text, int length, ulong loadedMark, double* value)
    {
        var negative = text[0] == '-' ? 1 : 0;
        var size = length - negative;
        if ((uint)(size - 1) >= EightDigits.Length)
        {
            return false;
        }

        // The word ends with the cell's last character; what comes before the cell is cleared, and so reads as leading zeros.
        var word = EightDigits.Load(new ReadOnlySpan<byte>(text + length - EightDigits.Length, EightDigits.Length));
        word &= ulong.MaxValue << (8 * (EightDigits.Length - size));
        var nonDigits = EightDigits.NonDigits(word);
        var decimals = 0;
        if (nonDigits != 0)
        {
            var markShift = BitOperations.TrailingZeroCount(nonDigits) - 7;
            if ((nonDigits & (nonDigits - 1)) != 0 || ((word >> markShift) & 0xff) != loadedMark || size == 1)
            {
                return false;
            }

            // The digits before the mark move up into its place.
            var before = (1UL << markShift) - 1;
            word = ((word & before) << 8) | (word & (~before << 8));
            decimals = 7 - (markShift >> 3);
        }

        *value = (int)EightDigits.Value(word) / Divisors[(decimals + (8 * negative)) & 15];
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ParseSingly(byte* text, int* bounds, int from, int to, byte mark, double* values)
    {
        var loadedMark = mark == 0 ? ulong.MaxValue : (ulong)(mark ^ '0');
        for (var column = from; column < to; column++)
        {
            var start = bounds[column] + 1;
            if (!TryParse(text + start, bounds[column + 1] - start, loadedMark, values + column))
            {
                others[otherCount++] = column;
            }
        }
    }

    /// <summary><see cref="TryParse"/> on four cells at once. Returns how many cells it has dealt with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ParseInFours(byte* text, int* bounds, int count, byte mark, double* values)
    {
        var loadedMark = Vector256.Create((byte)(mark ^ '0'));
        var markDigit = Vector256.Create((byte)(mark == 0 ? 0 : 1)).AsInt64();
        var zero = Vector256<long>.Zero;
        var one = Vector256<long>.One;
        var column = 0;
        for (; column + 4 <= count; column += 4)
        {
            var starts = bounds + column;
            if (starts[4] - starts[0] == 8 && TryFourDigits(text + starts[0] + 1, values + column))
            {
                continue;
            }

            var length = Avx2.ConvertToVector256Int64(Vector128.Load(starts + 1) - Vector128.Load(starts)) - one;
            var isNegative = Vector256.Equals(Words(text + 1, starts) & Vector256.Create(0xffL), Vector256.Create((long)'-'));
            var size = length + isNegative;
            var spareBits = (Vector256.Create((long)EightDigits.Length) - size) << 3;
            var word = Words(text - EightDigits.Length, starts + 1) ^ Vector256.Create((byte)'0').AsInt64();
            word &= Avx2.ShiftLeftLogicalVariable(Vector256<long>.AllBitsSet, spareBits.AsUInt64());

            // A 1 in the place of the mark spells the power of ten to divide by. Without a mark the 1 goes last.
            var isMark = Vector256.Equals(word.AsByte(), loadedMark).AsInt64();
            var marks = isMark & markDigit;
            var isWhole = Vector256.Equals(marks, zero);
            var divisor = marks | (isWhole & Vector256.Create(1L << 56));
            word = Vector256.AndNot(word, Vector256.AndNot(isMark, isWhole));
            var before = Vector256.AndNot(marks - one, isWhole);
            word = ((word & before) << 8) | Vector256.AndNot(word, before);

            // A fault is a byte over 9, a second mark, more than eight characters, or no digit.
            var faults = Avx2.SubtractSaturate(word.AsByte(), Vector256.Create((byte)9)).AsInt64() | (marks & before);
            var digitCount = size - one - isWhole;
            var isSound = Vector256.Equals(faults | (spareBits >>> 63), zero) & Vector256.GreaterThan(digitCount, zero);

            var fours = Avx2.PackUnsignedSaturate(Fours(word), Fours(divisor)).AsInt16();
            var eights = Avx2.MultiplyAddAdjacent(fours, Vector256.Create(10_000 | (1 << 16)).AsInt16());
            var sorted = Avx2.Permute4x64(eights.AsInt64(), 0b11_01_10_00).AsInt32();
            var quotient = Avx.ConvertToVector256Double(sorted.GetLower()) / Avx.ConvertToVector256Double(sorted.GetUpper());
            (quotient ^ (isNegative << 63).AsDouble()).Store(values + column);
            for (var refused = isSound.ExtractMostSignificantBits() ^ 0b1111; refused != 0; refused &= refused - 1)
            {
                others[otherCount++] = column + BitOperations.TrailingZeroCount(refused);
            }
        }

        return column;
    }
}
