using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

/// <summary>One file for each sample. In the texts, # is the sample's value of the first gene.</summary>
public sealed class SampleFileTests : IDisposable
{
    public const string HtSeq = "g1\t#\ng2\t0\n__no_feature\t91\n__ambiguous\t2\n";
    public const string Salmon = "Name\tLength\tEffectiveLength\tTPM\tNumReads\ng1\t900\t750.5\t#\t77.5\ng2\t500\t350.1\t0\t0\n";

    private const string Tallies = "N_unmapped\t9\t9\t9\nN_multimapping\t8\t8\t8\nN_noFeature\t1\t900\t1\nN_ambiguous\t6\t1\t5\n";
    private const string Expected = "g1 g2 | s_2: 20 0 | s_10: 30 0";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("@.counts.txt", HtSeq)]
    [InlineData("@.counts.txt.gz", HtSeq)]
    [InlineData("@/quant.sf", Salmon)]
    [InlineData("@_quant/abundance.tsv", "target_id\tlength\teff_length\test_counts\ttpm\ng1\t900\t750.5\t77.5\t#\ng2\t500\t350\t0\t0\n")]
    [InlineData("@ReadsPerGene.out.tab", Tallies + "g1\t#\t11\t12\ng2\t0\t0\t0\n")]
    [InlineData("@_ReadsPerGene.out.tab", Tallies + "g1\t33\t1\t#\ng2\t1\t1\t0\n")]
    [InlineData("@.txt",
        "# Program:featureCounts\nGeneid\tChr\tStart\tEnd\tStrand\tLength\t/runs/@.bam\ng1\t1\t5\t9\t+\t4\t#\ng2\t2\t1\t9\t-\t9\t0\n")]
    [InlineData("@.genes.results", "gene_id\ttranscript_id(s)\tlength\teffective_length\texpected_count\tTPM\tFPKM\n"
        + "g1\tt1,t2\t9.5\t7.5\t3.00\t#\t1.5\ng2\tt3\t8\t6\t0\t0\t0\n")]
    public void A_folder_is_joined_whatever_else_lies_in_it(string name, string text)
    {
        WriteSamples(name, text);
        scratch.Write("notes.log", "Started on Monday\nAll went well\n");
        scratch.Write(".hidden", "g1\t1\n");
        var table = TableReader.Read(scratch.Root);
        Assert.Equal(Expected, table.Spelt());
        table.Notes.Says("notes.log");
    }

    [Fact]
    public void Genes_are_taken_before_transcripts_and_a_measure_can_be_chosen()
    {
        WriteSamples("@/quant.sf", Salmon.Replace("g1", "t1", StringComparison.Ordinal));
        WriteSamples("@/quant.genes.sf", Salmon);
        Assert.Equal(Expected, TableReader.Read(scratch.Root).Spelt());
        Assert.Equal(77.5, TableReader.Read(scratch.Root, new() { Measure = "NumReads" })[1, 0]);
    }

    [Fact]
    public void A_list_or_several_paths_give_the_order_and_a_list_the_names()
    {
        WriteSamples("my runs/@.txt", HtSeq);
        Assert.Equal(Expected, TableReader.Read(scratch.Write("list.txt", "my runs/s_2.txt\nmy runs/s_10.txt\n")).Spelt());
        var table = TableReader.Read(scratch.Write("list.csv", "sample,file,arm\nB,my runs/s_10.txt,drug\nA,my runs/s_2.txt,ctrl\n"));
        Assert.Equal(("g1 g2 | B: 30 0 | A: 20 0", "arm: drug ctrl"), (table.Spelt(), table.SpeltLabels()));
        Assert.Contains("s_10, s_2", Shell.Skerry("inspect", scratch["my runs/s_10.txt"], scratch["my runs/s_2.txt"]).Succeeded().Out,
            StringComparison.Ordinal);
        Shell.Skerry("inspect", scratch.Write("list.txt", "my runs/s_2.txt\nmy runs/s_10.txt\nlost.txt\n")).Failed(3, "no file 'lost.txt'");
    }

    [Fact]
    public void Rows_are_matched_by_id_and_a_short_file_is_named()
    {
        WriteSamples("@.txt", HtSeq);
        scratch.Write("t.txt", "g2\t5\ng1\t6\n");
        scratch.Write("u.txt", "g2\t7\n");
        scratch.Write("v.txt", "");
        var table = TableReader.Read(scratch.Root);
        Assert.Equal(Expected + " | t: 6 5 | u: NA 7", table.Spelt());
        table.Warnings.Says("u.txt");
        table.Warnings.Says("not read: v.txt");
    }

    [Fact]
    public void Files_that_do_not_belong_together_are_refused()
    {
        Shell.Skerry("inspect", scratch.Root).Failed(3, "is a folder");
        var first = scratch.Write("a.txt", "g1\t1\ng2\t2\n");
        Shell.Skerry("inspect", first, scratch.Write("b.txt", "h1\t1\nh2\t2\n")).Failed(3, "hardly an id in common");
        Shell.Skerry("inspect", first, scratch.Write("b.txt", "g1\t1\t1\ng2\t2\t2\n")).Failed(3, "other columns");
        Shell.Skerry("inspect", first, scratch.Write("b.txt", "g1\t1\ng2\tlow\ng3\t3\n")).Failed(3, "b.txt: Line 2, column 2");
        Shell.Skerry("inspect", Needs.Example("iris.csv"), Needs.Example("iris.csv")).Failed(3, "several columns of numbers");
    }

    private void WriteSamples(string name, string text)
    {
        foreach (var (sample, value) in new[] { ("s_10", "30"), ("s_2", "20") })
        {
            var path = scratch[name.Replace("@", sample, StringComparison.Ordinal)];
            var own = text.Replace("\t#", $"\t{value}", StringComparison.Ordinal).Replace("@", sample, StringComparison.Ordinal);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllBytes(path, name.EndsWith(".gz", StringComparison.Ordinal) ? Gzip(own) : System.Text.Encoding.UTF8.GetBytes(own));
        }
    }
}
