namespace Skerry.Report;

/// <summary>Keys that flow left to right and wrap, below a drawing, which grows to hold them.</summary>
internal sealed class Legend
{
    private const double LineHeight = 19;

    private readonly Svg svg;
    private readonly double indent;
    private double x;

    public Legend(Svg svg, double left, string title = "")
    {
        title = Wording.Fit(title, 200);
        this.svg = svg;
        x = indent = left + (title.Length == 0 ? 0 : (1.08 * Wording.Width(title)) + 12);
        svg.Height += LineHeight + 2;
        svg.Heading(left, Y, title);
    }

    private double Y => svg.Height - (LineHeight / 2) - 2;

    public Legend Mark(Symbol symbol, string label) => Entry(label, at => svg.Mark(at + 6, Y, symbol, 4.5));

    /// <summary>A patch of colour, with the shape that a strip of that colour carries, if any.</summary>
    public Legend Patch(string color, string label, int? shape = null) => Entry(label, at =>
    {
        svg.Rect(new Box(at, Y - 6.5, 13, 13), color);
        if (shape is { } own)
        {
            svg.Mark(at + 6.5, Y, new Symbol(Palette.TextOn(color), own), 2);
        }
    });

    public Legend Line(string color, string label, bool dashed = false) =>
        Entry(label, at => svg.Line(at, Y, at + 14, Y, color, 2, dashed));

    public Legend Note(string label) => Entry(label, _ => { });

    private Legend Entry(string label, Action<double> drawKey)
    {
        label = Wording.Fit(label, 280);
        var width = 18 + Wording.Width(label);
        if (x > indent && x + width > svg.Width - 4)
        {
            x = indent;
            svg.Height += LineHeight;
        }

        drawKey(x);
        svg.Label(x + 18, Y, label);
        x += width + 12;
        return this;
    }
}
