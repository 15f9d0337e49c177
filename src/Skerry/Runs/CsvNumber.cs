using System.Buffers.Text;
using System.Runtime.CompilerServices;

namespace Skerry.Runs;

/// <summary>
/// The shortest text that reads back as the same number. A whole number keeps a decimal point unless its column holds only such,
/// since polars takes a column's type from its first hundred rows and then refuses a fraction.
/// </summary>
internal static class CsvNumber
{
    public const int LongestText = 32;

    /// <summary>Returns the number of bytes written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Write(double number, bool isWholeColumn, Span<byte> text)
    {
        int length;
        if (number is 0 or 1)
        {
            // Most probabilities of a large study are one of these.
            text[0] = (byte)('0' + (int)number);
            length = 1;
        }
        else if (number == (int)number)
        {
            Utf8Formatter.TryFormat((int)number, text, out length);
        }
        else if (Math.Abs(number) is >= 1e-3 and < 1e8 && Math.Round(number * 1e6) is var millionths && millionths / 1e6 == number)
        {
            return WriteMillionths((long)millionths, text);
        }
        else
        {
            Utf8Formatter.TryFormat(number, text, out length);
            if (!double.IsInteger(number) || text[..length].Contains((byte)'E'))
            {
                return length;
            }
        }

        text[length] = (byte)'.';
        text[length + 1] = (byte)'0';
        return isWholeColumn ? length : length + 2;
    }

    /// <summary>The digits that the general routine would find for a number of at most six decimals, in a fifth of the time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteMillionths(long millionths, Span<byte> text)
    {
        text[0] = (byte)'-';
        var length = millionths < 0 ? 1 : 0;
        var (whole, fraction) = Math.DivRem((ulong)Math.Abs(millionths), 1_000_000);
        var digits = 1;
        text[length] = (byte)('0' + whole);
        if (whole > 9)
        {
            Utf8Formatter.TryFormat(whole, text[length..], out digits);
        }

        length += digits;
        text[length++] = (byte)'.';
        for (var rest = (uint)fraction; rest != 0; rest = rest % 100_000 * 10)
        {
            text[length++] = (byte)('0' + (rest / 100_000));
        }

        return length;
    }
}
