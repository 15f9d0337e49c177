using Skerry.Kernels;
using Skerry.Models.Bclust;
using Skerry.Oracles;

namespace Skerry.Tests.Models;

public sealed class BclustMathTests
{
    [Theory]
    [InlineData(EffectFamily.Gaussian)]
    [InlineData(EffectFamily.Laplace)]
    public void The_slab_and_the_effect_match_quadrature(EffectFamily effects)
    {
        var model = new SpikeAndSlab(effects, 1, 0, 2, 3, 0, 0.5, 0.5);
        var plain = new PlainSpikeAndSlab(1, 0, 2, model.IsGaussian ? null : 3, 0, 0.5, 0.5);
        double Prior(double theta) => model.IsGaussian ? Math.Exp(-theta * theta / 4) / Math.Sqrt(4 * Math.PI)
            : Math.Exp(-Math.Abs(theta) / Math.Sqrt(theta < 0 ? 2 : 3)) / (2 * Math.Sqrt(theta < 0 ? 2 : 3));
        foreach (var (sum, weight) in new[] { (0.0, 1.0), (3, 0.7), (-9, 4), (0.2, 30), (0, 0) })
        {
            double Moment(int power) => Enumerable.Range(-60_000, 120_000).Select(i => (i + 0.5) / 1500)
                .Sum(theta => Math.Pow(theta, power) * Prior(theta) * Math.Exp((sum * theta) - (weight * theta * theta / 2))) / 1500;
            var mass = Moment(0);
            var first = Moment(1);
            var second = Moment(2);
            var (mean, variance) = model.Effect(sum, weight);
            BclustCase.Close(Math.Log(mass), plain.LogRatio(sum, weight), 1e-6);
            BclustCase.Close(first / mass, mean, weight > 0 ? 1e-6 : 1e-3);
            BclustCase.Close((second / mass) - Math.Pow(first / mass, 2), variance, weight > 0 ? 1e-6 : 1e-3);
        }
    }

    [Fact]
    public void The_singleton_likelihood_and_its_gradient_match_the_oracle_with_the_same_bits_at_every_width()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var problem = BclustCase.Draw(seed, seed == 0 ? 600 : 9, seed == 1 ? 600 : 13, tame: true);
            var data = problem.Data;
            var x = Array.Empty<double>();
            var results = new List<double[]>();
            foreach (var bits in new[] { 64, 128, 256, 512 })
            {
                using var backend = new CpuBackend(1, bits);
                using var likelihood = new SingletonLikelihood(backend, backend.Pool, data, new Spike(data), problem.Model.Effects);
                var gradient = new double[SingletonLikelihood.Coordinates];
                var value = likelihood.Evaluate(x = likelihood.Point(problem.Model), gradient);
                results.Add([value, .. gradient]);
                BclustCase.Close(problem.Plain.LogLikelihood([.. problem.Individuals.Select(individual => new[] { individual })]), value);
                for (var i = 0; i < x.Length; i++)
                {
                    double At(double shift) =>
                        likelihood.Evaluate([.. x.Select((part, j) => j == i ? part + shift : part)], new double[x.Length]);
                    BclustCase.Close((At(1e-5) - At(-1e-5)) / 2e-5, gradient[i], 1e-5);
                }
            }

            Assert.All(results, result => Assert.Equal(results[0], result));
        }
    }

    [Fact]
    public void Importances_and_memberships_match_the_posterior_computed_from_scratch()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var problem = BclustCase.Draw(seed, seed == 0 ? 20 : 8, 6, tame: true);
            var fit = Skerry.Bclust.Fit(problem.Table, problem.Options with { Clusters = 1 + (seed % 6) });
            var partition = problem.Partition(fit.Assignments);
            BclustCase.Close(problem.Plain.LogPosterior(partition), fit.LogPosterior);
            foreach (var (v, variable) in fit.Variables.Index())
            {
                BclustCase.Close(problem.Plain.Importance(partition, v), variable.Importance);
                Assert.All(partition, (cluster, k) => BclustCase.Close(problem.Plain.LogRatio(cluster, v), variable.PerCluster[k]));
            }

            for (var t = 0; t < fit.SampleIds.Count; t++)
            {
                var expected = BclustCase.Softmax(Enumerable.Range(1, fit.Clusters)
                    .Select(k => problem.Plain.LogPosterior(problem.Partition(fit.Assignments.Select((label, i) => i == t ? k : label)))));
                Assert.All(fit.Probabilities(t).ToArray(), (found, k) => BclustCase.Close(expected[k], found));
            }
        }
    }

    [Fact]
    public void Predictions_and_discrimination_match_the_posterior_computed_from_scratch()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var all = BclustCase.Draw(seed, 10, 6, tame: true);
            var training = all with { Individuals = all.Individuals[..8] };
            var newSample = all with { Individuals = [[[.. all.Individuals[9][0].Select((y, v) => v == seed ? double.NaN : y)]]] };
            var fit = Skerry.Bclust.Fit(training.Table, training.Options with { Clusters = 3 });
            var joined = all with { Individuals = [.. training.Individuals, .. newSample.Individuals] };
            var expected = BclustCase.Softmax(
                Enumerable.Range(1, 3).Select(k => all.Plain.LogPosterior(joined.Partition([.. fit.Assignments, k]))));
            Assert.All(fit.Model.Predict(newSample.Table).Probabilities(0).ToArray(), (found, k) => BclustCase.Close(expected[k], found));

            // Three classes in turn, and a new individual with its replicates.
            var classes = new Annotation("class", [.. training.Data.Owners.Select(t => $"c{t % 3}")]);
            var result = Skerry.Bclust.Discriminate(
                training.Table.With(classes), "class", (all with { Individuals = all.Individuals[8..] }).Table, all.Options);
            expected = BclustCase.Softmax(
                Enumerable.Range(0, 4).Select(k => all.Plain.LogLikelihood(all.Partition([0, 1, 2, 0, 1, 2, 0, 1, k]))));
            Assert.Equal(["c0", "c1", "c2", "New"], result.Classes);
            Assert.All(result.Probabilities(0).ToArray(), (found, k) => BclustCase.Close(expected[k], found));
        }
    }

    [Fact]
    public void An_imputed_cell_has_the_moments_of_its_predictive_density()
    {
        var checkedCells = 0;
        for (var seed = 0; seed < 8; seed++)
        {
            var problem = BclustCase.Draw(seed, 8, 3, tame: true);
            var fit = Skerry.Bclust.Fit(problem.Table, problem.Options with { Clusters = 2 });
            foreach (var cell in fit.Imputed.Take(2))
            {
                var row = problem.Individuals.SelectMany(rows => rows).ElementAt(cell.Sample);
                var partition = problem.Partition(fit.Assignments);
                double[] grid = [.. Enumerable.Range(-80, 161).Select(i => i / 4.0)];
                var density = BclustCase.Softmax(grid.Select(y =>
                {
                    row[cell.Variable] = y;
                    return problem.Plain.LogLikelihood(partition);
                }));
                row[cell.Variable] = double.NaN;
                var mean = grid.Zip(density).Sum(point => point.First * point.Second);
                BclustCase.Close(mean, cell.Value, 1e-3);
                BclustCase.Close(Math.Sqrt(grid.Zip(density).Sum(point => Math.Pow(point.First - mean, 2) * point.Second)),
                    cell.StandardDeviation, 1e-3);
                checkedCells++;
            }
        }

        Assert.True(checkedCells >= 4);
    }
}
