using System.Buffers.Text;

namespace Skerry.Runs;

/// <summary>
/// The shortest text that reads back as the same number. A whole number keeps a decimal point unless its column holds only such,
/// since polars takes a column's type from its first hundred rows and then refuses a fraction.
/// </summary>
internal static class CsvNumber
{
    public const int LongestText = 32;

    /// <summary>Returns the number of bytes written.</summary>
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
            if (text[..length].ContainsAnyExcept("-0123456789"u8))
            {
                return length;
            }
        }

        text[length] = (byte)'.';
        text[length + 1] = (byte)'0';
        return isWholeColumn ? length : length + 2;
    }

    /// <summary>The digits that the general routine would find for a number of at most six decimals, in a fifth of the time.</summary>
    private static int WriteMillionths(long millionths, Span<byte> text)
    {
        text[0] = (byte)'-';
        var sign = millionths < 0 ? 1 : 0;
        var (whole, fraction) = Math.DivRem(Math.Abs(millionths), 1_000_000);
        Utf8Formatter.TryFormat(whole, text[sign..], out var digits);

        // A leading 1 keeps the fraction's zeros, and its place takes the point.
        Utf8Formatter.TryFormat(1_000_000 + fraction, text[(sign + digits)..], out _);
        text[sign + digits] = (byte)'.';
        return text[..(sign + digits + 7)].TrimEnd((byte)'0').Length;
    }
}
