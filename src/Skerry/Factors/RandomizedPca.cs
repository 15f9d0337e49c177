using Skerry.Kernels;
using Skerry.Preparing;

namespace Skerry.Factors;

/// <summary>
/// Principal components of a prepared view, dense or sparse, in single precision on its back end. Every sample is in the last steps and
/// gets its scores from its own cells. Components that stand clear of the noise come out as in an exact decomposition; those within it
/// are only directions of nearly as much variance.
/// </summary>
internal static class RandomizedPca
{
    /// <summary>Up to this many samples or variables, every component is found.</summary>
    private const int MostForAll = 128;

    /// <summary>The directions that are followed beyond those wanted, which speed the convergence of these.</summary>
    private const int SpareDirections = 16;

    /// <summary>A larger table takes its first steps on so many samples, and only its last on all.</summary>
    private const int WarmUpSamples = 4000;

    private const int Steps = 10;
    private const int ShownDigits = 6;

    /// <summary>An eigenvalue below this share of the largest is rounding error.</summary>
    private const double RankTolerance = 1e-6;

    /// <summary>At least so many components, or all there are. A missing cell stands at its variable's mean.</summary>
    public static Reduction Of(PreparedView view, int count) => Decomposition(view, count).Reduction;

    /// <summary>Exactly the first so many, or all there are, with the scores that a new sample with the same gaps would get.</summary>
    public static Reduction Leading(PreparedView view, int count)
    {
        var (all, facts) = Decomposition(view, count);
        count = Math.Min(count, all.Count);
        var variances = all.Variances[..count];
        var signal = Reduction.SignalOf(variances, all.TotalVariance, view.Variables);
        var projection = new Projection(all.Projection.Centres, all.Projection.Loadings[..count], signal);
        var samples = view.Study.Table.SampleCount;
        var scores = LargeArray.Uninitialized<double>(samples * count);
        var residuals = new double[samples];
        var data = view.Data;
        Parts.Run(samples, (long)samples * view.Variables, view.Study.Machine.Cpu.Pool.Threads, (from, to) =>
        {
            for (var i = from; i < to; i++)
            {
                var own = scores.AsSpan(i * count, count);
                all.Scores.AsSpan(i * all.Count, count).CopyTo(own);
                var left = facts.Squares[i] - Vectors.SumOfSquares(own);
                residuals[i] = Math.Max(left, RankTolerance * facts.Squares[i]) / Math.Max(facts.KnownCells[i], 1);
                if (facts.KnownCells[i] < view.Variables)
                {
                    projection.Apply(data.Row(i), own);
                }
            }
        });
        return new Reduction(scores, variances, all.TotalVariance, projection) { Residuals = residuals };
    }

    /// <summary>Fills an array with numbers between -1 and 1, the same on every call.</summary>
    public static float[] RandomStart(int length)
    {
        var random = new RandomKey(seed: 0).Stream(0);
        var start = new float[length];
        for (var e = 0; e < length; e++)
        {
            start[e] = (float)((2 * random.Uniform()) - 1);
        }

        return start;
    }

    private static Found Decomposition(PreparedView view, int count)
    {
        var rank = Math.Min(view.Study.Table.SampleCount, view.Variables);
        var wanted = rank <= MostForAll ? rank : Math.Min(rank, (count + 31) / 32 * 32);
        if (!view.Components.TryGetValue(wanted, out var found))
        {
            view.Components[wanted] = found = view.Study.Machine.Stages.Count("components", () => Decompose(view, wanted, rank));
        }

        return (Found)found;
    }

