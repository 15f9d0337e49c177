using Skerry.Pipeline;
using Skerry.Results;

namespace Skerry.Tests.Pipeline;

public class StabilityTests
{
    private static readonly ClusterOptions Brief = new() { BurnIn = 50, Sweeps = 50, Chains = 2, Temperatures = 1 };

    [Fact]
    public void Clusters_are_paired_off_whatever_their_numbers_and_one_partner_serves_only_one()
    {
        var membership = new Membership(["a", "b", "c", "d", "e"], [0, 0, 0, 1, 1], 2, []);
        byte[][] partitions = [[1, 1, 1, 0, 0], [0, 0, 1, 1, 1], [0, 0, 0, 0, 0], [2, 2, 2, 1, 1]];
        Assert.Equal([1, 1, 0.75, 0.75, 0.75], StabilityStage.Measure(membership, partitions));
    }

    [Theory]
    [InlineData(300)]
    [InlineData(4)]
    public void Real_groups_are_stable_and_a_cut_through_one_cloud_is_not(int variables)
    {
        static Table TableOf(double[][] rows) => new(
            [.. rows.SelectMany(row => row)], [.. rows.Select((_, i) => $"s{i}")], [.. rows[0].Select((_, j) => new Variable($"v{j}"))]);
        var groups = AutoCluster.Fit(TableOf(Workbench.TwoGroups(60, variables, gap: 12)), Brief with { Clusters = 2 });
        var cloud = AutoCluster.Fit(TableOf(Workbench.TwoGroups(60, variables, gap: 0)), Brief with { Clusters = 4 });
        Assert.All(groups.Stability, share => Assert.True(share > StabilityGrades.Stable, $"{share}"));
        Assert.InRange(cloud.Stability.Average(), 0.1, 0.8);
    }

    [Fact]
    public void Of_the_stable_samples_nine_in_ten_stay_put_in_a_fresh_resampling_of_the_whole_command()
    {
        var study = TableReader.Read(Needs.Shared("data/leukemia-yeoh.csv.gz"));
        var options = Brief with { Clusters = 6 };
        var result = AutoCluster.Fit(study, options);
        var random = new Random(1);
        List<bool> stayed = [];
        for (var trial = 0; trial < 4; trial++)
        {
            int[] samples = [.. Enumerable.Range(0, study.SampleCount).Where(_ => random.NextDouble() < 0.8)];
            int[] variables = [.. Enumerable.Range(0, study.VariableCount).Where(_ => random.NextDouble() < 0.8)];
            var part = new Table(
                [.. samples.SelectMany(i => variables.Select(j => study[i, j]))],
                Array.ConvertAll(samples, i => study.SampleIds[i]),
                Array.ConvertAll(variables, j => study.Variables[j]));
            byte[] fresh = [.. AutoCluster.Fit(part, options with { Resamples = 0 }).Assignments.Select(cluster => (byte)(cluster - 1))];
            var before = new Membership(part.SampleIds, Array.ConvertAll(samples, i => result.Assignments[i] - 1), result.Clusters, []);
            stayed.AddRange(
                StabilityStage.Measure(before, [fresh]).Where((_, r) => result.Stability[samples[r]] > 0.9).Select(share => share == 1));
        }

        Assert.True(stayed.Count > 100, $"only {stayed.Count} samples were stable");
        Assert.InRange(stayed.Average(stays => stays ? 1.0 : 0), 0.9, 1);
    }

    [Fact]
    public void Without_resamples_or_with_one_cluster_there_is_none()
    {
        var table = new Table(Studies.Counts(40, 100, groups: 2));
        Assert.All(AutoCluster.Fit(table, Brief with { Resamples = 0 }).Stability, share => Assert.True(double.IsNaN(share)));
        Assert.All(AutoCluster.Fit(table, Brief with { Clusters = 1 }).Stability, share => Assert.True(double.IsNaN(share)));
    }
}
