namespace Skerry.Report;

/// <summary>A colour scale in a few dozen steps, so that a matrix can be drawn as one path for each colour.</summary>
internal sealed class Ramp
{
    private const int Steps = 25;

    private readonly string[] colors = new string[Steps];

    public Ramp(params string[] anchors)
    {
        for (var step = 0; step < Steps; step++)
        {
            var at = step * (anchors.Length - 1.0) / (Steps - 1);
            var below = Math.Min((int)at, anchors.Length - 2);
            var rgb = Convert.FromHexString(anchors[below].AsSpan(1));
            var next = Convert.FromHexString(anchors[below + 1].AsSpan(1));
            for (var channel = 0; channel < rgb.Length; channel++)
            {
                rgb[channel] = (byte)Math.Round(rgb[channel] + ((at - below) * (next[channel] - rgb[channel])));
            }

            colors[step] = "#" + Convert.ToHexStringLower(rgb);
        }
    }

    /// <summary>The colour at a share of the way along, clamped to the ends.</summary>
    public string At(double share) => colors[Math.Clamp((int)Math.Round(share * (Steps - 1)), 0, Steps - 1)];

    /// <summary>The colour of a value on a scale from -limit to limit.</summary>
    public string Signed(double value, double limit) => At(0.5 + (value / (2 * limit)));

    /// <summary>Draws the scale under its title, with the labels evenly spaced below. It is 44 pixels high.</summary>
    public void Key(Svg svg, double x, double y, string title, params string[] labels)
    {
        const double Width = 175;
        svg.Label(x, y + 6, title);
        svg.Cells(new Box(x, y + 16, Width, 10), 1, Steps, (_, step) => colors[step]);
        for (var i = 0; i < labels.Length; i++)
        {
            var anchor = i == 0 ? Anchor.Start : i == labels.Length - 1 ? Anchor.End : Anchor.Middle;
            svg.Label(x + (Width * i / (labels.Length - 1)), y + 36, labels[i], anchor, Svg.SmallFont);
        }
    }
}
