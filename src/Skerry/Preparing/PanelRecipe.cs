namespace Skerry.Preparing;

/// <summary>
/// How the kernels turn some variables of a normalised table into rows of about unit size: (x - centre) scale, shrunk to the cap, less the
/// mean. All its numbers are in the kernels' own units.
/// </summary>
/// <param name="Source">The table.</param>
/// <param name="Variables">Their places among its numeric variables, rising.</param>
/// <param name="Centres">For each batch, what is subtracted from each variable.</param>
/// <param name="Scales">What each is then multiplied by.</param>
/// <param name="Unit">What 1 in a row is on the prepared scale.</param>
internal sealed record PanelRecipe(NormalizedTable Source, int[] Variables, double[][] Centres, double[] Scales, double Unit)
{
    /// <summary>The greatest root mean square of a row.</summary>
    public double Cap { get; init; } = float.MaxValue;

    /// <summary>What is subtracted last; null for nothing.</summary>
    public double[]? Means { get; init; }

    /// <param name="source">The table.</param>
    /// <param name="variables">Their places among its numeric variables, rising.</param>
    /// <param name="centres">What the preparation subtracts from each.</param>
    /// <param name="scales">What it then divides each by.</param>
    public static PanelRecipe Of(NormalizedTable source, int[] variables, double[] centres, double[] scales)
    {
        var all = source.Variables;
        var unit = UnitNear(Math.Sqrt(variables.Select((j, k) => all.Variance[j] / (scales[k] * scales[k])).Average()));
        var byBatch = Array.ConvertAll(ShiftsOf(source, variables), shifts =>
            variables.Select((j, k) => (centres[k] + shifts[k] - source.Origin(j)) / source.Unit).ToArray());
        return new PanelRecipe(source, variables, byBatch, Array.ConvertAll(scales, scale => source.Unit / scale / unit), unit);
    }

    /// <summary>For each batch, how far its mean of each variable is from the whole table's.</summary>
    public static double[][] ShiftsOf(NormalizedTable source, int[] variables) => Array.ConvertAll(source.ByBatch, batch =>
        Array.ConvertAll(
            variables, j => batch.Count[j] == 0 ? 0 : source.Origin(j) + (source.Unit * batch.Mean[j]) - source.Variables.Mean[j]));

    /// <summary>A power of two, so that dividing by it rounds nothing.</summary>
    public static double UnitNear(double size) => double.IsNormal(size) ? Math.ScaleB(1, Math.ILogB(size)) : 1;
}