    private static Found Decompose(PreparedView view, int wanted, int rank)
    {
        var samples = view.Study.Samples;
        var width = SingleLane.Pad(Math.Min(rank, wanted + SpareDirections));
        float[][] everyVariable = [[.. Enumerable.Repeat(1f, view.Variables)]];
        using var iteration = new SubspaceIteration(view.Study.Backend, RandomStart(view.Variables * width), width, everyVariable);
        var isLarge = samples.Length > 2 * WarmUpSamples;
        var means = isLarge ? AdvanceOnLarge(view, iteration) : view.GroupMoments([samples])[0].Mean;
        var recipe = view.Recipe with { Means = means };
        using var rows = new PanelStream(recipe, samples, gap: 0);
        iteration.Advance(rows, isLarge ? 0 : width >= rank ? 2 : Steps);
        using var products = iteration.Project(rows);
        var pairs = iteration.Ritz(products, samples.Length)[0];
        var toVariance = recipe.Unit * recipe.Unit / Math.Max(1, samples.Length - 1);
        double[] variances = [.. pairs.Values.Take(wanted).TakeWhile(value => value > RankTolerance * pairs.Values[0])
            .Select(value => value * toVariance)];
        var vectors = pairs.Vectors[..variances.Length];
        var columns = SingleLane.Pad(wanted);
        using var directions = iteration.Directions([vectors], columns);
        var loadings = Loadings(directions.ToArray<float>(view.Variables * columns), columns, vectors);
        using var scores = iteration.Rotate(products, samples.Length, [vectors], columns);

        var facts = rows.Facts();
        var total = facts.Squares.Sum() / Math.Max(1, samples.Length - 1);
        double[] centres = [.. means.Select((mean, k) => (mean * recipe.Unit) + view.Offsets[k])];
        var projection = new Projection(centres, loadings, Reduction.SignalOf(variances, total, view.Variables));
        var widened = Widened(scores, samples.Length, columns, variances.Length, recipe.Unit, Math.Sqrt(variances.FirstOrDefault(1)));
        var reduction = new Reduction(widened, variances, total, projection);
        return new Found(reduction, facts);
    }

    /// <summary>Some steps on a part of the samples, then one on them all, which also gives the means of their rows.</summary>
    private static double[] AdvanceOnLarge(PreparedView view, SubspaceIteration iteration)
    {
        var samples = view.Study.Samples;
        var some = Indexes.Choose(samples, WarmUpSamples, new RandomKey(seed: 0).Stream(1));
        var nearly = view.Recipe with { Means = view.GroupMoments([some])[0].Mean };
        using (var part = new PanelStream(nearly, some, gap: 0))
        {
            iteration.Advance(part, Steps / 2);
        }

        using var all = new PanelStream(nearly, samples, gap: 0);
        Moments[] left = [new Moments(view.Variables)];
        iteration.Advance(all, steps: 1, pass: all.PanelsAddingTo(left, [samples]));
        return [.. nearly.Means.Zip(left[0].Mean, (mean, rest) => mean + rest)];
    }

    /// <summary>Turns each component, and its vector, so that its largest loadings are positive.</summary>
    private static double[][] Loadings(float[] directions, int columns, double[][] vectors)
    {
        var loadings = new double[vectors.Length][];
        for (var f = 0; f < loadings.Length; f++)
        {
            var loading = loadings[f] = new double[directions.Length / columns];
            var cubes = 0.0;
            for (var j = 0; j < loading.Length; j++)
            {
                loading[j] = directions[(j * columns) + f];
                cubes += loading[j] * loading[j] * loading[j];
            }

            if (cubes < 0)
            {
                loadings[f] = Array.ConvertAll(loading, value => -value);
                vectors[f] = Array.ConvertAll(vectors[f], value => -value);
            }
        }

        return loadings;
    }

    /// <summary>The scores in the prepared unit, rounded to the digits that single precision gives those of the widest spread.</summary>
    private static double[] Widened(Slab scores, int samples, int columns, int count, double unit, double spread)
    {
        const int RowsAtOnce = 4096;
        var grid = Math.Pow(10, Math.Floor(ShownDigits - Math.Log10(spread)));
        var widened = LargeArray.Uninitialized<double>(samples * count);
        var rows = new float[Math.Min(samples, RowsAtOnce) * columns];
        for (var first = 0; first < samples; first += RowsAtOnce)
        {
            var taken = Math.Min(RowsAtOnce, samples - first);
            scores.ReadAs(first * columns / 2, rows.AsSpan(0, taken * columns));
            for (var r = 0; r < taken; r++)
            {
                for (var f = 0; f < count; f++)
                {
                    widened[((first + r) * count) + f] = Math.Round(unit * grid * rows[(r * columns) + f]) / grid;
                }
            }
        }

        return widened;
    }

    private sealed record Found(Reduction Reduction, RowFacts Facts);
}
