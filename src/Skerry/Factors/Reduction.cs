using System.Numerics.Tensors;
using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Factors;

/// <summary>A table's leading factors. There are fewer than were asked for where its rank is lower, and none if it is constant.</summary>
/// <param name="Scores">Samples by factors, row by row.</param>
/// <param name="Variances">Each factor's eigenvalue, falling.</param>
/// <param name="TotalVariance">The sum of all the eigenvalues, kept or not.</param>
/// <param name="Projection">Gives these scores for these samples, and scores for new ones.</param>
internal sealed record Reduction(double[] Scores, double[] Variances, double TotalVariance, Projection Projection)
{
    /// <summary>An eigenvalue below this share of the largest is rounding error.</summary>
    private const double RankTolerance = 1e-12;

    private const int VariablesPerJob = 512;
    private const int SamplesPerJob = 32;

    public int Count => Variances.Length;

    /// <summary>Each factor's share of the total variance.</summary>
    public double[] Shares => [.. Variances.Select(variance => variance / TotalVariance)];

    /// <summary>Each sample's mean square in the directions that the factors leave out; null unless it came with them.</summary>
    public double[]? Residuals { get; init; }

    /// <summary>The share of each factor's variance that stands above the variance left in other directions.</summary>
    public static double[] SignalOf(double[] variances, double total, int variables)
    {
        // Where the factors span the table, any small remainder gives the exact conditional expectation of a missing cell.
        var remainder = (total - variances.Sum()) / Math.Max(1, variables - variances.Length);
        return [.. variances.Select(variance => Math.Max(0, 1 - (Math.Max(remainder, 1e-3 * variances[^1]) / variance)))];
    }

    /// <summary>The singular value decomposition of the residuals, through their Gram matrix.</summary>
    public static Reduction Of(Residuals residuals, int factors, bool profiles, Machine machine)
    {
        var pool = machine.Cpu.Pool;
        var size = Math.Min(residuals.Rows, residuals.Columns);
        MemoryBudget.Require(
            size > 46_000 ? double.MaxValue : 12.0 * size * size,
            Text.Invariant($"Finding the factors of {residuals.Rows:N0} x {residuals.Columns:N0}"),
            "Keep fewer variables with --top-variables.");
        var backend = machine.For(new Workload((double)size * residuals.Rows * residuals.Columns, size * (size / 24.0)));
        var gram = GramMatrix.Of(residuals, backend, pool);
        var total = Enumerable.Range(0, size).Sum(i => gram[(i * size) + i]);
        if (!double.IsFinite(total))
        {
            throw SkerryException.Input("The values are too large to square. Rescale them, or take logs with --log2.");
        }

        var pairs = total > 0 ? Eigenpairs.Leading(Normalised(gram, total), size, Math.Min(factors, size), pool) : new Eigenpairs([], []);
        double[] variances = [.. pairs.Values.TakeWhile(value => value > RankTolerance * pairs.Values[0]).Select(value => value * total)];
        var vectors = pairs.Vectors[..variances.Length];
        var loadings = GramMatrix.IsOfSamples(residuals) ? LoadingsOf(vectors, residuals, pool) : vectors;
        var projection = new Projection(residuals.Centres, loadings, SignalOf(variances, total, residuals.Columns), profiles);
        var scores = ScoresOf(residuals.Data, projection, pool);
        for (var f = 0; f < loadings.Length; f++)
        {
            Orient(scores, f, loadings.Length, loadings[f]);
        }

        return new Reduction(scores, variances, total, projection);
    }

    /// <summary>
    /// Gives a factor's scores their longer tail on the right or, if they are symmetric, its largest loadings a positive sign.
    /// Neither depends on the order of rows or columns.
    /// </summary>
    public static void Orient(double[] scores, int factor, int count, double[] loading)
    {
        double cubes = 0, size = 0;
        for (var at = factor; at < scores.Length; at += count)
        {
            var cube = scores[at] * scores[at] * scores[at];
            cubes = cubes + cube;
            size = size + Math.Abs(cube);
        }

        if ((Math.Abs(cubes) > 1e-6 * size ? cubes : loading.Sum(value => value * value * value)) < 0)
        {
            TensorPrimitives.Negate<double>(loading, loading);
            for (var at = factor; at < scores.Length; at += count)
            {
                scores[at] = -scores[at];
            }
        }
    }

    private static double[] Normalised(double[] gram, double total)
    {
        TensorPrimitives.Divide(gram, total, gram);
        return gram;
    }

    /// <summary>v = Z'u / |Z'u|.</summary>
    private static double[][] LoadingsOf(double[][] vectors, Residuals residuals, WorkerPool pool)
    {
        double[][] loadings = [.. vectors.Select(_ => new double[residuals.Columns])];
        pool.For((residuals.Columns + VariablesPerJob - 1) / VariablesPerJob, job =>
        {
            var first = job * VariablesPerJob;
            var row = new double[Math.Min(VariablesPerJob, residuals.Columns - first)];
            for (var i = 0; i < residuals.Rows; i++)
            {
                residuals.Copy(i, first, row.Length, row);
                for (var f = 0; f < vectors.Length; f++)
                {
                    var part = loadings[f].AsSpan(first, row.Length);
                    TensorPrimitives.MultiplyAdd(row, vectors[f][i], part, part);
                }
            }
        });
        foreach (var loading in loadings)
        {
            TensorPrimitives.Divide(loading, Math.Sqrt(TensorPrimitives.Dot<double>(loading, loading)), loading);
        }

        return loadings;
    }

    private static double[] ScoresOf(Table data, Projection projection, WorkerPool pool)
    {
        var count = projection.Loadings.Length;
        var scores = new double[data.SampleCount * count];
        pool.For((data.SampleCount + SamplesPerJob - 1) / SamplesPerJob, job =>
        {
            var residuals = new double[data.VariableCount];
            for (var i = job * SamplesPerJob; i < Math.Min(data.SampleCount, (job + 1) * SamplesPerJob); i++)
            {
                projection.Apply(data.Row(i), scores.AsSpan(i * count, count), residuals);
            }
        });
        return scores;
    }
}
