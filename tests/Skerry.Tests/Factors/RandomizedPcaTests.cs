using System.Numerics.Tensors;
using Skerry.Compute;
using Skerry.Factors;
using Skerry.Preparing;

namespace Skerry.Tests.Factors;

public class RandomizedPcaTests
{
    private static readonly PreparationOptions Steps = new() { Shift = 1, Log2 = true, Center = Centering.Mean, CapLength = 0.75 };

    [Theory]
    [InlineData("sparse", 30, 300, 0.03)]
    [InlineData("by variable", 300, 20, 0)]
    [InlineData("double", 250, 310, 0.03)]
    [InlineData("sparse", 8100, 140, 0)]
    public void Components_above_the_noise_are_those_of_the_exact_decomposition(string form, int samples, int variables, double gaps)
    {
        const int Count = 3;
        var counts = Studies.Counts(samples, variables, groups: Count + 1, gaps: gaps);
        using var machine = new Machine(Device.Cpu, threads: 2);
        var exact = Pca.Of(Preparer.Fit(new Table(counts), Steps, mixed: false).Prepared, Count, machine);

        // The larger tables do not fit in one panel here.
        Studies.Open(Studies.In(form, counts), memory: 4_000_000, test: study =>
        {
            var found = RandomizedPca.Leading(study.View(Steps), Count);
            Assert.Equal(1, found.TotalVariance / exact.TotalVariance, 1e-5);
            for (var f = 0; f < Count; f++)
            {
                Assert.Equal(1, found.Variances[f] / exact.Variances[f], 1e-4);
                var overlap = TensorPrimitives.Dot<double>(found.Projection.Loadings[f], exact.Projection.Loadings[f]);
                Assert.Equal(1, Math.Abs(overlap), 1e-4);
                Assert.All(Enumerable.Range(0, samples), i =>
                    Assert.Equal(exact.Scores[(i * Count) + f], Math.Sign(overlap) * found.Scores[(i * Count) + f], 0.02));
            }
        });
    }

    [Fact]
    public void A_table_has_no_more_components_than_its_rank() => Studies.Open(new Table(Studies.Counts(7, 200, groups: 2)), study =>
        Assert.Equal(6, RandomizedPca.Of(study.View(Steps), 20).Count));
}
