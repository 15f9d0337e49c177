namespace Skerry.Report;

/// <summary>Which part of a label stands at its position.</summary>
internal enum Anchor
{
    Start,
    Middle,
    End,
}

/// <summary>
/// A drawing. It uses attributes alone, with no style sheet, font or image, so that it looks the same in a page and in an editor.
/// </summary>
internal sealed class Svg(double width, double height = 0) : Markup
{
    public const double Full = 960;
    public const double Half = 468;
    public const double FontSize = 12;
    public const double SmallFont = 10.5;

    public double Width { get; set; } = width;

    public double Height { get; set; } = height;

    public Box Bounds => new(0, 0, Width, Height);

    /// <summary>The next of a grid of panels, which the drawing grows to hold.</summary>
    public Box Panel(int index, int columns, double height)
    {
        var panel = new Box(0, index / columns * height, Width, height).Column(index % columns, columns);
        Height = Math.Max(Height, panel.Bottom);
        return panel;
    }

    /// <summary>Text whose middle is at height <paramref name="y"/>.</summary>
    public void Label(double x, double y, string text, Anchor anchor = Anchor.Start, double size = FontSize, string color = Palette.Ink)
    {
        if (text.Length > 0)
        {
            Add($"<text x=\"{x}\" y=\"{y + (0.35 * size)}\"");
            EndText(text, anchor, size, color);
        }
    }

    /// <summary>Text that reads upwards.</summary>
    public void Upright(double x, double y, string text, Anchor anchor, double size = FontSize)
    {
        if (text.Length > 0)
        {
            Add($"<text transform=\"translate({x + (0.35 * size)} {y}) rotate(-90)\"");
            EndText(text, anchor, size, Palette.Ink);
        }
    }

    public void Heading(double x, double y, string text)
    {
        if (text.Length > 0)
        {
            Add($"<text x=\"{x}\" y=\"{y + (0.35 * FontSize)}\" font-weight=\"bold\"");
            EndText(text, Anchor.Start, FontSize, Palette.Ink);
        }
    }

    public void Line(double x1, double y1, double x2, double y2, string color, double width = 1, bool dashed = false)
    {
        Add($"<path d=\"M{x1} {y1}L{x2} {y2}\"");
        EndStroke(color, width, dashed);
    }

    public void Polyline(double[] x, double[] y, string color, double width = 1.5, bool dashed = false)
    {
        Add($"<path d=\"");
        for (var i = 0; i < x.Length; i++)
        {
            Add($"{(i == 0 ? "M" : " ")}{x[i]} {y[i]}");
        }

        Add($"\" stroke-linejoin=\"round\"");
        EndStroke(color, width, dashed);
    }

    public void Stroke(Markup path, string color, double width = 1)
    {
        Add($"<path d=\"{path}\"");
        EndStroke(color, width, dashed: false);
    }

    public void Rect(Box box, string fill, string? hover = null)
    {
        StartRect(box);
        Add($" fill=\"{fill}\"");
        End("rect", hover);
    }

    public void Outline(Box box)
    {
        StartRect(box);
        EndStroke(Palette.Neutral, 0.8, dashed: false);
    }

    /// <summary>A clear pane over a sample's part of a figure. The page selects by it, and frosts it while others are selected.</summary>
    public void Pane(Box box, int sample, string hover)
    {
        StartRect(box);
        Add($" class=\"pane\" fill=\"#fff\" fill-opacity=\"0\" data-s=\"{sample}\"");
        End("rect", hover);
    }

    /// <summary>A marker. With a <paramref name="sample"/> it takes part in the page's selection.</summary>
    public void Mark(double x, double y, Symbol symbol, double radius = 4, string? hover = null, int sample = -1)
    {
        Add($"<path d=\"M{x} {y}");
        symbol.Trace(this, radius);
        Add($"\" fill=\"{symbol.Color}\" stroke=\"{symbol.Color}\"");
        if (symbol.Fill < 1)
        {
            Add($" fill-opacity=\"{symbol.Fill:0.##}\"");
        }

        if (sample >= 0)
        {
            Add($" data-s=\"{sample}\"");
        }

        End("path", hover);
    }

    /// <summary>
    /// A matrix of colours. Each colour is one path of strokes a cell wide, which costs about eight bytes for a run of cells.
    /// </summary>
    public void Cells(Box box, int rows, int columns, Func<int, int, string> color)
    {
        var paths = new Dictionary<string, Markup>();
        for (var row = 0; row < rows; row++)
        {
            for (int start = 0, end = 1; start < columns; start = end++)
            {
                var own = color(row, start);
                while (end < columns && color(row, end) == own)
                {
                    end++;
                }

                var path = paths.GetValueOrDefault(own) ?? (paths[own] = new Markup());
                path.Add($"M{start} {row}h{end - start}");
            }
        }

        Add($"<g transform=\"translate({box.Left} {box.Top}) scale({box.Width / columns:0.#####} {box.Height / rows:0.#####}) ");
        Add($"translate(0 .5)\" fill=\"none\" shape-rendering=\"crispEdges\">");
        foreach (var (own, path) in paths)
        {
            Add($"<path stroke=\"{own}\" d=\"{path}\"/>");
        }

        Add($"</g>\n");
    }

    /// <summary>The whole element, as it stands in a page or in a file of its own.</summary>
    public Markup Element(string title, string description)
    {
        var element = new Markup();
        element.Add($"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{Height}\" viewBox=\"0 0 {Width} {Height}\"");
        element.Add($" role=\"img\" aria-label=\"{title}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FontSize}\">\n");
        element.Add($"<desc>{title}. {description}</desc>\n<rect width=\"{Width}\" height=\"{Height}\" fill=\"#fff\"/>\n{this}</svg>\n");
        return element;
    }

    private void StartRect(Box box) => Add($"<rect x=\"{box.Left}\" y=\"{box.Top}\" width=\"{box.Width}\" height=\"{box.Height}\"");

    private void EndStroke(string color, double width, bool dashed)
    {
        Add($" fill=\"none\" stroke=\"{color}\" stroke-width=\"{width}\"");
        AddVerbatim(dashed ? " stroke-dasharray=\"5 4\"/>\n" : "/>\n");
    }

    private void EndText(string text, Anchor anchor, double size, string color)
    {
        AddVerbatim(anchor == Anchor.Start ? "" : anchor == Anchor.Middle ? " text-anchor=\"middle\"" : " text-anchor=\"end\"");
        if (size != FontSize)
        {
            Add($" font-size=\"{size}\"");
        }

        Add($" fill=\"{color}\">{text}</text>\n");
    }

    private void End(string element, string? hover)
    {
        if (hover is null)
        {
            Add($"/>\n");
        }
        else
        {
            Add($"><title>{hover}</title></{element}>\n");
        }
    }
}
