using System.Globalization;

namespace Skerry.Report;

/// <summary>Numbers and names as a reader sees them, and the room that they take.</summary>
internal static class Wording
{
    public static string Whole(double value) => Format(value, "N0");

    public static string Fixed(double value, int decimals) => Format(value, "N" + Whole(decimals));

    public static string FixedOrDash(double value, int decimals) => double.IsFinite(value) ? Fixed(value, decimals) : "–";

    /// <summary>"a, b and c".</summary>
    public static string Join(string[] words) =>
        words.Length < 2 ? string.Concat(words) : $"{string.Join(", ", words[..^1])} and {words[^1]}";

    /// <summary>Three significant digits, or all those before the point.</summary>
    public static string Number(double value) => Math.Abs(value) switch
    {
        >= 1e10 or (> 0 and < 1e-4) => Format(value, "0.##e0"),
        >= 100 => Whole(value),
        _ => Format(value + 0.0, "G3"),
    };

    /// <summary>Never rounds to certainty.</summary>
    public static string Percent(double share) => share switch
    {
        > 0.99 and < 1 => ">99%",
        > 0 and < 0.01 => "<1%",
        _ => Whole(100 * share) + "%",
    };

    public static string Format(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');

    /// <summary>"all 38 samples", or "400 of the 2,000 samples".</summary>
    public static string Part(int shown, int all, string noun) =>
        shown < all ? $"{Whole(shown)} of the {Text.Count(all, noun)}" : all == 1 ? $"the one {noun}" : $"all {Text.Count(all, noun)}";

    /// <summary>A sentence that owns up to a subset, or nothing if there is none.</summary>
    public static string Subset(int shown, int all, string noun, string how) =>
        shown < all ? $" Shown: {Part(shown, all, noun)}, {how}." : "";

    public static string Capital(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>Cuts out the middle of a long name, since names often differ only at one end.</summary>
    public static string Clip(string text, int most) => text.Length <= most ? text : $"{text[..(most / 2)]}…{text[^((most - 1) / 2)..]}";

    /// <summary>Clips a name to a width in pixels.</summary>
    public static string Fit(string text, double width, double size = Svg.FontSize)
    {
        var most = Math.Min(text.Length, (int)width);
        while (most > 3 && Width(Clip(text, most), size) > width)
        {
            most--;
        }

        return Clip(text, most);
    }

    /// <summary>A slightly generous estimate of a text's width in Helvetica or Arial.</summary>
    public static double Width(string text, double size = Svg.FontSize)
    {
        var ems = 0.0;
        foreach (var c in text)
        {
            ems += c switch
            {
                'i' or 'j' or 'l' or 'f' or 't' or 'r' or 'I' or ' ' or '.' or ',' or ':' or '-' or '(' or ')' or '/' => 0.32,
                'm' or 'w' or 'M' or 'W' or '%' or '@' => 0.9,
                >= 'A' and <= 'Z' => 0.72,
                '…' or >= '\u2E80' => 1,
                _ => 0.58,
            };
        }

        return ems * size;
    }

    /// <summary>The room for a column of names, which are clipped to <paramref name="most"/>.</summary>
    public static double Widest(IEnumerable<string> names, double most, double size = Svg.FontSize)
    {
        var widest = 0.0;
        foreach (var name in names)
        {
            widest = Math.Max(widest, Width(name, size));
        }

        return Math.Min(Math.Ceiling(widest), most);
    }
}
