using Skerry.Preparing;

namespace Skerry.Tests.Preparing;

/// <summary>The kernels' preparation against the plain one in double precision.</summary>
public class PreparedViewTests
{
    private static readonly PreparationOptions[] Preparations =
    [
        new() { Floor = 0, Depth = 2, Shift = 1.5, Log2 = true, CenterSamples = true, TopVariables = 70, Center = Centering.Mean,
            CapLength = 0.7 },
        new() { Ceiling = 6, NormalizeSamples = true, Center = Centering.Median, Scale = true },
        new() { TopVariables = 33, CapLength = 4 },
        new() { Shift = 2, Log2 = true },
    ];

    [Theory]
    [MemberData(nameof(Studies.Forms), MemberType = typeof(Studies))]
    public void Every_form_of_a_table_is_prepared_as_in_double_precision(string form)
    {
        var counts = Studies.Counts(samples: 45, variables: 203, groups: 3, gaps: 0.02);
        Studies.Open(Studies.In(form, counts), study => Assert.All(Preparations, steps => AssertSame(new Table(counts), study, steps)));
    }

    [Theory]
    [MemberData(nameof(Studies.Forms), MemberType = typeof(Studies))]
    public void A_table_too_large_for_the_device_goes_through_it_in_pieces_and_tiles(string form)
    {
        var counts = Studies.Counts(samples: 400, variables: 333, groups: 3, gaps: 0.02);
        Studies.Open(
            Studies.In(form, counts), study => AssertSame(new Table(counts), study, Preparations[0]), memory: 200_000, shared: 800);
    }

    [Theory]
    [InlineData(1, 1e8)]
    [InlineData(1e-20, 0)]
    [InlineData(1e20, 0)]
    public void Values_that_single_precision_cannot_hold_are_brought_near_zero_first(double unit, double origin)
    {
        var counts = Studies.Counts(samples: 20, variables: 60, groups: 2);
        var plain = new Table(counts);
        var moved = new Table(Array.ConvertAll(plain.Cells, cell => origin + (unit * cell)), plain.SampleIds, plain.Variables);
        var steps = new PreparationOptions { CenterSamples = true, Center = Centering.Mean };
        var expected = Preparer.Fit(plain, steps, mixed: false).Prepared.Cells;
        Studies.Open(moved, study => AssertClose(expected, Array.ConvertAll(study.View(steps).Data.Cells, cell => cell / unit)));
    }

    [Theory]
    [MemberData(nameof(Studies.Forms), MemberType = typeof(Studies))]
    public void A_cell_with_no_log_is_named(string form) => Studies.Open(Studies.In(form, new double[,] { { 1, 2 }, { 3, 0 } }), study =>
        Assert.Contains("Sample 2, variable V2", Assert.Throws<SkerryException>(() => study.View(new() { Log2 = true })).Message));

    [Theory]
    [MemberData(nameof(Studies.Forms), MemberType = typeof(Studies))]
    public void Empty_samples_and_constant_variables_are_named_as_in_double_precision(string form)
    {
        double[,] values = { { 0, 0, 0 }, { 1, 0, 3 }, { double.NaN, double.NaN, double.NaN }, { 4, 0, 1 } };
        var steps = new PreparationOptions { Depth = 1 };
        var expected = Preparer.Fit(new Table(values), steps, mixed: false).Prepared.Warnings;
        Assert.Equal(3, expected.Count);
        Studies.Open(Studies.In(form, values), study => Assert.Equal(expected, study.View(steps).Data.Warnings));
    }

    [Theory]
    [MemberData(nameof(Studies.Forms), MemberType = typeof(Studies))]
    public void Each_batch_is_moved_to_the_mean_and_new_samples_are_moved_alike(string form)
    {
        var counts = Studies.Counts(samples: 40, variables: 50, groups: 2);
        var table = Studies.In(form, counts)
            .With(new Annotation("plate", [.. Enumerable.Range(0, 40).Select(i => i % 2 == 0 ? "a" : "b")]));
        Studies.Open(table, study =>
        {
            var view = study.View(new() { Batch = "plate", Center = Centering.Mean });
            var firstPlate = Enumerable.Range(0, view.Variables).Select(j => view.Data.Column(j).Where((_, i) => i % 2 == 0).Average());
            Assert.All(firstPlate, mean => Assert.Equal(0, mean, 1e-5));
            AssertClose(view.Data.Cells, view.Preparation.Apply(table).Cells);

            var renamed =
                view.Preparation.Apply(table.With(new("plate", [.. table.Annotation("plate").Values.Select(name => name + "2")])));
            AssertClose(view.Data.Cells, renamed.Cells);
            Assert.Contains(renamed.Warnings, warning => warning.Contains("has not seen the batch 'a2'"));
            Assert.Contains("not corrected", Assert.Single(view.Preparation.Apply(new Table(counts)).Warnings));
        });
    }

    private static void AssertSame(Table table, Study study, PreparationOptions steps)
    {
        var (preparation, expected) = Preparer.Fit(table, steps, mixed: false);
        var view = study.View(steps);
        Assert.Equal(preparation.Kept, view.Preparation.Kept);
        AssertClose(preparation.Centers, view.Preparation.Centers);
        AssertClose(preparation.Excess, view.Preparation.Excess);
        AssertClose(expected.Cells, view.Data.Cells);
        AssertClose(expected.Cells, Array.ConvertAll(view.Rows(study.Samples), cell => (double)cell));
        AssertClose(expected.Cells, view.Preparation.Apply(study.Table).Cells);
    }

    private static void AssertClose(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (a, b) => a.Equals(b) || Math.Abs(a - b) < 2e-5 * (1 + Math.Abs(a)));
}
