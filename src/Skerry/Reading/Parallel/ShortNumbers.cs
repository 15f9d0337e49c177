using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Skerry.Reading;

/// <summary>
/// The loop that reads most of a large file. It finds separators 64 bytes at a time, and parses numbers of up to eight characters
/// and a minus sign from one word, to the same doubles as <see cref="CellText.TryPlain"/>.
/// </summary>
internal sealed unsafe class ShortNumbers(int width)
{
    private const int BlockBytes = 64;

    private readonly int[] ends = new int[width];
    private readonly int[] others = new int[width];
    private int otherCount;

    /// <summary>The columns of the last line that held anything else, ascending.</summary>
    public ReadOnlySpan<int> Others => others.AsSpan(0, otherCount);

    /// <summary>By the digits after the mark, and then the same for negative numbers.</summary>
    private static ReadOnlySpan<double> Divisors => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, -1, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7];

    /// <summary>Where a cell of the last line lies, with any padding and quotes.</summary>
    public Range Cell(int column) => (column == 0 ? 0 : ends[column - 1] + 1)..ends[column];

    /// <summary>Splits a line at every separator, quoted or not. Returns the number of cells, or -1 if there are too many.</summary>
    /// <param name="line">Lies in a <see cref="Chunk"/>, whose margins may be read too.</param>
    /// <param name="delimiter">The separator.</param>
    /// <param name="mark">The decimal mark; 0 allows none.</param>
    /// <param name="cells">Takes the numbers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Parse(ReadOnlySpan<byte> line, byte delimiter, byte mark, Span<double> cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length, ends.Length);
        ArgumentOutOfRangeException.ThrowIfZero(line.Length);
        otherCount = 0;
        var loadedMark = mark == 0 ? ulong.MaxValue : (ulong)(mark ^ '0');
        fixed (byte* text = line)
        fixed (double* values = cells)
        fixed (int* cellEnds = ends)
        {
            nint column = 0;
            nint from = 0;
            for (nint block = 0; block <= line.Length; block += BlockBytes)
            {
                var separators = Find(text + block, delimiter);
                if (line.Length - block < BlockBytes)
                {
                    var lineEnd = 1UL << (int)(line.Length - block);
                    separators = (separators & (lineEnd - 1)) | lineEnd;
                }

                if (column + BitOperations.PopCount(separators) > cells.Length)
                {
                    return -1;
                }

                for (; separators != 0; separators &= separators - 1)
                {
                    var to = block + (nint)ulong.TrailingZeroCount(separators);
                    if (!TryParse(text + from, to - from, loadedMark, values + column))
                    {
                        others[otherCount++] = (int)column;
                    }

                    cellEnds[column++] = (int)to;
                    from = to + 1;
                }
            }

            return (int)column;
        }
    }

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
    private static bool TryParse(byte* text, nint length, ulong loadedMark, double* value)
    {
        var first = (uint)(text[0] - '0');
        if (length == 1)
        {
            *value = (int)first;
            return first <= 9;
        }

        var negative = text[0] == '-' ? 1 : 0;
        var size = (int)length - negative;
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
}
