using Skerry.Kernels;
using Skerry.Posterior;
using Skerry.Tests.SixthModel;

namespace Skerry.Tests.Posterior;

public class RelabellingTests
{
    [Fact]
    public void Parameters_go_with_their_component_round_a_cycle_of_three()
    {
        var draw = new Draw([-1, 10, 20, 30], [0, 0, 1, 2]);
        draw.Relabel([1, 2, 0], new DrawSchema([], ["mean"]));
        Assert.Equal([1, 1, 2, 0], draw.Labels);
        Assert.Equal([-1, 30, 10, 20], draw.Values);
        Assert.Equal([2, 0, 1], draw.SampledLabel);
    }

    [Fact]
    public void A_fixed_component_keeps_its_label_even_when_it_holds_another_clusters_samples()
    {
        byte[] usual = [0, 0, 0, 1, 1, 1, 2, 2, 2];
        byte[] exchanged = [2, 2, 2, 1, 1, 1, 0, 0, 0];
        using var pool = new WorkerPool(1);
        var permutations = Relabelling.Stephens([usual, usual, exchanged], [0, 1, 2], usual, components: 3, fixedComponents: 1, pool);
        Assert.Equal([0, 1, 2], permutations[2]);
    }

    /// <summary>The pivot cuts across both groups, so one stray sample matches the last draw to it the wrong way round.</summary>
    [Fact]
    public void The_other_draws_overrule_a_misleading_pivot()
    {
        byte[] pivot = [0, 1, 0, 1, 0, 1, 0, 1];
        byte[] first = [0, 1, 0, 0, 1, 1, 1, 1];
        byte[] second = [0, 0, 0, 1, 1, 1, 1, 1];
        byte[][] draws = [first, second, first, second, [0, 0, 1, 0, 1, 1, 1, 1]];
        using var pool = new WorkerPool(1);
        var permutations = Relabelling.Stephens(draws, [0, 1, 2, 3, 4], pivot, components: 2, fixedComponents: 0, pool);
        Assert.All(permutations, permutation => Assert.Equal([0, 1], permutation));
    }

    [Fact]
    public void Clusters_of_one_sample_are_told_apart_among_thousands()
    {
        var draw = new byte[5000];
        var switched = new byte[5000];
        draw[1] = switched[2] = 1;
        draw[2] = switched[1] = 2;
        using var pool = new WorkerPool(1);
        var permutations = Relabelling.Stephens([draw, switched], [0, 1], draw, components: 3, fixedComponents: 0, pool);
        Assert.Equal([0, 2, 1], permutations[1]);
    }

    /// <summary>Each chain of this model starts from its own numbering of the three groups.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Every_chains_draws_are_numbered_as_the_reported_clusters(int firstChain)
    {
        double[] centres = [20, 0, 10];
        int[] groups = [.. Enumerable.Repeat(0, 12), .. Enumerable.Repeat(1, 10), .. Enumerable.Repeat(2, 8)];
        var cells = new double[groups.Length, 1];
        for (var i = 0; i < groups.Length; i++)
        {
            cells[i, 0] = centres[groups[i]] + Math.Sin(i);
        }

        var options = new UnitOptions { Clusters = 3, Chains = 2, ChainId = firstChain, BurnIn = 20, Sweeps = 50, Threads = 1 };
        var result = (SamplerResult)Skerry.Fitting.Engine.Fit(new Table(cells), options, null, CancellationToken.None);
        Assert.Equal(groups.Select(group => group + 1), result.Assignments);
        for (var k = 0; k < centres.Length; k++)
        {
            Assert.All(result.Draws($"mean.{k + 1}.1"), chain => Assert.Equal(centres[k], chain.Average(), 0.5));
        }
    }
}
