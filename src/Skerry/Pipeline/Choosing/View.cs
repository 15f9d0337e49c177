using Skerry.Factors;

namespace Skerry.Pipeline;

/// <summary>
/// A wide table seen through one choice of variables: their principal components, and how many of those rise above the noise.
/// </summary>
internal sealed class View
{
    /// <summary>More components than this are used only for more clusters than this.</summary>
    public const int MostSignal = 30;

    private const int FewestComponents = 3;
    private const int UsualComponents = 32;
    private const int MostComponents = 64;

    private readonly Reduction reduction;
    private readonly double[] excess;
    private readonly Points scaled;
    private readonly Points scaledUncapped;
    private readonly Dictionary<int, (Points Capped, Points Uncapped)> spaces = [];

    /// <param name="steps">The preparation, with its choice of variables and its cap on the samples' lengths.</param>
    /// <param name="variables">How many it kept.</param>
    /// <param name="reduction">Their principal components.</param>
    /// <param name="excess">The factor by which the cap shrank each sample.</param>
    public View(PreparationOptions steps, int variables, Reduction reduction, double[] excess)
    {
        Steps = steps;
        Variables = variables;
        this.reduction = reduction;
        this.excess = excess;
        Rows = Scores.DistinctRows();
        HasRepeats = Rows.Length < Math.Min(Scores.Count, Subsample.MostSearched);
        var samples = Scores.Count <= Subsample.MostSearched ? Rows.Length : Scores.Count;
        Signal = CountSignal(reduction, Math.Max(samples - 1, 1), variables);
        var searched = Scores.Rows(Rows).ScaleDimensions(RootScales(reduction));
        scaled = searched.Centred();
        scaledUncapped = searched.ScalePoints(r => excess[Rows[r]]).Centred();
    }

    public PreparationOptions Steps { get; }

    public int Variables { get; }

    /// <summary>Of every sample.</summary>
    public Points Scores => new(reduction.Scores, reduction.Count);

    /// <summary>The samples that are searched. The spaces below hold only these.</summary>
    public int[] Rows { get; }

    /// <summary>Whether some samples are exact copies of others.</summary>
    public bool HasRepeats { get; }

    /// <summary>How many components rise above the noise.</summary>
    public int Signal { get; }

    /// <summary>Whether the first component has over twice the variance of any noise, which uneven noise alone does not give it.</summary>
    public bool HasStrongComponent => Signal > 0 && reduction.Variances[0] > 2 * reduction.Variances.ElementAtOrDefault(Signal);

    /// <summary>The space in which the ICLs of different numbers of clusters are compared.</summary>
    public Points CommonSpace => Space(Within(Math.Clamp(Signal, FewestComponents, MostSignal))).Capped;

    /// <summary>The searched samples' plain scores on every component, without the cap.</summary>
    private Points UncappedScores => field ??= Scores.Rows(Rows).ScalePoints(r => excess[Rows[r]]);

    /// <summary>How many components to find. A small table gets enough for the median eigenvalue to be among them.</summary>
    public static int ComponentsWanted(int samples, int variables, int clusters) =>
        Math.Min(samples, variables) <= 2 * MostComponents ? MostComponents : Math.Clamp(clusters, UsualComponents, MostComponents);

    /// <summary>What turns scores into those on which <see cref="FactorMixture"/>'s prior is a sphere.</summary>
    public static double[] RootScales(Reduction reduction) => Array.ConvertAll(reduction.Variances, variance => Math.Pow(variance, -0.25));

    /// <summary>
    /// K clusters span K - 1 directions, and need not be the strongest. Far more components than that would only give the search
    /// directions in which to find chance gaps.
    /// </summary>
    public int ComponentsFor(int clusters) => Within(Math.Max(clusters, Math.Clamp(Signal, FewestComponents, (2 * clusters) + 4)));

    /// <summary>The space in which so many clusters are sought.</summary>
    public Points SpaceFor(int clusters) => Space(ComponentsFor(clusters)).Capped;

    /// <summary>The same without the cap, which bends one long cloud into two lumps.</summary>
    public Points UncappedSpaceFor(int clusters) => Space(ComponentsFor(clusters)).Uncapped;

    /// <summary>The given samples' plain scores on the components above the noise, without the cap.</summary>
    public Points SignalOf(IReadOnlyList<int> rows) =>
        Scores.Rows(rows).Leading(Math.Clamp(Signal, 1, MostSignal)).ScalePoints(r => excess[rows[r]]);

    /// <summary>Each cluster's mean in each prepared variable, as far as the components show it, and without the cap.</summary>
    /// <param name="partition">Of the samples that are searched.</param>
    public double[][] CentresInVariables(Partition partition)
    {
        var centres = partition.In(UncappedScores).Centres;
        var means = new double[centres.Count][];
        for (var k = 0; k < means.Length; k++)
        {
            means[k] = new double[Variables];
            for (var f = 0; f < centres.Dimension; f++)
            {
                Vectors.MultiplyAdd(reduction.Projection.Loadings[f], centres[k][f], means[k], means[k]);
            }
        }

        return means;
    }

    /// <summary>
    /// Gavish and Donoho's (2014) threshold, against the median eigenvalue or else the mean of those that were not found.
    /// </summary>
    private static int CountSignal(Reduction reduction, int degrees, int variables)
    {
        var rank = Math.Min(degrees, variables);
        var aspect = (double)rank / Math.Max(degrees, variables);
        var variances = reduction.Variances;
        double threshold;
        if (rank / 2 < variances.Length)
        {
            var overMedian = (((((0.56 * aspect) - 0.95) * aspect) + 1.82) * aspect) + 1.43;
            threshold = overMedian * overMedian * (variances[(rank - 1) / 2] + variances[rank / 2]) / 2;
        }
        else
        {
            var overMean = (2 * (aspect + 1)) + (8 * aspect / (aspect + 1 + Math.Sqrt((aspect * aspect) + (14 * aspect) + 1)));
            var leading = Math.Min(variances.Length, UsualComponents);
            threshold = overMean * (reduction.TotalVariance - variances[..leading].Sum()) / (rank - leading);
        }

        return variances.Count(variance => variance > threshold);
    }

    private int Within(int components) => Math.Min(components, Math.Clamp(Rows.Length - 2, 1, Math.Min(reduction.Count, MostComponents)));

    private (Points Capped, Points Uncapped) Space(int components)
    {
        if (!spaces.TryGetValue(components, out var space))
        {
            space = (scaled.Leading(components), scaledUncapped.Leading(components));
            spaces[components] = space;
        }

        return space;
    }
}
