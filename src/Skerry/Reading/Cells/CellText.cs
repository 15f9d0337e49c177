using System.Runtime.CompilerServices;
using System.Text;
using csFastFloat;

namespace Skerry.Reading;

/// <summary>What the text of one cell means: a number, a missing value or a word.</summary>
internal static class CellText
{
    /// <summary>What programs put between thousands, besides the point or comma.</summary>
    private const string GroupMarks = " \u00a0\u202f\u2009'\u2019";

    private static readonly double[] PowersOfTen =
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    public static bool IsMissing(string text) =>
        text.Length <= 4 && text.ToUpperInvariant() is "" or "NA" or "NAN" or "N/A" or "NULL" or "?" or "#N/A" or "<NA>" or "-NAN";

    /// <summary>The usual spellings of <see cref="IsMissing"/>, told without making a string.</summary>
    public static bool IsUsualMissing(ReadOnlySpan<byte> text) => text.Length switch
    {
        0 => true,
        2 => Ascii.EqualsIgnoreCase(text, "NA"u8),
        3 => Ascii.EqualsIgnoreCase(text, "NaN"u8),
        4 => Ascii.EqualsIgnoreCase(text, "null"u8),
        _ => false,
    };

    public static string? OrNull(string text) => IsMissing(text) ? null : text;

    /// <summary>A sign, digits with at most one decimal mark, and an exponent; correctly rounded. A mark of 0 allows none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryPlain(ReadOnlySpan<byte> text, byte mark, out double value)
    {
        value = 0;
        if (text.IsEmpty)
        {
            return false;
        }

        // Signs are as good as random in centred data, so they are handled without a branch.
        var negative = text[0] == '-' ? 1 : 0;
        var at = negative | (text[0] == '+' ? 1 : 0);
        var significand = 0UL;
        var exponent = 0;
        var digits = TakeDigits(text, ref at, ref significand);
        if (at < text.Length && text[at] == mark && mark != 0)
        {
            at++;
            exponent = -TakeDigits(text, ref at, ref significand);
            digits -= exponent;
        }

        if (digits == 0 || (at < text.Length && !TryExponent(text[at..], ref exponent)))
        {
            return false;
        }

        // Clinger (1990): where both operands are exact doubles, one multiplication or division rounds correctly.
        if (digits > 19 || significand > 1UL << 53 || exponent is < -22 or > 22)
        {
            value = ParseLong(text, mark);
            return true;
        }

        var signed = (double)(long)significand * (1 - (2 * negative));
        value = exponent <= 0 ? signed / PowersOfTen[-exponent] : signed * PowersOfTen[exponent];
        return true;
    }

    /// <summary>Also takes an infinity, a typographic minus and marks between thousands.</summary>
    public static bool TryNumber(string text, char mark, out double value)
    {
        value = 0;
        var negative = text is ['-' or '\u2212' or '\u2013', ..];
        var size = negative || text is ['+', ..] ? text[1..] : text;
        if (size is ['i' or 'I' or '\u221e', ..] && size.ToUpperInvariant() is "INF" or "INFINITY" or "\u221e")
        {
            value = double.PositiveInfinity;
        }
        else if (size is not [(>= '0' and <= '9') or '.' or ',', ..]
            || !TryPlain(Encoding.UTF8.GetBytes(Ungrouped(size, mark)), (byte)mark, out value))
        {
            return false;
        }

        value = negative ? -value : value;
        return true;
    }

    /// <summary>Whether a word is a number in disguise: 12 mg, 5%, (1.5), 1.5-, &lt;0.1, or one with the other decimal mark.</summary>
    public static bool IsNearNumber(string text)
    {
        var space = text.LastIndexOf(' ');
        var core = (space > 0 && text.Length - space <= 7 ? text[..space] : text).Trim("()<>%$\u20ac\u00a3-* ".ToCharArray());
        return TryNumber(core, '.', out _) || TryNumber(core, ',', out _);
    }

    /// <summary>1,234,567.8 without its group marks. Anything that is not in threes comes back as it is.</summary>
    private static string Ungrouped(string text, char mark)
    {
        var lead = text.AsSpan().IndexOfAnyExceptInRange('0', '9');
        if (lead is < 1 or > 3 || text[0] == '0' || text[lead] == mark || !(text[lead] is '.' or ',' || GroupMarks.Contains(text[lead])))
        {
            return text;
        }

        var at = lead;
        while (at + 3 < text.Length && text[at] == text[lead] && !text.AsSpan(at + 1, 3).ContainsAnyExceptInRange('0', '9'))
        {
            at += 4;
        }

        return at == text.Length || text[at] == mark ? text.Replace(text[lead].ToString(), "", StringComparison.Ordinal) : text;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeDigits(ReadOnlySpan<byte> text, ref int at, ref ulong number)
    {
        var from = at;
        while (at + EightDigits.Length <= text.Length && EightDigits.TryRead(text[at..], out var eight))
        {
            number = (number * 100_000_000) + eight;
            at += EightDigits.Length;
        }

        for (; at < text.Length && (uint)(text[at] - '0') <= 9; at++)
        {
            number = (number * 10) + (uint)(text[at] - '0');
        }

        return at - from;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryExponent(ReadOnlySpan<byte> text, ref int exponent)
    {
        if (text.Length < 2 || (text[0] | 0x20) != 'e')
        {
            return false;
        }

        var at = text[1] is (byte)'-' or (byte)'+' ? 2 : 1;
        var size = 0UL;
        var digits = TakeDigits(text, ref at, ref size);
        exponent += text[1] == '-' ? -(int)size : (int)size;
        return digits is > 0 and <= 4 && at == text.Length;
    }

    /// <summary>Apart, so that tables of short numbers never load the library.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double ParseLong(ReadOnlySpan<byte> text, byte mark) =>
        FastDoubleParser.ParseDouble(text, decimal_separator: mark == 0 ? (byte)'.' : mark);
}
