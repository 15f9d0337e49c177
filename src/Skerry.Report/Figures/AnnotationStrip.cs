namespace Skerry.Report;

/// <summary>
/// One annotation as a band of colour: a scale for numbers, otherwise a colour and a shape for each of its commonest labels.
/// </summary>
internal sealed class AnnotationStrip
{
    private const int MostLevels = 18;
    private const string Other = "#d5d9dd";

    private readonly Annotation annotation;
    private readonly string[] levels;
    private readonly int distinct;
    private readonly Axis? scale;
    private readonly int firstColor;

    private AnnotationStrip(Annotation annotation, string name, int firstColor)
    {
        this.annotation = annotation;
        Name = name;
        this.firstColor = firstColor;
        var labels = Order.Commonest(annotation.Values);
        distinct = labels.Length;
        levels = Order.Labels(labels.Take(MostLevels));
        var numbers = Array.ConvertAll(labels, label => Sheet.NumberOrNaN(label));
        scale = distinct > MostLevels && Array.TrueForAll(numbers, double.IsFinite) ? Axis.Around(name, numbers, margin: 0) : null;
    }

    public string Name { get; }

    /// <summary>How closely it goes with the clusters, if that was measured.</summary>
    public double? Association { get; private init; }

    /// <summary>What stands beside the strip.</summary>
    public string Label => Association is { } strength ? $"{Name} ({Wording.Fixed(strength, 2)})" : Name;

    /// <summary>The annotations that tell some samples apart and put some together, and the known classes in any case.</summary>
    public static List<AnnotationStrip> Of(RunView run)
    {
        var strips = new List<AnnotationStrip>();
        var colors = 0;
        foreach (var annotation in run.Annotations)
        {
            var strip = new AnnotationStrip(annotation, run.Title(annotation), colors) { Association = run.Association(annotation) };
            if (annotation == run.Truth || strip.scale is not null || (strip.distinct > 1 && strip.distinct <= run.Ids.Length * 2 / 3))
            {
                strips.Add(strip);
                colors += strip.levels.Length;
            }
        }

        return strips;
    }

    public void Draw(Svg svg, Box box, int[] samples)
    {
        svg.Cells(box, 1, samples.Length, (_, slot) => Color(annotation.Values[samples[slot]]));
        for (int start = 0, end = 1; scale is null && start < samples.Length; start = end++)
        {
            var value = annotation.Values[samples[start]];
            while (end < samples.Length && annotation.Values[samples[end]] == value)
            {
                end++;
            }

            var slot = box.Width / samples.Length;
            if (Array.IndexOf(levels, value) is >= 0 and var level && (end - start) * slot >= 7)
            {
                svg.Mark(box.Left + ((start + end) * slot / 2), box.CenterY, new Symbol(Palette.TextOn(Color(value)), level), 2);
            }
        }
    }

    public void Key(Svg svg, double left)
    {
        var legend = new Legend(svg, left, Name);
        if (scale is not null)
        {
            legend.Patch(Shade(0), $"from {Wording.Number(scale.Min)}").Patch(Shade(1), $"to {Wording.Number(scale.Max)}");
        }
        else
        {
            for (var level = 0; level < levels.Length; level++)
            {
                legend.Patch(Color(levels[level]), levels[level], level);
            }

            if (distinct > levels.Length)
            {
                legend.Patch(Other, Text.Count(distinct - levels.Length, "rarer label"));
            }
        }

        if (annotation.Values.Contains(null))
        {
            legend.Note("(blank: unknown)");
        }
    }

    private static string Shade(double share) => Palette.Sequential.At(0.15 + (0.85 * share));

    private string Color(string? value) =>
        value is null ? Palette.White
        : scale is not null ? Shade(scale.Share(Sheet.NumberOrNaN(value)))
        : Array.IndexOf(levels, value) is >= 0 and var level ? Palette.Class(firstColor + level) : Other;
}
