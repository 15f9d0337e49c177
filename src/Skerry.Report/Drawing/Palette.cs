namespace Skerry.Report;

/// <summary>Colours that stay apart under the common kinds of colour blindness.</summary>
internal static class Palette
{
    public const string Ink = "#1f2933";
    public const string Muted = "#5f6b76";
    public const string Rule = "#e4e8eb";
    public const string Wash = "#f4f6f8";
    public const string Neutral = "#b4bcc4";
    public const string Blue = "#0072b2";
    public const string Accent = "#d55e00";
    public const string White = "#ffffff";

    /// <summary>Okabe and Ito's, with the yellow darkened for white paper. Nine colours and seven shapes tell 63 clusters apart.</summary>
    private static readonly string[] Clusters = [Blue, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", Accent, "#333333", "#d6c51e", "#8c8c8c"];

    /// <summary>Paul Tol's muted scheme, so that a known class is not taken for a cluster.</summary>
    private static readonly string[] Classes =
        ["#332288", "#ddcc77", "#882255", "#88ccee", "#117733", "#cc6677", "#44aa99", "#999933", "#aa4499"];

    /// <summary>Blue through white to red, after ColorBrewer's RdBu.</summary>
    public static Ramp Diverging { get; } = new("#1b5a9e", "#4393c3", "#b0d4e7", "#f7f7f7", "#f8bfa3", "#d6604d", "#a31429");

    /// <summary>White to dark blue.</summary>
    public static Ramp Sequential { get; } = new("#f7fafd", "#c6dbef", "#6baed6", "#2171b5", "#08306b");

    /// <summary>Dark blue through green to yellow, after viridis, for the position along a gradient.</summary>
    public static Ramp Path { get; } = new("#440154", "#3b528b", "#21918c", "#5ec962", "#e8d21d");

    public static string Cluster(int index) => Clusters[index % Clusters.Length];

    /// <summary>A trace has no shape, so the first four chains get the colours that differ most to a colour-blind eye.</summary>
    public static string Chain(int index) => Cluster(index switch { 2 => 6, 3 => 4, 4 => 3, 6 => 2, _ => index });

    public static string Class(int index) => Classes[index % Classes.Length];

    /// <summary>Black or white, whichever can be read on a colour.</summary>
    public static string TextOn(string color)
    {
        var rgb = Convert.FromHexString(color.AsSpan(1));
        return (0.299 * rgb[0]) + (0.587 * rgb[1]) + (0.114 * rgb[2]) > 135 ? Ink : White;
    }
}
