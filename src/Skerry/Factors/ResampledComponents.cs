using MathNet.Numerics.Statistics;
using Skerry.Kernels;
using Skerry.Kernels.Algebra;
using Skerry.Preparing;

namespace Skerry.Factors;

/// <summary>
/// The choice of variables and the principal components of a view, made again for each of some resamples. A resample leaves out some
/// samples and some variables, and others of the most variable take their places. All resamples share each pass over the table.
/// </summary>
internal sealed class ResampledComponents : IDisposable
{
    private const int SpareDirections = 6;

    /// <summary>The multiplications that the steps of all the resamples may take, which sets how many steps there are.</summary>
    private const double Budget = 6e9;

    private readonly PanelRecipe recipe;
    private readonly Slab directions;
    private readonly float[] scores;
    private readonly int resamples;
    private readonly int columns;

    /// <param name="view">The study as it was fitted.</param>
    /// <param name="count">How many components each resample gets.</param>
    /// <param name="samples">The samples that the resamples are drawn from, rising.</param>
    /// <param name="members">For each resample, its places among those samples, rising.</param>
    /// <param name="variableShare">The share of the variables that a resample keeps.</param>
    /// <param name="streams">Each resample's random numbers.</param>
    public ResampledComponents(PreparedView view, int count, int[] samples, int[][] members, double variableShare, RandomStream[] streams)
    {
        resamples = members.Length;
        columns = SingleLane.Pad(count);
        (recipe, var variableWeights) = ChooseVariables(view, samples, members, variableShare, streams);
        using var rows = new PanelStream(recipe, samples, gap: 0);
        var weights = new float[resamples * samples.Length];
        foreach (var (r, places) in members.Index())
        {
            Array.ForEach(places, place => weights[(r * samples.Length) + place] = 1);
        }

        using var sampleWeights = rows.Backend.Borrow<float>(weights);
        var width = SingleLane.Pad(count + SpareDirections);
        using var iteration = new SubspaceIteration(rows.Backend, Start(view, count, width), width, variableWeights);
        var stepCost = 2.0 * samples.Length * rows.Variables * width * resamples;
        iteration.Advance(rows, (int)Math.Clamp(Budget / stepCost, 2, 6), sampleWeights);
        using var products = iteration.Project(rows, sampleWeights);
        var pairs = iteration.Ritz(products, samples.Length);
        var vectors = Array.ConvertAll(pairs, own => own.Vectors[..count]);
        Variances = [.. pairs.Select(
            (own, r) => own.Values[..count].Select(value => Math.Max(value, 1e-6 * own.Values[0]) / members[r].Length).ToArray())];
        directions = iteration.Directions(vectors, columns);
        using var rotated = iteration.Rotate(products, samples.Length, vectors, columns);
        scores = rotated.ToArray<float>(samples.Length * resamples * columns);
    }

    /// <summary>For each resample, its components' variances, in the unit of its scores.</summary>
    public double[][] Variances { get; }

    /// <summary>A resample's scores for the sample at this place, which must be one of its own.</summary>
    public ReadOnlySpan<float> Scores(int resample, int place) =>
        scores.AsSpan(((place * resamples) + resample) * columns, Variances[resample].Length);

