using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

public class FormatTests
{
    public const string Series =
        "!Series_title\t\"A \"quoted\" title\"\n\n!Sample_title\t\"one\"\t\"two\"\n!Sample_geo_accession\t\"A\"\t\"B\"\n"
        + "!Sample_status\t\"Public\"\t\"Public\"\n!Sample_characteristics_ch1\t\"age: 7\"\t\"Sex: "
        + "F\"\n!Sample_characteristics_ch1\t\"Sex: M\"\t\"\"\n"
        + "!series_matrix_table_begin\n\"ID_REF\"\t\"A\"\t\"B\"\n\"g1\"\t1.5\tnull\n\"g2\"\t3\t4\n!series_matrix_table_end\n";

    public const string Soft =
        "^DATABASE = Geo\n^SUBSET = 1\n!subset_description = ill\n!subset_sample_id = GSM2\n!subset_type = disease state\n"
        + "^DATASET = GDS1\n#GSM1 = Value\n!dataset_table_begin\nID_REF\tIDENTIFIER\tGSM1\tGSM2\tGene ID\n"
        + "g1\tMYC\t1.5\tnull\t4609\ng2\t7\t3\t4\t\n"
        + "!dataset_table_end\n";

    public const string Gct = "#1.2\t\t\n2\t2\t\nName\tDescription\tA\tB\ng1\t12\t1.5\t\ng2\tna\t3\t4\n";
    public const string Gct3 = "#1.3\n2\t2\t1\t2\nid\tentrez\tA\tB\ndose\tna\t0.10\t-666\ncell\tna\tx\ty\ng1\t12\t1.5\tNaN\ng2\t13\t3\t4\n";
    public const string Res = "Description\tAccession\tA\t\tB\n\tscale 1\t\tscale 2\n2\nfirst\tg1\t1.5\tP\t\tA\n\tg2\t3\tM\t4\tP";
    public const string Pcl = "YORF\tNAME\tGWEIGHT\tA\tB\nEWEIGHT\t\t\t1\t1\ng1\tfirst\t1\t1.5\t\ng2\t\t1\t3\t4\n";

    public const string Arff =
        "% note\n@RELATION r\n@attribute 'x one' real\n@attribute colour {red,\n 'dark, blue', NA}\n@attribute code {0,1,2}\n"
        + "@attribute kind {p,q}\n@DATA\n1.5, 'dark, blue', 2, p % checked\n?,NA,0,q\n{0 3, 3 q}\n";

    [Theory]
    [InlineData(Series, "title: one two | age: 7 - | Sex: M F")]
    [InlineData(Gct, "")]
    [InlineData("#1.2,,,\n2,2,,\nName,Description,A,B\ng1,\"a, b\",1.5,\ng2,na,3,4\n", "")]
    [InlineData("#1.2\n2\t2\nName\tDescription\tA\tB\ng1\t\"5 prime\t1.5\t\ng2\tend\"\t3\t4\n", "")]
    [InlineData(Gct3, "dose: 0.10 - | cell: x y")]
    [InlineData("#1.3\n2\t2\t0\t0\nid\tA\tB\ng1\t1.5\tNA\ng2\t3\t4\n", "")]
    [InlineData(Res, "")]
    [InlineData("Description\tAccession\tA\t\tB\t\n\n2\nfirst\tg1\t1.5\tP\t\tA\n\tg2\t3\tM\t4\tP\n", "")]
    [InlineData(Pcl, "")]
    [InlineData("UID\tNAME\tGWEIGHT\tGORDER\tA\tB\nEWEIGHT\t\t\t\t1\t1\nEORDER\t\t\t\t2\t1\ng1\tfirst\t1\t1\t1.5\ng2\t\t1\t2\t3\t4\n", "")]
    [InlineData("UID\tNAME\tA\tB\nEWEIGHT\t\t1\t1\ng1\t5\t1.5\t\ng2\t6\t3\t4\n", "")]
    [InlineData("GID\tID\tNAME\tGWEIGHT\tA\tB\nAID\t\t\t\tARRY0X\tARRY1X\nTime\t\t\t\t0\t30\nEWEIGHT\t\t\t\t1\t1\n"
        + "GENE1X\tg1\tx\t1\t1.5\t\nGENE0X\tg2\ty\t1\t3\t4\n", "Time: 0 30")]
    [InlineData("# Program:featureCounts\nGeneid\tChr\tStart\tEnd\tStrand\tLength\tgene_name\tA\tB\n"
        + "g1\t1;1\t5;9\t7;12\t+;+\t7\tMYC\t1.5\tNA\ng2\t2\t1\t9\t-\t9\tFOS\t3\t4\n", "")]
    [InlineData("Gene ID,Symbol,chr,Length,A,B\ngroup,,,,ill,well\ng1,MYC,8,900,1.5,\ng2,FOS,X,700,3,4\n__no_feature,,,,9,9\n",
        "group: ill well")]
    [InlineData("Sample,A,B\nLabel,ill,well\ng1,1.5,\ng2,3,4\n", "Label: ill well")]
    [InlineData("probe,logFC,stat,padj,A,B\ng1,1,2,0.1,1.5,\ng2,2,3,0.2,3,4\n", "")]
    public void Gene_by_sample_formats_give_their_matrix_and_labels(string text, string labels)
    {
        foreach (var table in new[] { Read(text), Read(text.ReplaceLineEndings("\r\n")), Read(Gzip(text)) })
        {
            Assert.Equal("g1 g2 | A: 1.5 3 | B: NA 4", table.Spelt());
            Assert.Equal(labels, table.SpeltLabels());
        }
    }

