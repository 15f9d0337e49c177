namespace Skerry.Report;

/// <summary>A range of values with its title, and the round numbers at which to mark it.</summary>
internal sealed record Axis(string Title, double Min, double Max)
{
    /// <summary>Whether ticks fall on whole numbers only.</summary>
    public bool Whole { get; init; }

    /// <summary>For an axis of positive counts that span decades.</summary>
    public bool Logarithmic { get; init; }

    /// <summary>Whether the axis has no ticks, as where only a shape matters.</summary>
    public bool Bare { get; init; }

    /// <summary>Covers the values with a margin, even if they are all equal.</summary>
    public static Axis Around(string title, IEnumerable<double> values, double margin = 0.05)
    {
        var (min, max) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in values)
        {
            (min, max) = double.IsFinite(value) ? (Math.Min(min, value), Math.Max(max, value)) : (min, max);
        }

        (min, max) = min <= max ? (min, max) : (0, 0);
        var pad = max - min > 1e-13 * Math.Abs(max) ? margin * (max - min) : Math.Max(1, 1e-6 * Math.Abs(max));
        return new Axis(title, min - pad, max + pad);
    }

    /// <summary>For things numbered from <paramref name="first"/> to <paramref name="last"/>, each with a slot one wide.</summary>
    public static Axis Slots(string title, int first, int last) => new(title, first - 0.6, last + 0.6) { Whole = true };

    public static Axis Probability(string title) => new(title, 0, 1);

    /// <summary>How far along the axis a value lies, from 0 to 1.</summary>
    public double Share(double value) => Logarithmic ? Math.Log(value / Min) / Math.Log(Max / Min) : (value - Min) / (Max - Min);

    /// <summary>As many ticks as fit in a length without their labels touching.</summary>
    public List<Tick> Ticks(double pixels, bool horizontal)
    {
        if (Bare || Logarithmic)
        {
            return Bare ? [] : Decades();
        }

        for (var rank = (int)Math.Floor(3 * Math.Log10(Math.Max((Max - Min) * 12 / pixels, Whole ? 1 : 0))); ; rank++)
        {
            var step = Round(rank);
            var spacing = pixels * step / (Max - Min);
            var ticks = Multiples(step);
            var needed = horizontal ? Wording.Widest(ticks.Select(tick => tick.Label), pixels) + (Whole ? 8 : 22) : 24;
            if (spacing >= Math.Max(needed, Whole && step == 1 ? 0 : pixels / 9))
            {
                return ticks;
            }

            if (Multiples(Round(rank + 1)).Count < 2)
            {
                return ticks.Count > 2 && spacing < needed - 12 ? [ticks[0], ticks[^1]] : ticks;
            }
        }
    }

    /// <summary>The series 1, 2, 5, 10, ..., in which 1 has rank 0.</summary>
    private static double Round(int rank)
    {
        var decade = (int)Math.Floor(rank / 3.0);
        return Math.Pow(10, decade) * (rank - (3 * decade)) switch { 0 => 1, 1 => 2, _ => 5 };
    }

    private List<Tick> Multiples(double step)
    {
        var last = (int)Math.Floor(Math.Log10(step) + 1e-9);
        var first = (int)Math.Floor(Math.Log10(Math.Max(Math.Abs(Min), Math.Abs(Max))));
        var format = first is >= 9 or < -4
            ? $"0.{new string('#', Math.Clamp(first - last, 1, 15))}e0" : "N" + Wording.Whole(Math.Max(-last, 0));
        var ticks = new List<Tick>();
        for (var multiple = (long)Math.Ceiling((Min / step) - 1e-9); multiple <= (Max / step) + 1e-9; multiple++)
        {
            ticks.Add(new Tick(multiple * step, multiple == 0 ? "0" : Wording.Format(multiple * step, format)));
        }

        return ticks;
    }

    private List<Tick> Decades()
    {
        var ticks = new List<Tick>();
        for (var rank = 0; Round(rank) <= Max; rank += Max > 2000 ? 3 : 1)
        {
            ticks.Add(new Tick(Round(rank), Wording.Whole(Round(rank))));
        }

        return ticks;
    }

    internal sealed record Tick(double Value, string Label);
}
