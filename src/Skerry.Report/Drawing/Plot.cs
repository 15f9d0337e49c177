namespace Skerry.Report;

/// <summary>A pair of axes drawn in a box, and marks placed by their values.</summary>
internal sealed class Plot
{
    private readonly Axis horizontal;
    private readonly Axis vertical;

    /// <param name="svg">The drawing.</param>
    /// <param name="box">The room for everything, labels and titles included.</param>
    /// <param name="x">The horizontal axis.</param>
    /// <param name="y">The vertical axis.</param>
    /// <param name="heading">For one panel of several.</param>
    public Plot(Svg svg, Box box, Axis x, Axis y, string heading = "")
    {
        Svg = svg;
        horizontal = x;
        vertical = y;
        var above = heading.Length > 0 ? 28 : 10;
        var below = (x.Bare ? 8 : 24) + (x.Title.Length > 0 ? 18 : 0);
        var levels = y.Ticks(box.Height - above - below, horizontal: false);
        var labels = y.Bare ? 0 : Math.Max(Wording.Widest(levels.Select(tick => tick.Label), 120, Svg.SmallFont), 28);
        Area = box.Inset(labels + (y.Title.Length > 0 ? 30 : 10), above, 18, below);
        foreach (var tick in levels)
        {
            svg.Line(Area.Left, Y(tick.Value), Area.Right, Y(tick.Value), Palette.Rule);
            svg.Label(Area.Left - 6, Y(tick.Value), tick.Label, Anchor.End, Svg.SmallFont);
        }

        Baseline(box);
        svg.Label(Area.CenterX, box.Bottom - 11, Wording.Fit(x.Title, Area.Width + 30), Anchor.Middle);
        svg.Upright(box.Left + 11, Area.CenterY, Wording.Fit(y.Title, Area.Height + 30), Anchor.Middle);
        svg.Heading(Area.Left, box.Top + 15, Wording.Fit(heading, (box.Right - Area.Left) / 1.08));
    }

    public Svg Svg { get; }

    /// <summary>The part inside the axes.</summary>
    public Box Area { get; }

    public double X(double value) => Area.Left + (horizontal.Share(value) * Area.Width);

    public double Y(double value) => Area.Bottom - (vertical.Share(value) * Area.Height);

    public void Curve(double[] x, double[] y, string color, double width = 1.5, bool dashed = false) =>
        Svg.Polyline(Array.ConvertAll(x, X), Array.ConvertAll(y, Y), color, width, dashed);

    /// <summary>A dashed line across the plot.</summary>
    public void Level(double y) => Svg.Line(Area.Left, Y(y), Area.Right, Y(y), Palette.Muted, dashed: true);

    /// <summary>A bar up from zero in a slot of <see cref="Axis.Slots"/>, with its value above it where there is room.</summary>
    public void Bar(int slot, double value, string color, string label, string hover)
    {
        var slotWidth = X(slot + 1) - X(slot);
        var width = Math.Min(0.76 * slotWidth, 56);
        Svg.Rect(new Box(X(slot) - (width / 2), Y(value), width, Y(0) - Y(value)), color, $"{hover}: {label}");
        if (slotWidth > 30 && value > 0)
        {
            Svg.Label(X(slot), Y(value) - 7, label, Anchor.Middle, Svg.SmallFont);
        }
    }

    /// <summary>Names the rows of a plot whose vertical axis is bare, to the left of its box.</summary>
    public Box NamedRow(int row, int rows, string name, double labelWidth)
    {
        var strip = Area.Row(row, rows);
        Svg.Label(Area.Left - 6, strip.CenterY, Wording.Fit(name, labelWidth, Svg.SmallFont), Anchor.End, Svg.SmallFont);
        return strip;
    }

    /// <summary>A long label is nudged to stay inside the box, and left out if it would then touch the one before.</summary>
    private void Baseline(Box box)
    {
        var taken = double.NegativeInfinity;
        foreach (var tick in horizontal.Ticks(Area.Width, horizontal: true))
        {
            var at = X(tick.Value);
            var half = Wording.Width(tick.Label, Svg.SmallFont) / 2;
            var middle = Math.Min(Math.Max(at, box.Left + half), box.Right - half - 2);
            if (middle - half > taken + 2)
            {
                Svg.Line(at, Area.Bottom, at, Area.Bottom + 4, Palette.Muted);
                Svg.Label(middle, Area.Bottom + 13, tick.Label, Anchor.Middle, Svg.SmallFont);
                taken = middle + half;
            }
        }

        Svg.Line(Area.Left, Area.Bottom, Area.Right, Area.Bottom, Palette.Muted);
    }
}
