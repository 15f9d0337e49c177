using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Skerry.Factors;
using Skerry.Kernels;

namespace Skerry.Tests.Factors;

public class PartitionFinderTests
{
    private const double Weight = 5;
    private const double Sphere = 1.5;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_search_finds_the_best_of_all_partitions_of_a_few_points_and_its_score(int seed)
    {
        const int Samples = 8;
        var points = Groups(Samples, dimension: 3, groups: 1, seed);
        var problem = new SearchProblem(points, 3, Weight, Sphere);
        using var backend = new CpuBackend();
        var found = PartitionFinder.Find(backend, [new(problem, 1), new(problem, 2), new(problem, 3)], seed);
        var constant = found[0].Score - Score(points, found[0].Labels, 1);
        foreach (var clusters in (int[])[2, 3])
        {
            var best = Enumerable.Range(0, (int)Math.Pow(clusters, Samples - 1))
                .Select(code => Enumerable.Range(0, Samples).Select(i => code / (int)Math.Pow(clusters, i) % clusters).ToArray())
                .Where(labels => labels.Distinct().Count() == clusters).Max(labels => Score(points, labels, clusters));
            Assert.Equal(best, Score(points, found[clusters - 1].Labels, clusters), 1e-9);
            Assert.Equal(best, found[clusters - 1].Score - constant, 1e-3);
        }
    }

    [Fact]
    public void Many_groups_are_all_found_and_their_number_scores_best()
    {
        const int Count = 27;
        var points = Groups(samples: 1000, dimension: 20, Count, seed: 4);
        var problem = new SearchProblem(points, 20, Weight, Sphere);
        using var backend = new CpuBackend(threads: 2);
        var found = PartitionFinder.Find(backend, [new(problem, Count - 1), new(problem, Count), new(problem, Count + 1)], seed: 1);
        Assert.Same(found[1], found.MaxBy(partition => partition.Score));
        Assert.Equal(1, Contingency.Of(found[1].Labels, [.. Enumerable.Range(0, 1000).Select(i => i % Count)]).AdjustedRandIndex);
        Assert.Equal(found[1].Labels, points.Chunk(20).Select(point => found[1].Rule.Classify(point)));

        var alone = PartitionFinder.Find(backend, [new(problem, Count + 1)], seed: 1)[0];
        Assert.Equal(found[2].Labels, alone.Labels);
    }

    [Fact]
    public void A_given_partition_is_refined_and_keeps_its_numbers()
    {
        int[] truth = [.. Enumerable.Range(0, 90).Select(i => i % 3)];
        int[] start = [.. truth.Select((label, i) => i < 12 ? (label + 1) % 3 : label)];
        using var backend = new CpuBackend();
        var request =
            new PartitionRequest(new SearchProblem(Groups(90, 18, 3, seed: 5), 18, Weight, Sphere), 3) { Start = start, Effort = 0 };
        Assert.Equal(truth, PartitionFinder.Find(backend, [request], seed: 1)[0].Labels);
    }

    /// <summary>The groups overlap and differ in size, so where their border lies depends on how the sizes are weighed.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void No_move_of_one_point_betters_a_refined_partition(int seed)
    {
        const int Samples = 200;
        var points = Groups(Samples, dimension: 2, groups: 1, seed);
        int[] start = [.. Enumerable.Range(0, Samples).Select(i => i < Samples / 5 ? 1 : 0)];
        for (var i = 0; i < Samples; i++)
        {
            points[2 * i] += 4 * start[i];
        }

        using var backend = new CpuBackend();
        var request = new PartitionRequest(new SearchProblem(points, 2, Weight, Sphere), 2) { Start = start, Effort = 0 };
        var labels = PartitionFinder.Find(backend, [request], seed)[0].Labels;
        var score = Score(points, labels, 2);
        for (var i = 0; i < Samples; i++)
        {
            int[] moved = [.. labels];
            moved[i] = 1 - moved[i];
            Assert.True(Score(points, moved, 2) <= score + 1e-3, $"Moving point {i} raises the score.");
        }
    }

    [Fact]
    public void No_cluster_is_empty_even_with_one_for_every_point()
    {
        var problem = new SearchProblem(Groups(9, 2, groups: 2, seed: 6), 2, Weight, Sphere);
        using var backend = new CpuBackend();
        var found = PartitionFinder.Find(backend, [.. Enumerable.Range(1, 9).Select(k => new PartitionRequest(problem, k))], seed: 1);
        Assert.Equal(Enumerable.Range(1, 9), found.Select(partition => partition.Labels.Distinct().Count()));
    }

    private static double[] Groups(int samples, int dimension, int groups, int seed)
    {
        var random = new RandomKey(seed).Stream(0);
        double[] means = [.. Enumerable.Range(0, groups * dimension).Select(_ => 3 * random.Normal())];
        return [.. Enumerable.Range(0, samples * dimension).Select(at => means[at % means.Length] + random.Normal())];
    }

    /// <summary>The integrated classification likelihood in plain double precision, up to a constant.</summary>
    private static double Score(double[] points, int[] labels, int clusters)
    {
        const double Tau = 0.02;
        const double Alpha = 4;
        var d = points.Length / labels.Length;
        var rows = Matrix<double>.Build.DenseOfRowArrays(points.Chunk(d));
        rows -= Matrix<double>.Build.DenseOfRowVectors(labels.Select(_ => rows.ColumnSums() / labels.Length));
        var scale = rows.TransposeThisAndMultiply(rows) + (Weight * Sphere * Matrix<double>.Build.DenseIdentity(d));
        var score = SpecialFunctions.FactorialLn(clusters) + SpecialFunctions.GammaLn(clusters * Alpha)
            - SpecialFunctions.GammaLn((clusters * Alpha) + labels.Length);
        foreach (var members in Indexes.ByLabel(labels, clusters))
        {
            var sum = members.Select(rows.Row).Aggregate((a, b) => a + b);
            scale -= sum.OuterProduct(sum) / (Tau + members.Length);
            score += SpecialFunctions.GammaLn(Alpha + members.Length) - SpecialFunctions.GammaLn(Alpha)
                + (0.5 * d * Math.Log(Tau / (Tau + members.Length)));
        }

        return score - (0.5 * (Weight + d + 1 + labels.Length) * Math.Log(scale.Determinant()));
    }
}
