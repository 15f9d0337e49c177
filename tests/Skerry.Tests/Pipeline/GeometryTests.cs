using MathNet.Numerics.Distributions;
using Skerry.Pipeline;

namespace Skerry.Tests.Pipeline;

public sealed class GeometryTests
{
    [Theory]
    [InlineData("flat", 1.732)]
    [InlineData("normal", 1.324)]
    public void The_halves_of_one_hump_have_the_separation_that_theory_gives_and_are_not_apart(string density, double expected)
    {
        const int Count = 4000;
        double[] values = [.. Enumerable.Range(0, Count).Select(i => (i + 0.5) / Count)
            .Select(share => density == "flat" ? share - 0.5 : Normal.InvCDF(0, 1, share))];
        var halves = new Partition(new Points(values, 1), Array.ConvertAll(values, value => value < 0 ? 0 : 1));
        var separation = Separation.Weakest(halves, priorWeight: 1);
        Assert.Equal(expected, separation.Value, tolerance: 0.005);
        Assert.False(separation.IsApart);
    }

    [Fact]
    public void Separation_is_measured_across_two_long_clusters_and_not_along_them()
    {
        var random = new Random(1);
        int[] labels = [.. Enumerable.Range(0, 2000).Select(i => i % 2)];
        double[] cells = [.. labels.SelectMany(label =>
        {
            var along = Normal.Sample(random, 4 * label, 10);
            var across = Normal.Sample(random, 8 * label, 1);
            return new[] { along + across, along - across };
        })];
        var separation = Separation.Weakest(new Partition(new Points(cells, 2).Centred(), labels), priorWeight: 1);
        Assert.Equal(4, separation.Value, tolerance: 0.15);
    }

    [Fact]
    public void The_silhouette_is_Rousseeuws()
    {
        var partition = new Partition(new Points([-3, -1, 1, 3], 1), [0, 0, 1, 1]);
        Assert.Equal((((5.0 - 2) / 5) + ((3.0 - 2) / 3)) / 2, partition.Silhouette(), tolerance: 1e-12);
    }

    [Fact]
    public void Positions_follow_a_path_round_a_corner_and_beyond_its_end_centres()
    {
        double[] distances = [.. Enumerable.Range(0, 51).Select(i => i / 50.0)];
        var points = new Points([.. distances.SelectMany(at => new[] { Math.Min(at, 0.5), Math.Max(at - 0.5, 0) })], 2);
        var positions = new CentrePath(new Partition(points, [.. distances.Select(at => Math.Min((int)(at * 5), 4))])).Positions(points);
        var forwards = positions[0] == 0 ? positions : Array.ConvertAll(positions, position => 1 - position);
        Assert.All(distances.Zip(forwards), pair => Assert.Equal(pair.First, pair.Second, tolerance: 0.03));
    }

    [Fact]
    public void A_subsample_does_not_fall_in_step_with_rows_that_cycle_through_their_groups()
    {
        var rows = Subsample.Rows(20_000, 2000);
        Assert.Equal(2000, rows.Distinct().Count());
        Assert.All(rows.CountBy(row => row % 10), group => Assert.InRange(group.Value, 150, 250));
        Assert.Equal(10, rows.DistinctBy(row => row % 10).Count());
        Assert.Equal([0, 1, 2], Subsample.Rows(3, 2000));
    }
}
