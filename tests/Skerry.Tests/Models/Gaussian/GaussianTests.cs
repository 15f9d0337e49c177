using Skerry.Kernels;
using Skerry.Models.Gaussian;
using Skerry.Sampling;

namespace Skerry.Tests.Models;

public class GaussianTests
{
    private static readonly GaussianOptions Short = new() { BurnIn = 100, Sweeps = 300, Temperatures = 1, Starts = 12, Threads = 1 };

    [Theory]
    [InlineData("iris", 3, 0.90)]
    [InlineData("crabs", 4, 0.79)]
    public void With_K_given_it_is_as_good_as_mclust(string name, int clusters, double mclust)
    {
        var table = TableReader.Read(Needs.Example($"{name}.csv"));
        var truth = Skerry.Reading.LabelFile.Read(Needs.Example($"{name}.labels.csv"), table);
        var result = Gaussian.Fit(table.With(truth), new GaussianOptions { Clusters = clusters, Truth = truth.Name });
        Assert.InRange(result.TruthAgreement!.AdjustedRandIndex, mclust - 0.03, 1);
        Assert.True(result.Diagnostics.Converged, result.Verdict);
    }

    [Theory]
    [InlineData(Criterion.Laplace)]
    [InlineData(Criterion.Bic)]
    public void It_finds_the_three_groups_of_Franzens_first_example(Criterion criterion)
    {
        var data = Simulation.Draw("franzen-1");
        var deviant = criterion == Criterion.Bic ? DeviantCluster.Yes : DeviantCluster.Auto;
        var result = Gaussian.Fit(data.Table, Short with { Clusters = new(1, 5), Criterion = criterion, Deviant = deviant });
        Assert.Equal((3, 3), (result.Clusters, result.DeviantCluster));
        Assert.InRange(Fits.AdjustedRand(result.Assignments, data.Labels), 0.8, 1);
        Assert.Equal(4, result.Means[1][0], 0.3);
        Assert.InRange(result.Covariances[2][8], 12, 40);
        Assert.InRange(result.ClusterCountPosterior[3], 0.9, 1);
    }

    [Fact]
    public void Laplaces_approximation_is_near_the_marginal_likelihood_from_enumeration()
    {
        var table = Simulation.Draw("blobs", new() { Samples = 14, Variables = 2, Clusters = 2, Seed = 3 }).Table;
        var options = Short with { Clusters = new(1, 2), Deviant = DeviantCluster.No };
        var space = GaussianSpace.Of(table.Cells, 2);
        var model = GaussianModel.Of(space, options, 2, deviant: false, shared: false);
        var exact = Sampling.Enumeration.Labellings(14, 2)
            .Sum(labels => Math.Exp(model.Posterior([Moments(labels, 0), Moments(labels, 1)], 14).LogMarginal));
        Assert.Equal(Math.Log(exact) + space.LogJacobian, Gaussian.Fit(table, options).Evidence[1].Laplace!.Value, 0.5);

        double[] Moments(int[] labels, int k) => [.. Enumerable.Range(0, 9).Select(e =>
            Enumerable.Range(0, 14).Where(i => labels[i] == k)
                .Sum(i => (e < 3 ? 1 : space.Row(i)[(e / 3) - 1]) * (e % 3 == 0 ? 1 : space.Row(i)[(e % 3) - 1])))];
    }

