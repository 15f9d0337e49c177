using Skerry.Reading;

namespace Skerry.Tests.Core;

public class StorageTests
{
    [Fact]
    public void Every_store_shows_the_same_cells_and_the_same_summary()
    {
        const int Samples = 37;
        const int Variables = 61;
        var random = new Random(1);
        var doubles = new double[Samples, Variables];
        var singles = new float[Samples, Variables];
        var byVariable = new float[(Samples * Variables) + 5];
        List<int> starts = [0];
        List<int> columns = [];
        List<float> values = [];
        for (var i = 0; i < Samples; i++)
        {
            for (var j = Variables - 1; j >= 0; j--)
            {
                // Sample 3 is all zeros, sample 9 copies sample 8, and variable 5 is constant.
                var drawn = random.Next(30) == 0 ? float.NaN : Math.Max(0, random.Next(-20, 12));
                var cell = i == 3 || j == 5 ? 0 : i == 9 ? singles[8, j] : drawn;
                doubles[i, j] = singles[i, j] = byVariable[(j * Samples) + i] = cell;
                if (cell != 0)
                {
                    columns.Add(j);
                    values.Add(cell);
                }
            }

            starts.Add(values.Count);
        }

        var expected = new Table(doubles);
        var summary = new TableSummary(expected);
        Assert.Contains("1 sample with only zeros: 4.", summary.Suspects());
        Assert.Contains("1 sample equal to an earlier one: 10.", summary.Suspects());
        Assert.Contains("1 variable with a constant value: V6.", summary.Suspects());
        Assert.Equal(expected.Cells.Count(double.IsNaN), summary.Missing);
        Assert.Equal(expected.Cells.Where(double.IsFinite).Sum(), summary.Sum);
        Table[] tables =
        [
            Table.FromMatrix(singles),
            new(new SingleCells(byVariable, Samples, Variables, byVariable: true), expected.SampleIds, expected.Variables),
            Table.FromSparseRows(Variables, [.. starts], [.. columns], [.. values]),
        ];
        foreach (var table in tables)
        {
            Assert.Equal(expected.Row(11).ToArray(), table.Row(11).ToArray());
            Assert.Equal(expected.Column(7), table.Column(7));
            Assert.Equal(expected[36, 60], table[36, 60]);
            Assert.Equal(expected.Cells, table.Cells);
            Assert.Throws<ArgumentOutOfRangeException>(() => table[0, Variables]);
            Assert.Equivalent(summary, new TableSummary(table));
            Assert.Equal(summary.Suspects(), new TableSummary(table).Suspects());
        }
    }

    [Fact]
    public void Sparse_entries_for_one_cell_are_added_up_either_way_round()
    {
        Assert.Equal([2, 0, 4, 0, 0, 9], Table.FromSparseRows(3, [0, 3, 5], [2, 0, 2, 2, 2], [1, 2, 3, 4, 5]).Cells);
        var turned = new CompressedLines([0, 3, 5], [2, 0, 2, 2, 2], [1, 2, 3, 4, 5], 3).ToCells(linesAreSamples: false, threads: null);
        Assert.Equal([2, 0, 0, 0, 4, 9], turned.Dense());
    }

    [Fact]
    public void Arrays_that_are_no_matrix_are_refused_with_the_cause()
    {
        static string Refusal(Func<Table> make) => Assert.Throws<SkerryException>(make).Message;
        Assert.Contains("between 0 and 2", Refusal(() => Table.FromSparseRows(3, [0, 1], [3], [1])));
        Assert.Contains("must rise", Refusal(() => Table.FromSparseRows(3, [0, 2, 1], [0], [1])));
        Assert.Contains("as many", Refusal(() => Table.FromSparseRows(3, [0, 2], [0], [1])));
        Assert.Contains("Sample 2, variable V3", Refusal(() => Table.FromSparseRows(3, [0, 0, 1], [2], [float.PositiveInfinity])));
        Assert.Contains("Sample 1, variable V2", Refusal(() => Table.FromMatrix(new[,] { { 1, float.NegativeInfinity } })));
    }
}
