namespace Skerry.Report;

/// <summary>One figure, for the page and for figures/NAME.svg.</summary>
/// <param name="Name">Its file's stem.</param>
/// <param name="Title">What it shows, in a few words.</param>
/// <param name="Caption">How to read it, and what it leaves out.</param>
/// <param name="Svg">The drawing.</param>
internal sealed record Figure(string Name, string Title, string Caption, Svg Svg)
{
    /// <summary>The numbers behind it, as an HTML table.</summary>
    public Markup? Table { get; init; }

    /// <summary>Whether dragging over it selects samples.</summary>
    public bool IsLinked { get; init; }

    public Markup Element => field ??= Svg.Element(Title, Caption);
}