    /// <summary>For each resample, the cluster that its rule gives every sample of the study.</summary>
    public int[][] Classify(IReadOnlyList<LinearRule> rules)
    {
        // A rule is linear in the scores and so in the variables, and one product gives each sample's score for every cluster.
        var count = Variances[0].Length;
        var clusters = rules[0].Constants.Length;
        var at = new Placement(0, SingleLane.Pad(resamples * clusters));
        var coefficients = new float[resamples * columns * at.Pitch];
        for (var column = 0; column < resamples * clusters; column++)
        {
            var (r, k) = Math.DivRem(column, clusters);
            for (var a = 0; a < count; a++)
            {
                coefficients[(((r * columns) + a) * at.Pitch) + column] = (float)rules[r].Coefficients[k][a];
            }
        }

        using var rows = new PanelStream(recipe, recipe.Source.Study.Samples, gap: 0);
        var backend = rows.Backend;
        using var onScores = backend.Borrow<float>(coefficients);
        using var onVariables = backend.AllocateWords((long)MatrixProduct.PadRows(rows.Variables) * at.Pitch);
        var depth = resamples * columns;
        SubspaceIteration.Multiply<AsStored>(
            backend, rows.Variables, at.Pitch, depth, (directions, new(0, depth)), (onScores, at), (onVariables, at));

        var pitch = SingleLane.Pad(rows.Samples);
        using var constants = backend.Borrow<float>(rules.SelectMany(rule => rule.Constants).Select(value => (float)value).ToArray());
        using var sums = backend.AllocateWords((long)MatrixProduct.PadRows(rows.MostRows) * at.Pitch);
        using var labels = backend.AllocateWords((long)resamples * pitch);
        foreach (var (first, taken) in rows.Panels())
        {
            SubspaceIteration.Multiply<AsStored>(
                backend, taken, at.Pitch, rows.Variables, (rows.Panel, new(0, rows.Pitch)), (onVariables, at), (sums, at));
            var kernel = new RowArgMax(
                backend.GroupSize(RowArgMax.RowsPerJob * resamples), taken, at.Pitch, resamples, clusters, new(first, pitch));
            backend.Launch(kernel, (taken + RowArgMax.RowsPerJob - 1) / RowArgMax.RowsPerJob, sums, constants, labels);
        }

        var found = new int[resamples][];
        for (var r = 0; r < resamples; r++)
        {
            labels.ReadAs<int>(r * pitch / 2, found[r] = new int[rows.Samples]);
        }

        return found;
    }

    public void Dispose() => directions.Dispose();

    /// <summary>The rows of every variable that a resample might keep, and which of them each does keep.</summary>
    private static (PanelRecipe Recipe, float[][] Weights) ChooseVariables(
        PreparedView view, int[] samples, int[][] members, double share, RandomStream[] streams)
    {
        // A tenth more than would make up for those left out lets the ranking change too. In a large study it would hardly change.
        var steps = view.Preparation.Steps;
        var isWhole = samples.Length == view.Study.Samples.Length;
        var pool = view.Study.View(steps with { TopVariables = (int)((isWhole ? 1.1 : 1) * view.Variables / share), CapLength = null });
        var recipe = pool.Recipe;
        using var uncapped = new PanelStream(recipe, samples, gap: float.NaN);
        var moments = uncapped.VariableMoments(isWhole && pool.Variables > view.Variables ? members : []);
        var weights = new float[members.Length][];
        for (var r = 0; r < weights.Length; r++)
        {
            var present = Indexes.Choose(Indexes.UpTo(pool.Variables), (int)Math.Ceiling(share * pool.Variables), streams[r]);
            var spreads = Array.ConvertAll(present, k => moments.Length > 0
                ? -moments[r].Squares[k] / (recipe.Scales[k] * recipe.Scales[k])
                : -recipe.Source.Variables.Variance[recipe.Variables[k]]);
            Array.Sort(spreads, present);
            weights[r] = new float[pool.Variables];
            Array.ForEach(present[..Math.Min(present.Length, view.Variables)], k => weights[r][k] = 1);
        }

        if (steps.CapLength is { } cap)
        {
            // The cap stands where it did among the samples' lengths.
            var ratio = uncapped.Facts().Lengths.Zip(samples, (length, i) => length / view.Lengths[i]).Where(double.IsFinite).Median();
            recipe = recipe with { Cap = cap * ratio / recipe.Unit };
        }

        using var capped = new PanelStream(recipe, samples, gap: float.NaN);
        return (recipe with { Means = capped.VariableMoments([Indexes.UpTo(samples.Length)])[0].Mean }, weights);
    }

    /// <summary>Every resample starts from the study's own components, which shortens the way to its own.</summary>
    private float[] Start(PreparedView view, int count, int width)
    {
        var loadings = RandomizedPca.Of(view, count).Projection.Loadings;
        var noise = RandomizedPca.RandomStart(recipe.Variables.Length * width);
        var start = new float[noise.Length * resamples];
        var size = 0.01f / MathF.Sqrt(recipe.Variables.Length);
        for (var k = 0; k < recipe.Variables.Length; k++)
        {
            var kept = Array.BinarySearch(view.Recipe.Variables, recipe.Variables[k]);
            var row = start.AsSpan(k * width * resamples, width * resamples);
            for (var f = 0; f < width; f++)
            {
                row[f] = (size * noise[(k * width) + f]) + (kept >= 0 && f < loadings.Length ? (float)loadings[f][kept] : 0);
            }

            for (var r = 1; r < resamples; r++)
            {
                row[..width].CopyTo(row[(r * width)..]);
            }
        }

        return start;
    }
}
