using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

public class LongTableTests
{
    public const string Tidy = "sample,gene,value\nA,g1,1.5\nA,g2,3\nB,g1,NA\nB,g2,4\n";

    [Theory]
    [InlineData(Tidy, "")]
    [InlineData(Tidy + "Total,,8.5\n", "")]
    [InlineData("value,gene,sample\n1.5,g1,A\nNA,g1,B\n3,g2,A\n4,g2,B\n", "")]
    [InlineData("\"\",\"gene\",\"variable\",\"value\"\n\"1\",\"g1\",\"A\",1.5\n\"2\",\"g2\",\"A\",3\n\"3\",\"g1\",\"B\",NA\n"
        + "\"4\",\"g2\",\"B\",4\n", "")]
    [InlineData("SampleID,Group,Age,Assay,Panel,LOD,NPX\nA,ill,51,g1,x,0.2,1.5\nA,ill,51,g2,x,0.7,3\nB,well,40,g1,x,0.2,NA\n"
        + "B,well,40,g2,x,0.7,4\n",
        "Group: ill well | Age: 51 40")]
    [InlineData("SampleID,OlinkID,Assay,LOD,NPX\nA,g1,IL6,0.2,1.5\nA,g2,IL8,0.3,3\nB,g1,IL6,0.4,NA\nB,g2,IL8,0.5,4\nA,g3,IL6,0.6,7\n", "",
        "g3")]
    [InlineData("Run,Protein.Group,PG.MaxLFQ,Precursor.Id,Precursor.Quantity,Q.Value\nA,g1,1.5,p1,7,0.1\nA,g1,1.5,p2,8,0.2\n"
        + "A,g2,3,p3,9,0.3\n"
        + "B,g1,NA,p1,5,0.4\nB,g2,4,p3,6,0.5\n", "")]
    public void A_long_table_in_any_order_is_the_matrix(string text, string labels, string? ignored = null)
    {
        var table = Read(text, new() { Ignore = ignored is null ? [] : [ignored] });
        Assert.Equal("g1 g2 | A: 1.5 3 | B: NA 4", table.Spelt());
        Assert.Equal(labels, table.SpeltLabels());
    }

    [Fact]
    public void Absent_pairs_are_zero_for_counts_and_otherwise_missing()
    {
        const string Counts = "cell,gene,n\nA,g1,1\nA,g2,3\nB,g2,4\nC,g1,2\n";
        Assert.Equal("g1 g2 | A: 1 3 | B: 0 4 | C: 2 0", Read(Counts).Spelt());
        Read(Counts).Warnings.Says("2 pairs of a sample and a variable had no row, and became zero");
        Assert.Equal("g1 g2 | A: 1 3.5 | B: NA 4 | C: 2 NA", Read(Counts.Replace("3", "3.5", StringComparison.Ordinal)).Spelt());
    }

    [Fact]
    public void Several_columns_may_name_a_sample_and_several_hold_measures()
    {
        const string Text = "tracking_id,condition,replicate,raw_frags,FPKM,status\ng1,a,0,10,1.5,OK\ng1,a,1,11,2.5,OK\ng1,b,0,12,3.5,OK\n"
            + "g2,a,0,13,4.5,OK\ng2,a,1,14,5.5,FAIL\ng2,b,0,15,6.5,OK\n";
        Assert.Equal("g1 g2 | a_0: 1.5 4.5 | a_1: 2.5 5.5 | b_0: 3.5 6.5", Read(Text).Spelt());
        Assert.Equal("g1 g2 | a_0: 10 13 | a_1: 11 14 | b_0: 12 15", Read(Text, new() { Measure = "raw_frags" }).Spelt());
        Assert.Equal(["a", "a", "b"], Read(Text, new() { Labels = ["condition"] }).Annotation("condition").Values);
    }

    [Fact]
    public void Where_nothing_names_the_samples_the_levels_decide_and_the_user_may_overrule()
    {
        var rows = from i in Enumerable.Range(0, 4)
                   from j in Enumerable.Range(1, 5)
                   select $"{"pqrst"[j - 1]}q,{"klmn"[i]}k,{(j * j * 10) + i}.5\n";
        var text = "what,who,y\n" + string.Concat(rows);
        Assert.Equal(["kk", "lk", "mk", "nk"], Read(text).SampleIds);
        Read(text).Warnings.Says("--id what");
        Assert.Equal(5, Read(text, new() { IdColumn = "what" }).SampleCount);
        Assert.Equal(20, Read(text, new() { SamplesIn = SamplesIn.Rows }).SampleCount);
    }

    [Fact]
    public void A_table_of_visits_with_several_measurements_is_not_long()
    {
        var rows = from i in Enumerable.Range(0, 6) from j in Enumerable.Range(0, 3) select $"p{i},v{j},{60 + i + j}.5,{i * j}.25\n";
        Assert.Equal(18, Read("patient,visit,weight,glucose\n" + string.Concat(rows)).SampleCount);
    }

    [Theory]
    [InlineData(Tidy + "B,g2,5\n", "Line 6, column 3 (value): in this long table, 'B' has a second value of 'g2'")]
    [InlineData(Tidy + "B,,5\n", "Line 6, column 2 (gene) is empty")]
    [InlineData(Tidy + "C,g1,high\nC,g2,1\n", "Line 6, column 3 (value): 'high'")]
    public void A_fault_is_placed_in_the_file(string text, string cause) => Refused(text, cause);
}