    [Fact]
    public void A_data_set_in_soft_has_its_subsets_as_labels()
    {
        Assert.Equal("g1 g2 | GSM1: 1.5 3 | GSM2: NA 4", Read(Soft).Spelt());
        Assert.Equal("disease state: - ill", Read(Soft).SpeltLabels());
    }

    [Fact]
    public void Arff_keeps_declared_categories_and_sets_the_class_aside()
    {
        var table = Read(Arff);
        Assert.Equal("x one colour code | 1: 1.5 dark, blue 2 | 2: NA NA 0 | 3: 3 red 0", table.Spelt());
        Assert.Equal(["NA", "dark, blue", "red"], table.Variables[1].Levels);
        Assert.Equal(new Variable("code", VariableType.Categorical), table.Variables[2]);
        Assert.Equal("kind: p q q", table.SpeltLabels());
    }

    [Fact]
    public void Arff_weights_are_not_values_and_are_warned_of()
    {
        var table = Read(Arff + "2.5,red,1,p, {3} % heavy\n{0 4}, {0.5}\n{0 5},{1}\n");
        Assert.EndsWith("4: 2.5 red 1 | 5: 4 red 0 | 6: 5 red 0", table.Spelt(), StringComparison.Ordinal);
        table.Warnings.Says("weights of 2 instances are not used");
    }

    [Fact]
    public void The_genes_of_a_fixed_format_can_be_made_the_samples()
    {
        var table = Read(Gct3, new() { SamplesIn = SamplesIn.Rows });
        Assert.Equal("A B | g1: 1.5 NA | g2: 3 4", table.Spelt());
        Assert.Equal("entrez: 12 13", table.SpeltLabels());
    }

    [Theory]
    [InlineData("!Series_title\tx\n!series_matrix_table_begin\nID_REF\tGSM1\n!series_matrix_table_end\n", "supplementary files")]
    [InlineData("!Series_title\tx\n!series_matrix_table_begin\nID_REF\tGSM1\ng1\t1\n", "truncated")]
    [InlineData(Series + Series, "one table at a time")]
    [InlineData("^DATABASE = Geo\n^SERIES = GSE1\n", "series matrix")]
    [InlineData("#1.2\n3\t1\nName\tDescription\tA\ng1\tna\t1\n", "states 3 rows and has 1")]
    [InlineData("#1.2\n1\t2\nName\tDescription\tA\ng1\tna\t1\n", "states 2 samples and has 1")]
    [InlineData("#1.2\n1\t1\nName\tDescription\tA\ng1\tna\tlow\n", "'low' is not a number")]
    [InlineData(Arff + "1,green,0,p\n", "'green' is not among the declared values")]
    [InlineData(Arff + "one,red,0,p\n", "'one' is not a number")]
    [InlineData(Arff + "1,red\n", "2 values for 4 attributes")]
    public void A_broken_file_is_refused(string text, string cause) => Refused(text, cause);

    [Theory]
    [InlineData("2 2 1\n# ill well\n1 0 \n\n", "class: well ill")]
    [InlineData("2\t2\t1\n#ill\twell\n2\t1\n", "class: well ill")]
    [InlineData("2 2 1\n# ill well\nwell ill\n", "class: well ill")]
    [InlineData("2 2 1\n# ill well\ni w\n", "class: ill well")]
    [InlineData("3 2 1\n# ill well\n0 1 1\n", "")]
    public void A_class_file_beside_a_gct_is_picked_up_if_it_fits(string cls, string labels)
    {
        using var scratch = new Scratch();
        scratch.Write("set.cls", cls);
        File.WriteAllBytes(scratch["set.gct.gz"], Gzip(Gct));
        var table = TableReader.Read(scratch["set.gct.gz"]);
        Assert.Equal(labels, table.SpeltLabels());
        Assert.Equal(labels.Length == 0 ? 1 : 0, table.Warnings.Count);
    }

