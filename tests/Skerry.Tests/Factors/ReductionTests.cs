using System.Text.Json;
using MathNet.Numerics.LinearAlgebra.Double;
using Skerry.Compute;
using Skerry.Factors;
using Skerry.Kernels;

namespace Skerry.Tests.Factors;

public sealed class ReductionTests
{
    [Theory]
    [InlineData(12, 5)]
    [InlineData(7, 300)]
    [InlineData(300, 90)]
    [InlineData(110, 530)]
    public void Components_match_a_dense_decomposition(int samples, int variables)
    {
        var cells = Noise(samples, variables);
        var reduction = Reduce(cells, 4);

        var matrix = DenseMatrix.OfArray(cells);
        var means = matrix.ColumnSums() / samples;
        var centred = matrix.MapIndexed((_, j, cell) => cell - means[j]);
        var expected = centred.TransposeAndMultiply(centred).Evd();
        Assert.Equal(Math.Pow(centred.FrobeniusNorm(), 2) / (samples - 1), reduction.TotalVariance, 1e-9);
        for (var f = 0; f < 4; f++)
        {
            var value = expected.EigenValues[samples - 1 - f].Real;
            Assert.Equal(value / (samples - 1), reduction.Variances[f], 1e-9);
            var scores = expected.EigenVectors.Column(samples - 1 - f) * Math.Sqrt(value);
            var sign = Math.Sign(scores.Sum(score => score * score * score));
            Assert.All(Enumerable.Range(0, samples), i => Assert.Equal(sign * scores[i], reduction.Scores[(i * 4) + f], 1e-7));
        }
    }

    [Fact]
    public void Threads_do_not_change_a_bit()
    {
        var cells = Noise(150, 700);
        Assert.Equal(Reduce(cells, 6, threads: 1).Scores, Reduce(cells, 6, threads: 3).Scores);
    }

    [Fact]
    public void Count_is_lowered_to_the_rank_and_repeated_eigenvalues_are_all_found()
    {
        var cells = Fill(120, 200, (i, j) => i % 4 == j % 4 ? 1 : 0);
        var reduction = Reduce(cells, 8);
        Assert.Equal(3, reduction.Count);
        Assert.All(reduction.Shares, share => Assert.Equal(1.0 / 3, share, 1e-12));
        Assert.Equal(0, Reduce(Fill(5, 3, (_, _) => 7), 2).Count);
    }

    [Fact]
    public void Half_a_sample_lands_near_the_whole_one_after_storage()
    {
        var noise = Noise(40, 400);
        var cells = Fill(40, 400, (i, j) => noise[i, j] + (i % 2 * (j % 3) * 3));
        var reduction = Reduce(cells, 2);
        var stored = Json.From(reduction.Projection).Deserialize<Projection>(Json.Options)!;
        var scores = new double[2];
        stored.Apply([.. Enumerable.Range(0, 400).Select(j => j < 200 ? cells[0, j] : double.NaN)], scores);
        Assert.Equal(1, scores[0] / reduction.Scores[0], 0.06);
        stored.Apply([.. Enumerable.Repeat(double.NaN, 400)], scores);
        Assert.Equal([0, 0], scores);
    }

    [Fact]
    public void Correspondence_analysis_gives_greenacres_smoking_inertias()
    {
        var table = new Table(new double[,] { { 4, 2, 3, 2 }, { 4, 3, 7, 4 }, { 25, 10, 12, 4 }, { 18, 24, 33, 13 }, { 10, 6, 7, 2 } });
        using var machine = new Machine(Device.Cpu, 1);
        var reduction = Correspondence.Of(table, 4, machine);
        Assert.Equal([0.074759, 0.010017, 0.000414], reduction.Variances, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(0.380595, Math.Abs(reduction.Scores[2 * 3]), 1e-6);
    }

    private static Reduction Reduce(double[,] cells, int factors, int threads = 1)
    {
        using var machine = new Machine(Device.Cpu, threads);
        return Pca.Of(new Table(cells), factors, machine);
    }

    private static double[,] Noise(int samples, int variables)
    {
        var stream = new RandomKey(5).Stream(0);
        return Fill(samples, variables, (_, _) => stream.Normal());
    }

    private static double[,] Fill(int samples, int variables, Func<int, int, double> cell)
    {
        var cells = new double[samples, variables];
        for (var at = 0; at < cells.Length; at++)
        {
            cells[at / variables, at % variables] = cell(at / variables, at % variables);
        }

        return cells;
    }
}
