using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

public sealed class SampleSheetTests : IDisposable
{
    private const string Data = "gene,s-1,s-2,s-3\ng1,1,2,3\ng2,4,5,6\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("sample,plate,dose\ns-3,p2,0.10\ns-1,p1,\ns-2,p1,5\n")]
    [InlineData("Details,,Values\nsample,plate,dose\ns-3,p2,0.10\ns-1,p1,\ns-2,p1,5\n")]
    [InlineData("My study\n\nplate;name;dose\np1;s-2;5\np2;s-3;0.10\np1;s-1;NA\n")]
    [InlineData("\"plate\" \"dose\"\n\"s-1\" \"p1\" NA\n\"s-2\" \"p1\" 5\n\"s-3\" \"p2\" 0.10\n")]
    [InlineData(",id,plate,dose\n0,S.1,p1,\n1,S.2,p1,5\n2,S.3,p2,0.10\n")]
    [InlineData("file,plate,dose\n/runs/s-1.sorted.bam,p1,\n/runs/s-2.sorted.bam,p1,5\n/runs/s-3.sorted.bam,p2,0.10\n")]
    [InlineData("[Header]\nDate,today\n[Data]\nSample_Name,plate,dose\ns-1,p1,\ns-2,p1,5\ns-3,p2,0.10\n")]
    [InlineData("sample,plate,lane,dose\ns-1,p1,1,\ns-1,p1,2,\ns-2,p1,1,5\ns-3,p2,1,0.10\n")]
    public void A_sheet_is_joined_by_id_in_any_order(string sheet) =>
        Assert.Equal("plate: p1 p1 p2 | dose: - 5 0.10", Read(Data, With(sheet)).SpeltLabels());

    [Fact]
    public void Ids_that_do_not_match_are_named_on_both_sides()
    {
        var table = Read(Data, With("id,plate\ns-1,p1\ns-22,p1\ns-3,p2\n"));
        Assert.Equal("plate: p1 - p2", table.SpeltLabels());
        table.Warnings.Says("have no annotations: s-2.");
        table.Warnings.Says("match no sample: s-22.");
        Refused(Data, "None of its ids (a, b)", With("id,plate\na,p1\nb,p2\n"));
        Refused(Data, "needs a header", With("s-1,p1\ns-2,p2\n"));
    }

    [Fact]
    public void A_label_may_be_a_column_of_the_sheet_and_is_then_no_variable()
    {
        var options = With("id,Plate\ns1,p1\ns2,p2\n");
        var table = Read("id,plate,x\ns1,1,1.5\ns2,2,2.5\n", options with { Labels = ["plate"] });
        Assert.Equal(("x | s1: 1.5 | s2: 2.5", "plate: p1 p2"), (table.Spelt(), table.SpeltLabels()));
        Refused("id,x\ns1,1.5\ns2,2.5\n", "Plate", options with { Labels = ["batch"] });
    }

    [Fact]
    public void Commands_take_labels_from_a_sheet_and_say_which_column_of_a_label_file_they_took()
    {
        var data = scratch.Write("data.csv", "id,x,y\na,1,2\nb,1.2,2.1\nc,5,7\nd,5.1,7.3\n");
        var sheet = scratch.Write("sheet.csv", "id,plate,kind\nd,p1,v\nc,p2,v\nb,p1,u\na,p2,u\n");
        string[] fit = ["bclust", data, "--no-report", "--force", "--out", scratch["run"]];
        Shell.Skerry([.. fit, "--annotations", sheet, "--truth", "kind"]).Succeeded();
        Assert.Matches(@"truth +4 ", Shell.Skerry("compare", scratch["run"], "--truth", "plate").Succeeded().Out);
        foreach (var outcome in new[] { Shell.Skerry([.. fit, "--truth", sheet]),
            Shell.Skerry("compare", scratch["run"], "--truth", sheet) })
        {
            Assert.Contains("taken from 'plate'. To take another (kind)", outcome.Succeeded().Error, StringComparison.Ordinal);
        }
    }

    private ReadOptions With(string sheet) => new() { Annotations = scratch.Write("sheet.txt", sheet) };
}
