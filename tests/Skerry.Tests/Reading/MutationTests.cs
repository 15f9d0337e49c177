using System.Text;
using Skerry.Reading;
using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

/// <summary>
/// Seeded damage to a small file of each kind. Whatever comes of it is a sound table or an input error, and allocates little. A hang
/// ends in the test's own time limit, which is far above what any machine needs.
/// </summary>
public sealed class MutationTests : IDisposable
{
    private const long MostBytesAllocated = 64 << 20;

    private static readonly string[] Pieces =
    [
        "", "", "\"", ",", "\t", "\t\t", ";", " ", "\n", "\r", "#", "'", "{", "}", "0", "9", "2000000000", "99999999999", "1e999", "-",
            ".", "_",
        "NA", "x", "\u00a0", "%", "+", "!", "=", "<", ">", "/", "\\", " Intensity", ".1",
    ];

    private static readonly Dictionary<string, string> Tables = new()
    {
        ["series matrix"] = FormatTests.Series,
        ["SOFT"] = FormatTests.Soft,
        ["GCT 1.2"] = FormatTests.Gct,
        ["GCT 1.3"] = FormatTests.Gct3,
        ["RES"] = FormatTests.Res,
        ["PCL"] = FormatTests.Pcl,
        ["CDT"] = "GID\tID\tNAME\tGWEIGHT\tA\tB\nAID\t\t\t\tARRY0X\tARRY1X\nEWEIGHT\t\t\t\t1\t1\nGENE1X\tg1\tx\t1\t1.5\t\n"
            + "GENE0X\tg2\ty\t1\t3\t4\n",
        ["featureCounts"] = "# Program\nGeneid\tChr\tStart\tEnd\tStrand\tLength\tA\tB\ng1\t1;1\t5;9\t7;12\t+;+\t7\t1\t2\n"
            + "g2\t2\t1\t9\t-\t9\t3\t4\n",
        ["ARFF"] = FormatTests.Arff + "2.5,red,1,p,{3}\n{0 3}, {0.5}\n",
        ["long"] = LongTableTests.Tidy,
        ["long, with more"] = "gene,condition,rep,count,FPKM\ng1,a,0,10,1.5\ng1,a,1,11,2.5\ng1,b,0,12,3.5\ng2,a,0,13,4.5\n"
            + "g2,a,1,14,5.5\ng2,b,0,15,6\n",
        ["measures"] = new LabTable(height: 3).Add("id:id, Gene names:symbol, Intensity {}:*, Peptides {}:few, Reverse:=+", "A", "B").Text
            + "P1\tMYC\t5\t6\t1\t1\t\n",
        ["calls"] = new LabTable(height: 3).Add("gene:id, {}:* && call:call", "1", "2", "3", "4").Text,
        ["second header"] = "REF\tA\tA\tB\tB\ngene\tcount\tp\tcount\tp\ng1\t5\t0.1\t6\t0.2\ng2\t7\t0.3\t8\t0.4\n",
        ["rows above"] = ",,Normalised,,Raw,\n,,a,b,a,b\nCompound,m/z,A,B,A,B\nc1,80.5,1,2,3,4\nc2,90.5,5,6,7,8\n",
        ["facts of genes"] = new LabTable(height: 17) { Level = 5, Decimals = 0 }.Add("m/z:sorted, len:whole, {}:*", "s1", "s2", "s3",
            "s4").Text,
        ["facts of samples"] = new LabTable(height: 9).Add("Sample:id, Order:number, v{}:small", [.. "123456789".Select(n => $"{n}")]).Text,
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Kinds => [.. Tables.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory(Timeout = 300_000)]
    [MemberData(nameof(Kinds))]
    public Task A_damaged_table_is_read_soundly_or_refused(string kind) => Try(Tables[kind], 250, text => RequireSound(Read(text)));

    [Theory(Timeout = 300_000)]
    [InlineData(WorkbookTests.Sheet)]
    [InlineData("xl/workbook.xml")]
    [InlineData("xl/_rels/workbook.xml.rels")]
    [InlineData("xl/styles.xml")]
    public Task A_workbook_with_damaged_xml_is_read_soundly_or_refused(string part)
    {
        var xml = "";
        var book = WorkbookTests.Edit(Workbook(("Data", "gene,A,B\n@45537,1.5,77\ng2,3,#N/A")), part, whole => xml = whole
            .Replace("<c><v>77", "<c r='C2'><f>B2</f><v>77", StringComparison.Ordinal));
        return Try(xml, 200, text => RequireSound(Read(WorkbookTests.Edit(book, part, _ => text))));
    }

    [Theory(Timeout = 300_000)]
    [InlineData(SampleFileTests.HtSeq)]
    [InlineData(SampleFileTests.Salmon)]
    [InlineData("N_unmapped\t9\t9\t9\ng1\t#\t1\t#\ng2\t0\t0\t0\n")]
    public Task A_folder_with_a_damaged_file_is_read_soundly_or_refused(string file)
    {
        var whole = file.Replace('#', '5');
        scratch.Write("b.txt", whole);
        scratch.Write("c.txt", whole);
        return Try(whole, 200, text => RequireSound(TableReader.Read(Path.GetDirectoryName(scratch.Write("a.txt", text))!)));
    }

    [Fact(Timeout = 300_000)]
    public Task A_damaged_list_of_files_is_read_soundly_or_refused()
    {
        Array.ForEach(["a.txt", "b.txt", "c.txt"], name => scratch.Write(name, "g1\t1\ng2\t2\n"));
        return Try("sample,file,arm\nA,a.txt,x\nB,b.txt,y\nC,c.txt,y\n", 300,
            text => RequireSound(TableReader.Read(scratch.Write("list", text))));
    }

    [Theory(Timeout = 300_000)]
    [InlineData("id,plate,dose\ns1,p1,1\ns2,p2,\ns3,p1,3\n")]
    [InlineData("3 2 1\n# a b\n0 1 1\n")]
    [InlineData("variable,type\nx,count\ny,ordinal\n")]
    public Task A_damaged_side_file_fits_the_samples_or_is_refused(string file) => Try(file, 300, text =>
    {
        var path = scratch.Write("side", text);
        string[] samples = ["s1", "s2", "s3"];
        Allow(text, () => Assert.Equal(3, LabelFile.Read(path, samples, new ReadLog()).Values.Count));
        Allow(text, () => Assert.All(SampleSheet.Read(path).Match(samples, new ReadLog()), column => Assert.Equal(3, column.Values.Count)));
        Assert.All(TypeFile.Read(path).Values, type => Assert.True(Enum.IsDefined(type)));
    });

    private static Task Try(string whole, int trials, Action<string> read) => Task.Run(() =>
    {
        var random = new Random(whole.Length);
        var rounds = int.TryParse(Environment.GetEnvironmentVariable("SKERRY_MUTATION_ROUNDS"), out var asked) ? asked : 1;
        for (var trial = 0; trial < rounds * trials; trial++)
        {
            var text = Damage(whole, random);
            var before = GC.GetAllocatedBytesForCurrentThread();
            Allow(text, () => read(text));
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < MostBytesAllocated, text);
        }
    });

