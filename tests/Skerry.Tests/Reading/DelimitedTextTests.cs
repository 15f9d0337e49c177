using System.Globalization;
using System.Text;
using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

public class DelimitedTextTests
{
    private const string Clean = "id,x,y\na,1.5,-2\nb,3,4000.25\n";
    private const string Expected = "x y | a: 1.5 -2 | b: 3 4000.25";

    [Theory]
    [InlineData(Clean)]
    [InlineData("id\tx\ty\r\na\t1.5\t-2\r\nb\t3\t4000.25")]
    [InlineData("id;x;y\ra;1,5;-2\rb;3;4000,25\r")]
    [InlineData("id\tx\ty\na\t1,5\t-2\nb\t3\t4000,25\n")]
    [InlineData("id x y\na 1,5 -2\nb 3 4000,25\n")]
    [InlineData("id|x|y\na|1.5|-2\nb|3|4000.25\n")]
    [InlineData("  id    x        y\n   a  1.5       -2  \n   b    3  4000.25\n")]
    [InlineData("id, x , y\na, 1.5, -2\n b , 3, 4000.25\n")]
    [InlineData("\"id\",\"x\",\"y\"\n\"a\",\"1,5\",\"-2\"\n\"b\",\"3\",\"4000,25\"\n")]
    [InlineData("id,x,y\na,15e-1,\u22122\nb,+3.,\"4,000.25\"\n")]
    [InlineData("id;x;y\na;1,5;-2\nb;3;4.000,25\n")]
    [InlineData("id;x;y\na;1,5;-2\nb;3;4\u00a0000,25\n")]
    [InlineData("\ufeffsep=;\nid;x;y\na;1.5;-2\nb;3;4000.25\n")]
    [InlineData("My table\n\n" + Clean)]
    [InlineData("Table 1; all of it,,\n,,\n" + Clean + ",,\n,,\n")]
    [InlineData("Results, final\n" + Clean)]
    [InlineData("Details,Values,\n" + Clean)]
    [InlineData("# made on 1 May, 2020, at noon\n# by hand\nid,x,y\na,1.5,-2\n\n# checked\nb,3,4000.25\n \n\u001a")]
    [InlineData("# from biom\n#OTU\tx\ty\na\t1.5\t-2\nb\t3\t4000.25\n")]
    [InlineData("# id x y\na 1.5 -2\nb 3 4000.25\n")]
    [InlineData("id,x,y,\na,1.5,-2,\nb,3,4000.25,\n")]
    [InlineData("id,x,y\na,1.5,-2,\nb,3,4000.25,\n")]
    [InlineData("id,x,y,,\na,1.5,-2\nb,3,4000.25\n")]
    [InlineData(",id,x,y\n,a,1.5,-2\n,b,3,4000.25\n")]
    [InlineData("\"x\" \"y\"\n\"a\" 1.5 -2\n\"b\" 3 4000.25\n")]
    [InlineData("x,y,\na,1.5,-2\nb,3,4000.25\n")]
    [InlineData("\"\",\"x\",\"y\"\n\"a\",1.5,-2\n\"b\",3,4000.25\n")]
    [InlineData("\"\",\"name\",\"x\",\"y\"\n\"7\",\"a\",1.5,-2\n\"3\",\"b\",3,4000.25\n")]
    [InlineData("id\tx\ty\n1\ta\t1.5\t-2\n2\tb\t3\t4000.25\n")]
    [InlineData("x,y,id\n1.5,-2,a\n3,4000.25,b\n")]
    [InlineData(Clean + "Total,4.5,3998.25\n")]
    public void Each_way_of_saving_a_table_reads_the_same(string text) =>
        Assert.Equal(Expected, Read(text, new() { SamplesIn = SamplesIn.Rows }).Spelt());

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Encodings_are_recognised_packed_or_not(string name, bool withMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] bytes = [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes("id,\u00b5g,\u20ac\nZo\u00eb,1,2\n")];
        Assert.All([bytes, Gzip(bytes), Gzip(Gzip(bytes))], file => Assert.Equal("\u00b5g \u20ac | Zo\u00eb: 1 2", Read(file).Spelt()));
    }

    [Fact]
    public void The_machines_locale_has_no_effect()
    {
        var before = CultureInfo.CurrentCulture;
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        german.NumberFormat.NumberDecimalSeparator = ",";
        german.NumberFormat.NumberGroupSeparator = ".";
        CultureInfo.CurrentCulture = german;
        try
        {
            Assert.Equal(Expected, Read(Clean).Spelt());
            Assert.Equal(Expected, Read(Workbook(("Data", Clean))).Spelt());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("id,a,b,c,d,e,f,g,h\ns1,,na,NAN,n/a,Null,?,#N/A,1\n", "a b c d e f g h | s1: NA NA NA NA NA NA NA 1")]
    [InlineData("id,x\n007,1\n1e3,2\nNA,3\n#4,4\n2-Sep,5\n", "x | 007: 1 | 1e3: 2 | NA: 3 | #4: 4 | 2-Sep: 5")]
    [InlineData("id,x\n\"a,\"\"b\"\"\",1\n\"c \\\"d\\\"\",2\n\"e\nf\",3\n5\" g,4\n", "x | a,\"b\": 1 | c \"d\": 2 | e\nf: 3 | 5\" g: 4")]
    [InlineData("id,x\n\"a,1\n\"b,2\nc,3\n", "x | \"a: 1 | \"b: 2 | c: 3")]
    [InlineData("id,x,x,x_2\ns1,1,2,3\ns1,4,5,6\n", "x x_3 x_2 | s1: 1 2 3 | s1_2: 4 5 6")]
    [InlineData("1.5,2\n3,4\n", "V1 V2 | 1: 1.5 2 | 2: 3 4")]
    [InlineData(",2.5,1\n3.5,4,2\n", "V1 V2 V3 | 1: NA 2.5 1 | 2: 3.5 4 2")]
    [InlineData("s1,1.5,2\ns2,3,4\n", "V2 V3 | s1: 1.5 2 | s2: 3 4")]
    [InlineData("id,0,30\ns1,1,2\ns2,3,4\n", "0 30 | s1: 1 2 | s2: 3 4")]
    [InlineData("size,0,30\n5,1,2\n7,3,4\n", "size 0 30 | 1: 5 1 2 | 2: 7 3 4")]
    [InlineData(",0,1\n0,1.5,2\n1,3,4\n", "0 1 | 0: 1.5 2 | 1: 3 4")]
    [InlineData("0,1\n1.5,2.5\n3.5,4.5\n", "0 1 | 1: 1.5 2.5 | 2: 3.5 4.5")]
    [InlineData("id,Na,K\ns1,1,2\n", "Na K | s1: 1 2")]
    [InlineData("speed in km\n1.5\n2\n", "speed in km | 1: 1.5 | 2: 2")]
    [InlineData("speed\n1,5\n7\n3,25\n", "speed | 1: 1.5 | 2: 7 | 3: 3.25")]
    [InlineData("id,x,y,z\ns1,,,\ns2,1,2,3\n", "x y z | s1: NA NA NA | s2: 1 2 3")]
    [InlineData("colour,size\nred,big\nred,small\nblue,big\nred,\n", "colour size | 1: red big | 2: red small | 3: blue big | 4: red NA")]
    [InlineData("id;x\ns1;7,125\ns2;12\n", "x | s1: 7.125 | s2: 12")]
    [InlineData("id,x\ns1,\"7,125\"\ns2,12\n", "x | s1: 7125 | s2: 12")]
    public void Unusual_tables_are_read_as_meant(string text, string expected) => Assert.Equal(expected, Read(text).Spelt());

    [Theory]
    [InlineData("", "empty")]
    [InlineData(" \n\r\n", "empty")]
    [InlineData("# nothing\n", "no table")]
    [InlineData("id,x,y\n", "no data rows")]
    [InlineData("id,x,y\na,1,2\nb,3\nc,5,6\n", "Line 3 ('b') has 2 fields")]
    [InlineData("id,x,y\na,1,2\nb,3,4,5\nc,5,6\n", "Line 3 ('b') has 4 fields")]
    [InlineData("id,x,y\na,1\nb,3,4\nc,5,6\n", "Line 2 ('a') has 2 fields")]
    [InlineData("id,x,y\na,1,2,3,4,5,6,7\nb,3,4\n", "Line 2 ('a') has 8 fields")]
    [InlineData("x,y\n1.5,2,3\n2.5,3,4\n", "Line 2")]
    [InlineData("1,2,3\n4,5\n", "truncated", false)]
    [InlineData("id,x,y\na,1,2\n\nb,3,oops\nc,5,6\n", "Line 4, column 3 (y): 'oops' is not a number")]
    [InlineData("id,x\na,1\nb,2\nc,n.d.\nd,n.d.\ne,n.d.\n", "'n.d.' is not a number")]
    [InlineData("id,x,y\n,mm,kg\na,1,2\nb,3,4\n", "'mm' is not a number")]
    [InlineData("id,x,y\na,1,-Inf\nb,3,4\n", "Line 2, column 3 (y): the value is infinite")]
    [InlineData("id,x,y\na,1,2\nb,1e999,4\n", "infinite")]
    [InlineData("id,x,y\na,1,5%\nb,3,7%\n", "bare numbers")]
    [InlineData("id;x;y\na;1,5;2.5\nb;3,5;4.5\n", "same decimal mark")]
    [InlineData("gene,s1,s2\nTP53,1,2\nMYC,3,high\n", "'high' is not a number")]
    [InlineData("gene,s1,s2\nTP53,1,2\ngene,s1,s2\nMYC,3,4\n", "Line 3")]
    [InlineData("id\tx\na\t1,234\nb\t987\n", "--decimal")]
    [InlineData("id;x\na;1.234\nb;987\n", "--decimal")]
    [InlineData("<!DOCTYPE html>\n<html>", "web page")]
    [InlineData("BZh91AY&SY", "bzip2")]
    [InlineData("id,x\0\0\0", "binary")]
    public void Bad_input_is_refused_with_its_cause(string text, string cause, bool endsLine = true) =>
        Refused(endsLine ? text : text.TrimEnd(), cause);

    [Fact]
    public void Options_settle_what_is_ambiguous()
    {
        Assert.Equal("x | a: 1234 | b: 987", Read("id\tx\na\t1,234\nb\t987\n", new() { DecimalMark = DecimalMark.Point }).Spelt());
        Assert.Equal("x | a: 1.234 | b: 987", Read("id\tx\na\t1,234\nb\t987\n", new() { DecimalMark = DecimalMark.Comma }).Spelt());
        Assert.Equal("9 4 | 1: 1 2", Read("9,4\n1,2\n", new() { HasHeader = true }).Spelt());
        Assert.Equal("V1 V2 | 1: 0 1 | 2: 1.5 2.5", Read("0,1\n1.5,2.5\n", new() { HasHeader = false }).Spelt());
        Assert.Equal("x | 02: 1 | 04: 3", Read("x,code\n1,02\n3,04\n", new() { IdColumn = "code" }).Spelt());
    }

    [Fact]
    public void A_decimal_comma_that_first_appears_far_down_is_still_one()
    {
        var table = Read("id;x\n" + string.Concat(Enumerable.Range(1, 3000).Select(i => $"s{i};7\n")) + "last;2,5\n");
        Assert.Equal(2.5, table[3000, 0]);
    }

    [Theory]
    [InlineData("id,x\ns1,1\ns1,2\n", "Repeated sample ids")]
    [InlineData("1.5,2\n3,4\n", "no header")]
    [InlineData("id,x\ns1,1\ns2,2\nTotal,3\n", "Total")]
    [InlineData("id,x,\ns1,1,2\n,3,4\n", "no name")]
    [InlineData("id,x,p.value\ns1,1,0.5\n", "p.value")]
    [InlineData("id,x\ns1,\"1,234\"\ns2,0.5\n", "read as 1234")]
    [InlineData("id,sex\ns1,Male\ns2,male\n", "different levels")]
    [InlineData("id,note,x\ns1,\",1\ns2,\",2\n", "swallowed")]
    public void What_is_suspect_is_warned_of(string text, string warning) => Read(text).Warnings.Says(warning);

    [Fact]
    public void A_clean_table_has_no_warning() => Assert.Empty(Read(Clean).Warnings);

    [Fact]
    public void A_line_past_the_limit_is_refused()
    {
        var line = new byte[Skerry.Reading.Limits.LineBytes + (1 << 20)];
        Array.Fill(line, (byte)'7');
        Refused(line, "over the limit");
    }

    [Fact]
    public void Reading_can_be_cancelled() => Assert.Throws<OperationCanceledException>(
        () => TableReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(Clean)), null, new CancellationToken(canceled: true)));
}