    [Fact]
    public void A_workbook_is_read_from_its_first_sheet_with_a_table()
    {
        var book = Workbook(
            ("Notes", "Made in\n2020"), ("Data", "Title\n\n,gene,A,B\n,@45537,1.125,#N/A\n,g2,300,4"), ("More", "id,x\ns1,1\ns2,2"));
        Assert.Equal("2-Sep g2 | A: 1.125 300 | B: NA 4", Read(book).Spelt());
        Read(book).Warnings.Says("--sheet");
        Assert.Equal("x | s1: 1 | s2: 2", Read(book, new() { Sheet = "more" }).Spelt());
        Refused(book, "Notes, Data, More", new() { Sheet = "Other" });
        Refused(Workbook(("Data", "id,x\ns1,1\ns2,two\ns3,3")), "Row 3, column 2");
        Refused(Workbook(("Data", "id,x\ns1,1\ns2,#DIV/0!\ns3,3")), "'#DIV/0!' is not a number");
    }

    [Theory]
    [InlineData("GSE285754_series_matrix.txt.gz", 18, 757, "GSM8708195", "1", 0, 6909340.48)]
    [InlineData("GDS507.soft.gz", 17, 22645, "GSM11815", "200000_s_at", 0, 291802678.5)]
    [InlineData("all_aml_train.gct", 38, 7129, "ALL_19769_B-cell", "AFFX-BioB-5_at", 0, 172776501)]
    [InlineData("test_p100.gct", 96, 96, "PM7-27493-001A01-3", "10011_DYRK_Y321_IYQY[+80]IQSR", 1, -16065.1671811)]
    [InlineData("smaller.res", 35, 11, "ALL 19769 TA+ Norel", "AB002409_at", 0, 168003)]
    [InlineData("Dunham2002.pcl", 16, 6694, "yB1n135 E1 vs CP1AB genomic DNA rep 1", "YKR005C", 7983, 1137.09)]
    [InlineData("spellman.cdt", 60, 97, "y744n103 alpha factor release sample029", "YKR091W", 404, -187.09)]
    [InlineData("merge_tRFs.txt", 24, 292, "Reads.1", "mature-mt_tRNA-Ala-TGC", 759, 29130304)]
    [InlineData("data4Heatmap.csv", 12, 301, "WT.RT.1", "Wfdc17", 0, 20237.4682388)]
    [InlineData("Datos.Normalizados.Filtrados.csv2", 15, 200, "GSM26878.CEL", "216705_s_at", 0, 26274.8010912)]
    [InlineData("counts_piRNA_cluster_s0.txt", 24, 214, "1.sam", "1-qC1-637", 0, 5805183.55)]
    [InlineData("protein_data.xlsx", 6, 3390, "Normal1", "ENSRNOP00000083545", 453, 102530515390900)]
    [InlineData("heart.c.arff", 303, 13, "1", "age", 7, 176832)]
    [InlineData("10x-v3", 1107, 507, "AAACCCAAGGAGAGTA-1", "ENSG00000279493", 0, 41549)]
    [InlineData("filtered_feature_bc_matrix.h5", 1107, 507, "AAACCCAAGGAGAGTA-1", "ENSG00000279493", 0, 41549)]
    [InlineData("10x_pbmc68k_reduced.h5ad", 700, 765, "AAAGCCTGGCTAAC-1", "HES4", 0, -243.681057989)]
    public void Real_files_give_the_reference_figures(
        string file, int samples, int variables, string sample, string variable, int missing, double sum)
    {
        var table = TableReader.Read(Needs.Shared($"formats/{file}"));
        var summary = new Skerry.Reading.TableSummary(table);
        Assert.Equal((samples, variables, sample, variable),
            (table.SampleCount, table.VariableCount, table.SampleIds[0], table.Variables[0].Name));
        Assert.Equal(file == "protein_data.xlsx" ? 1 : 0, table.Warnings.Count);
        Assert.Equal(missing, summary.Missing);
        Assert.Equal(1, summary.Sum / sum, 1e-10);
    }
}