    /// <summary>A few edits, each of which puts in a piece, cuts a stretch, or copies a stretch to another place.</summary>
    private static string Damage(string text, Random random)
    {
        var damaged = new StringBuilder(text);
        for (var edits = random.Next(1, 5); edits > 0; edits--)
        {
            var at = random.Next(damaged.Length + 1);
            var from = random.Next(text.Length);
            damaged.Remove(at, Math.Min(damaged.Length - at, random.Next(8) == 0 ? random.Next(80) : random.Next(3)));
            var stretch = text.Substring(from, Math.Min(text.Length - from, 30));
            damaged.Insert(at, random.Next(8) == 0 ? stretch : Pieces[random.Next(Pieces.Length)]);
        }

        return damaged.ToString();
    }

    private static void Allow(string text, Action read)
    {
        if (Record.Exception(read) is { } failure and not SkerryException { Kind: FailureKind.Input })
        {
            Assert.Fail($"{text.ReplaceLineEndings("\\n")}\n{failure}");
        }
    }

    private static void RequireSound(Table table)
    {
        Assert.Equal(table.Cells.Length,
            table.SampleIds.Distinct().Count() * table.Variables.DistinctBy(variable => variable.Name).Count());
        Assert.DoesNotContain(table.Cells, cell => double.IsInfinity(cell) || Grid.IsWord(cell));
        Assert.All(table.Annotations, annotation => Assert.Equal(table.SampleCount, annotation.Values.Count));
    }
}
