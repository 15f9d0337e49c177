using Skerry.Preparing;

namespace Skerry.Tests.Preparing;

public class PreparationTests
{
    private static readonly Table Small = new(new[,] { { 1, 2, 16 }, { 4, 8, 0.5 }, { 2, double.NaN, 64 } });

    [Fact]
    public void Each_step_has_its_stated_effect()
    {
        Assert.Equal([1, 1, 4, 2, 3, 1, 1, double.NaN, 5], Prepared(new() { Floor = 2, Ceiling = 32, Log2 = true }));
        Assert.Equal([-1, -3, 0, 2, 3, -15.5, 0, double.NaN, 48], Prepared(new() { Center = Centering.Median }));
        Assert.Equal([17, 1.5, 65], Prepared(new() { TopVariables = 1, Shift = 1 }));
        Assert.Equal([2, double.NaN, 64], Prepared(new() { Depth = 33 })[6..]);
        Assert.Equal([-31, double.NaN, 31], Prepared(new() { CenterSamples = true })[6..]);
        Assert.Equal([-2, double.NaN, 2], Prepared(new() { CenterSamples = true, CapLength = 2 })[6..]);
        Assert.Equal(Math.Sqrt(0.5), Prepared(new() { NormalizeSamples = true })[8], 1e-12);
        Assert.Equal(Math.Sqrt(0.5), Prepared(new() { Center = Centering.Mean, Scale = true })[4], 1e-12);
    }

    [Fact]
    public void A_saved_preparation_treats_its_own_table_as_it_did()
    {
        var steps = new PreparationOptions
        {
            Depth = 10,
            Log2 = true,
            NormalizeSamples = true,
            TopVariables = 2,
            Center = Centering.Mean,
            Scale = true,
            CapLength = 0.9,
        };
        var (preparation, prepared) = Preparer.Fit(Small, steps, mixed: false);
        Assert.Equal(prepared.Cells, preparation.Apply(Small).Cells);
    }

    [Fact]
    public void Words_are_matched_by_level_and_left_alone_by_the_steps()
    {
        var old = new Table(
            new[,] { { 0, 2.0 }, { 1, 8 } }, null, [new("kind", VariableType.Categorical) { Levels = ["a", "b"] }, new("x")]);
        var fresh = new Table(
            new[,] { { 4.0, 0 }, { 4, 1 } }, null, [new("x"), new("kind", VariableType.Categorical) { Levels = ["b", "c"] }]);
        var applied = Preparer.Fit(old, new() { Log2 = true }, mixed: true).Preparation.Apply(fresh);
        Assert.Equal([1, 2, double.NaN, 2], applied.Cells);
        Assert.Contains("kind = c", Assert.Single(applied.Warnings));
        Assert.Equal(["a", "b"], Preparer.Fit(old, new(), mixed: false).Prepared.Annotation("kind").Values);
    }

    private static double[] Prepared(PreparationOptions steps) => Preparer.Fit(Small, steps, mixed: false).Prepared.Cells;
}