    [Fact]
    public void Plain_chains_stay_in_different_modes_and_tempering_mixes_them()
    {
        // Two clusters for the four corners of a square can be left and right, or top and bottom.
        var random = new Random(5);
        var cells = new double[48, 2];
        for (var i = 0; i < 48; i++)
        {
            (cells[i, 0], cells[i, 1]) = i < 12
                ? (2 + (0.7 * MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1)),
                    2 + (0.7 * MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1)))
                : (-cells[i - 12, 1], cells[i - 12, 0]);
        }

        var options = new GaussianOptions
        {
            Clusters = 2,
            Deviant = DeviantCluster.No,
            Covariance = CovarianceForm.Shared,
            ShrinkTo = PriorShape.Sphere,
            Prior = new GaussianPrior { Degrees = 30, Spread = 0.1 },
            Chains = 6,
            Starts = 1,
        };
        var plain = Gaussian.Fit(new Table(cells), options with { Temperatures = 1 });
        Assert.False(plain.Diagnostics.Converged);
        Assert.Contains("different modes", plain.Verdict);
        var tempered = Gaussian.Fit(new Table(cells), options with { Temperatures = 8, BurnIn = 3000, Sweeps = 40_000 });
        Assert.True(tempered.Diagnostics.Converged, tempered.Verdict);
        Assert.All(tempered.Diagnostics.SwapRates.Take(5), rate => Assert.InRange(rate, 0.1, 0.7));
    }

    [Fact]
    public void Missing_cells_are_predicted_with_honest_uncertainty()
    {
        var full = Simulation.Draw("blobs", new() { Samples = 400, Variables = 5 }).Table;
        var table = new Table([.. full.Cells.Select((cell, at) => at % 7 == 0 ? double.NaN : cell)], full.SampleIds, full.Variables);
        var cells = Gaussian.Fit(table, Short with { Clusters = 3, Deviant = DeviantCluster.No }).Imputed;
        Assert.Equal(table.Cells.Count(double.IsNaN), cells.Count);
        var meanSquare = cells.Average(cell => Math.Pow((cell.Value - full[cell.Sample, cell.Variable]) / cell.StandardDeviation, 2));
        Assert.InRange(meanSquare, 0.8, 1.25);
        Assert.InRange(cells.Average(cell => Math.Pow(cell.Value - full[cell.Sample, cell.Variable], 2)), 0.8, 1.6);
    }

    [Fact]
    public void A_prior_for_each_cluster_holds_that_cluster()
    {
        using var scratch = new Scratch();
        Shell.Skerry("simulate", "franzen-1", "--out", scratch["data.csv"]).Succeeded();
        var priors = scratch.Write(
            "priors.json", """[{"mean": [4, 0, 2.5], "mean_precision": 1e6}, {}, {"degrees": 4, "scale": [9,0,0, 0,9,0, 0,0,9]}]""");
        var data = scratch["data.csv"];
        Shell.Skerry("gaussian", data, "--cluster-priors", priors, "--deviant", "yes", "--no-report", "--out", scratch["run"])
            .Succeeded();
        var rows = File.ReadLines(scratch["run/parameters.csv"]).Select(line => line.Split(','));
        Assert.Equal(2.5, double.Parse(rows.Single(row => row[0] == "mu.2.3")[1], System.Globalization.CultureInfo.InvariantCulture), 0.01);
    }

    [Theory]
    [InlineData(1, 45)]
    [InlineData(2, 64)]
    [InlineData(3, 33)]
    [InlineData(5, 45)]
    public void Wide_lanes_draw_what_one_double_does_whichever_way_they_sum(int variables, int samples)
    {
        var table = Simulation.Draw("blobs", new() { Samples = samples, Variables = variables, Clusters = 2 }).Table;
        var space = GaussianSpace.Of(table.Cells, variables);
        var sampler = new GaussianSampler(space, GaussianModel.Of(space, Short, clusters: 4, deviant: false, shared: false));
        var expected = Draws(bits: 64);
        Assert.All([256, 512], bits => Assert.Equal(expected, Draws(bits), (a, b) => Math.Abs(a - b) <= 1e-9 * Math.Max(1, Math.Abs(a))));

        double[] Draws(int bits)
        {
            using var backend = new CpuBackend(1, bits);
            return SamplerCheck.Run(backend, sampler, sweeps: 6, recordedOnly: true);
        }
    }

    [Fact]
    public void Sweeps_allocate_nothing()
    {
        var space = GaussianSpace.Of(
            [.. Simulation.Draw("franzen-2").Table.Cells.Select((cell, at) => at % 50 == 0 ? double.NaN : cell)], 3);
        using var backend = new CpuBackend();
        using var bank = new ChainBank(
            backend, new GaussianSampler(space, GaussianModel.Of(space, Short, 4, true, false)), new Ensemble(1, Rungs: 2));
        bank.Restore(0, bank.StartingState(0));
        Allocated(10);
        Assert.Equal(Allocated(10), Allocated(1000));

        long Allocated(int sweeps)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            bank.Advance(new SweepRange(0, sweeps, 5, 10));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }
}
