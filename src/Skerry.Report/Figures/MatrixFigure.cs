namespace Skerry.Report;

/// <summary>Small matrices of named rows and numbered columns, side by side, each over its own colour key.</summary>
internal static class MatrixFigure
{
    private const double RowHeight = 13;

    public static Svg Draw(string[] rows, string columnTitle, int columns, params Layer[] layers)
    {
        var svg = new Svg(layers.Length > 1 || columns > 20 ? Svg.Full : Svg.Half);
        var names = Wording.Widest(rows, 170, Svg.SmallFont);
        var all = new Box(names + 14, 38, svg.Width - names - 14, rows.Length * Math.Clamp(200.0 / rows.Length, RowHeight, 26));
        for (var row = 0; row < rows.Length; row++)
        {
            svg.Label(all.Left - 6, all.Row(row, rows.Length).CenterY, Wording.Fit(rows[row], names, Svg.SmallFont), Anchor.End,
                Svg.SmallFont);
        }

        for (var at = 0; at < layers.Length; at++)
        {
            var layer = layers[at];
            var area = all.Column(at, layers.Length).Inset(0, 0, 20, 0);
            var limit = Axis.Around("",
                Order.UpTo(rows.Length * columns).Select(cell => Math.Abs(layer.Value(cell / columns, cell % columns))), 0).Max;
            svg.Cells(area, rows.Length, columns, (row, column) =>
                layer.IsProbability
                    ? Palette.Sequential.At(layer.Value(row, column)) : Palette.Diverging.Signed(layer.Value(row, column), limit));
            svg.Outline(area);
            svg.Label(area.CenterX, 12, columnTitle, Anchor.Middle);
            foreach (var tick in Axis.Slots("", 1, columns).Ticks(area.Width, horizontal: true))
            {
                svg.Label(area.Column((int)tick.Value - 1, columns).CenterX, area.Top - 9, tick.Label, Anchor.Middle, Svg.SmallFont);
            }

            string[] labels = layer.IsProbability ? ["0", "0.5", "1"] : [Wording.Number(-limit), "0", Wording.Number(limit)];
            (layer.IsProbability ? Palette.Sequential : Palette.Diverging).Key(svg, area.Left, area.Bottom + 10, layer.Title, labels);
        }

        svg.Height = all.Bottom + 56;
        return svg;
    }

    /// <summary>One matrix: probabilities, or values on either side of zero, by row and column.</summary>
    internal sealed record Layer(string Title, Func<int, int, double> Value, bool IsProbability = false);
}
