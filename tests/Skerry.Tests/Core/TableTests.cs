namespace Skerry.Tests.Core;

public class TableTests
{
    [Fact]
    public void A_matrix_gets_default_names()
    {
        var table = new Table(new[,] { { 1, 2 }, { double.NaN, 4 } });
        Assert.Equal(["1", "2"], table.SampleIds);
        Assert.Equal(["V1", "V2"], table.Variables.Select(variable => variable.Name));
        Assert.Equal([double.NaN, 4], table.Row(1).ToArray());
    }

    [Fact]
    public void Bad_cells_and_names_are_refused_with_the_cause()
    {
        Assert.Contains("variable V2", Refusal(() => new Table(new[,] { { 1, double.PositiveInfinity } })));
        Assert.Contains("'a' is used twice", Refusal(() => new Table(new double[2, 1], ["a", "a"])));
        Assert.Contains("1 sample id for 2 rows", Refusal(() => new Table(new double[2, 1], ["a"])));
        Assert.Contains("variable sex", Refusal(() => new Table(new[,] { { 2.0 } }, null, [new Variable("sex") { Levels = ["f", "m"] }])));
    }

    private static string Refusal(Func<Table> make) => Assert.Throws<SkerryException>(make).Message;
}
