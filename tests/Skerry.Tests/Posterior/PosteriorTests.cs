using System.Globalization;
using Skerry.Posterior;
using Skerry.Tests.Sampling;

namespace Skerry.Tests.Posterior;

public class PosteriorTests
{
    [Fact]
    public void The_assignment_is_the_cheapest_of_all()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var columns = random.Next(1, 6);
            var rows = random.Next(columns + 1);
            var cost = Enumerable.Range(0, rows * columns).Select(_ => (double)random.Next(-4, 5)).ToArray();
            var chosen = Assignment.Solve(cost, rows, columns);
            Assert.Equal(rows, chosen.Distinct().Count());
            var least = Enumeration.Labellings(rows, columns).Where(choice => choice.Distinct().Count() == rows).Min(Total);
            Assert.Equal(least, Total(chosen));

            double Total(int[] choice) => choice.Select((column, row) => cost[(row * columns) + column]).Sum();
        }
    }

    [Fact]
    public void The_partition_has_the_least_expected_variation_of_information_of_all()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 20; trial++)
        {
            var draws = Noisy(random, [0, 0, 0, 1, 1, 2, 2], noise: 0.25, count: 24).ConvertAll(draw => draw.Labels).ToArray();
            var found = PartitionSearch.Minimize(
                draws, 3, draws.Select(draw => Array.ConvertAll(draw, label => (int)label)), new ClusterRange(1, 7));
            Assert.Equal(Enumeration.Partitions(7).Min(Loss), Loss(found), 1e-9);

            double Loss(int[] labels) => draws.Average(draw => Contingency.Of(labels, draw).VariationOfInformation);
        }
    }

    [Fact]
    public void Relabelling_undoes_any_switching_and_leaves_a_fixed_component_alone()
    {
        int[] truth = [.. Enumerable.Range(0, 90).Select(i => i % 3)];
        var draws = Noisy(new Random(3), truth, noise: 0.3, count: 50);
        var labels = draws.ConvertAll(draw => draw.Labels.Append((byte)3).ToArray()).ToArray();
        using var pool = new Skerry.Kernels.WorkerPool(2);
        var permutations = Relabelling.Stephens(labels, [.. Enumerable.Range(0, 50)], labels[0], components: 4, fixedComponents: 1, pool);
        Assert.Single(draws.Zip(permutations, (draw, undo) => string.Concat(draw.Switch.Select(label => undo[label]))).Distinct());
        Assert.All(permutations, permutation => Assert.Equal(3, permutation[3]));
    }

    [Fact]
    public void Agreement_has_the_textbook_values()
    {
        var agreement = Agreement.Between(["a", "a", "a", "b", "b", "b", null], ["1", "1", "2", "2", "10", "10", "1"]);
        Assert.Equal((6, 2), (agreement.Samples, agreement.Count(1, 2)));
        Assert.Equal(["1", "2", "10"], agreement.ColumnLabels);
        Assert.Equal(8.0 / 33, agreement.AdjustedRandIndex, 1e-12);
        Assert.Equal(Math.Log2(3) - (1.0 / 3), agreement.VariationOfInformation, 1e-12);
    }

    [Fact]
    public void Constant_and_stuck_traces_are_states_of_their_own()
    {
        double[] ones = [.. Enumerable.Repeat(1.0, 50)];
        double[] twos = [.. Enumerable.Repeat(2.0, 50)];
        Assert.Equal(new TraceDiagnostics("k", true, null, null, null), TraceDiagnostics.Of("k", [ones, ones]));
        Assert.True(Diagnose(ones, ones).Converged);
        Assert.Contains("stuck", Diagnose(ones, twos).Verdict);
        Assert.Contains("too few draws", Diagnose([1, 2], [3, 4]).Verdict);
    }

    [Fact]
    public void Chains_that_differ_only_by_rounding_agree()
    {
        double[] first = [.. Enumerable.Repeat(-41234.56789, 60)];
        Assert.True(Diagnose(first, Array.ConvertAll(first, value => value + 1e-8)).Converged);
        Assert.False(Diagnose(first, Array.ConvertAll(first, value => value + 1e-3)).Converged);
    }

    [Theory]
    [InlineData(4, 1)]
    [InlineData(4, 24)]
    [InlineData(200, 1)]
    public void A_few_draws_that_agree_have_not_converged(int chains, int draws) =>
        Assert.False(Diagnose([.. Enumerable.Repeat(new double[draws], chains)]).Converged);

    [Fact]
    public void R_hat_and_effective_sizes_are_those_of_Rs_posterior_package()
    {
        var rscript = Needs.Program("Rscript");
        var random = new Random(4);
        double[][][] cases =
        [
            Chains(4, 400, 0.0, _ => 0, x => x), Chains(4, 301, 0.9, _ => 0, Math.Exp), Chains(2, 200, -0.6, _ => 0, x => x),
            Chains(4, 250, 0.5, chain => chain, x => x), Chains(3, 500, 0.7, _ => 0, x => Math.Round(6 * x)),
            Chains(1, 100, 0.99, _ => 0, x => x),
        ];
        using var scratch = new Scratch();
        static string Numbers(double[][] chains) =>
            string.Join(' ', chains.SelectMany(chain => chain).Select(x => x.ToString("R", CultureInfo.InvariantCulture)));
        var script = scratch.Write("pin.R", string.Concat(cases.Select(chains =>
            $"x <- matrix(scan(text='{Numbers(chains)}', quiet=TRUE), ncol={chains.Length})\n"
            + "cat(sprintf('%.15g', c(posterior::rhat(x), posterior::ess_bulk(x), posterior::ess_tail(x))), '')\n")));
        Assert.SkipUnless(Shell.Run(rscript, "-e", "library(posterior)").ExitCode == 0, "needs R's posterior package");
        var theirs = Shell.Run(rscript, script).Succeeded().Out.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var ours = cases.Select(chains => TraceDiagnostics.Of("x", chains))
            .SelectMany(trace => new[] { trace.RHat, trace.BulkEss, trace.TailEss }).ToList();
        Assert.Equal(ours.Count, theirs.Length);
        Assert.All(ours.Zip(theirs), pair =>
            Assert.Equal(1, pair.First!.Value / double.Parse(pair.Second, CultureInfo.InvariantCulture), 1e-8));

        double[][] Chains(int count, int length, double memory, Func<int, double> offset, Func<double, double> map) =>
            [.. Enumerable.Range(0, count).Select(chain =>
            {
                var x = 0.0;
                return Enumerable.Range(0, length)
                    .Select(_ => map(offset(chain) + (x = (memory * x) + random.NextDouble() - 0.5))).ToArray();
            })];
    }

    private static List<(byte[] Labels, int[] Switch)> Noisy(Random random, int[] truth, double noise, int count) =>
        [.. Enumerable.Range(0, count).Select(_ =>
        {
            int[] order = [0, 1, 2];
            random.Shuffle(order);
            return (Array.ConvertAll(truth, label => (byte)order[random.NextDouble() < noise ? random.Next(3) : label]), order);
        })];

    private static Diagnostics Diagnose(params double[][] chains) =>
        new([TraceDiagnostics.Of("k", chains)], chains.Length, chains[0].Length, chainAgreement: 1, membershipGap: 0, swapRates: []);
}
