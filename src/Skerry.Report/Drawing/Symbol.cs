namespace Skerry.Report;

/// <summary>A marker's look. Its shape is a second cue beside its colour.</summary>
/// <param name="Color">Of the outline and the fill.</param>
/// <param name="Shape">Any index; the shapes repeat.</param>
/// <param name="Fill">The fill's opacity.</param>
internal sealed record Symbol(string Color, int Shape = Symbol.Circle, double Fill = 1)
{
    public const int Circle = 0;
    public const int Triangle = 1;
    public const int Square = 2;

    /// <summary>The corners x, y, x, y, ... of each shape after the circle, with about the unit circle's area.</summary>
    private static readonly double[][] Polygons =
    [
        [0, -1.25, 1.15, 0.8, -1.15, 0.8],
        [-0.85, -0.85, 0.85, -0.85, 0.85, 0.85, -0.85, 0.85],
        [0, -1.25, 1.1, 0, 0, 1.25, -1.1, 0],
        [0, 1.25, 1.15, -0.8, -1.15, -0.8],
        [
            -0.35, -1.1, 0.35, -1.1, 0.35, -0.35, 1.1, -0.35, 1.1, 0.35, 0.35, 0.35,
            0.35, 1.1, -0.35, 1.1, -0.35, 0.35, -1.1, 0.35, -1.1, -0.35, -0.35, -0.35,
        ],
        [-1, -1, 1, -1, -1, 1, 1, 1],
    ];

    public static Symbol OfCluster(int cluster) => new(Palette.Cluster(cluster), cluster);

    /// <summary>Continues a path that stands at the marker's centre.</summary>
    public void Trace(Markup path, double radius)
    {
        var shape = Shape % (Polygons.Length + 1);
        if (shape == Circle)
        {
            var r = Math.Round(radius, 1);
            path.Add($"m{-r} 0a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0");
            return;
        }

        var corners = Polygons[shape - 1];
        path.Add($"m{At(0)} {At(1)}");
        for (var i = 2; i < corners.Length; i++)
        {
            path.Add($" {At(i) - At(i - 2)}");
        }

        path.Add($"z");

        double At(int i) => Math.Round(corners[i] * radius, 1);
    }
}
