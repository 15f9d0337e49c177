using System.Globalization;
using System.IO.Compression;
using System.Text;
using Skerry.Reading;
using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

public class ReadingPropertyTests
{
    private const string Plain = "id,x,y,kind\ns1,1.5,2,a\n\"s 2\",NA,-4e2,b\ns3,5,6,a\ns4,7,8.25,b\n";

    private static readonly string[] Texts =
        [Plain, FormatTests.Series, FormatTests.Soft, FormatTests.Gct, FormatTests.Gct3, FormatTests.Res,
            FormatTests.Pcl, FormatTests.Arff];

    [Fact]
    public void Numbers_are_rounded_as_the_runtime_rounds_them()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 100_000; trial++)
        {
            string Digits(int least) => random.GetString("0123456789", random.Next(least, 14));
            var text = $"{(trial % 2 == 0 ? "-" : "")}{Digits(0)}.{Digits(1)}"
                + (trial % 3 == 0 ? Text.Invariant($"e{random.Next(-330, 310) / (1 + (trial % 20))}") : "");
            var mark = trial % 5 == 0 ? ',' : '.';
            Assert.True(CellText.TryPlain(Encoding.ASCII.GetBytes(text.Replace('.', mark)), (byte)mark, out var value), text);
            Assert.True(BitConverter.DoubleToInt64Bits(double.Parse(text, CultureInfo.InvariantCulture)) == BitConverter.DoubleToInt64Bits(
                value), text);
        }
    }

    [Fact]
    public void A_table_written_in_any_dialect_is_read_back_exactly()
    {
        for (var seed = 0; seed < 1500; seed++)
        {
            var random = new Random(seed);
            var table = RandomTable(random, large: seed % 100 == 0);
            var (text, samplesIn) = Write(table, random);
            var encoding = random.Next(4) == 0 ? Encoding.Unicode : Encoding.UTF8;
            byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
            Table? read = null;
            var failure = Record.Exception(() => read = TableReader.Read(new Trickle(random.Next(3) == 0 ? Gzip(bytes) : bytes, random)));
            Assert.True(table.Spelt() == read?.Spelt(), $"seed {seed}, {samplesIn}: {failure?.Message} {read?.Spelt()} from\n{text}");
        }
    }

    [Theory]
    [InlineData(CompressionLevel.Optimal)]
    [InlineData(CompressionLevel.NoCompression)]
    public void Gzip_cut_anywhere_is_an_error(CompressionLevel level)
    {
        var packed = Gzip(Plain + string.Concat(Enumerable.Range(5, 60).Select(i => $"s{i},{i},{i * i},a\n")), level);
        for (var length = 2; length < packed.Length; length++)
        {
            Refused(packed[..length], "truncated");
        }
    }

    [Fact]
    public void Gzip_in_several_members_is_read_to_the_last()
    {
        byte[] packed = [.. Gzip(Plain[..20]), .. Gzip(Plain[20..])];
        for (var seed = 0; seed < 50; seed++)
        {
            Assert.Equal(Read(Plain).Spelt(), TableReader.Read(new Trickle(packed, new Random(seed))).Spelt());
        }

        Refused(packed[..^9], "truncated");
    }

    [Fact]
    public void A_damaged_archive_gives_the_same_table_or_an_error()
    {
        foreach (var file in new[] { Gzip(Plain), Workbook(("Data", Plain)) })
        {
            var random = new Random(1);
            var whole = Read(file).Spelt();
            for (var trial = 0; trial < 300; trial++)
            {
                var damaged = trial % 4 == 0 ? file[..random.Next(5, file.Length)] : [.. file];
                damaged[random.Next(4, damaged.Length)] ^= (byte)(1 << random.Next(8));
                Assert.Equal(whole, TryRead(damaged)?.Spelt() ?? whole);
            }
        }
    }

    [Theory]
    [InlineData(FormatTests.Series)]
    [InlineData(FormatTests.Soft)]
    [InlineData(FormatTests.Gct)]
    [InlineData(FormatTests.Gct3)]
    [InlineData(FormatTests.Res)]
    public void A_format_that_marks_its_end_is_never_read_short(string text)
    {
        var whole = Read(text).Cells.Length;
        for (var length = text.IndexOf('\n', StringComparison.Ordinal); length < text.Length; length++)
        {
            Assert.Equal(whole, TryRead(Encoding.UTF8.GetBytes(text[..length]))?.Cells.Length ?? whole);
        }
    }

    [Fact]
    public void Mutated_text_ends_in_a_sound_table_or_a_clear_error()
    {
        var random = new Random(1);
        string[] pieces = ["", "", "\"", ",", "\t", ";", " ", "\n", "\r", "#", "# ", "'", "{", "}", "9",
            "99999999999", "-", ".", "e", "NA", "x", "\u00a0", "%"];
        for (var trial = 0; trial < 20_000; trial++)
        {
            var text = Texts[trial % 2 == 0 ? 0 : random.Next(Texts.Length)];
            for (var edits = random.Next(1, 6); edits > 0; edits--)
            {
                var at = random.Next(text.Length + 1);
                text = text[..at] + pieces[random.Next(pieces.Length)]
                    + text[Math.Min(text.Length, at + (random.Next(8) == 0 ? random.Next(60) : random.Next(2)))..];
            }

            if (TryRead(Encoding.UTF8.GetBytes(text)) is { } table)
            {
                Assert.Equal(table.Cells.Length,
                    table.SampleIds.Distinct().Count() * table.Variables.DistinctBy(variable => variable.Name).Count());
                Assert.DoesNotContain(table.Cells, cell => double.IsInfinity(cell) || Grid.IsWord(cell));
            }
        }
    }

    [Fact]
    public void One_wrong_byte_never_loses_a_row_in_silence()
    {
        for (var at = 0; at < Plain.Length; at++)
        {
            foreach (var letter in "\",\t; \n#x0")
            {
                var text = Plain[..at] + letter + Plain[(at + 1)..];
                if (TryRead(Encoding.UTF8.GetBytes(text)) is { SampleCount: < 4, Warnings: [] } table)
                {
                    Assert.True(table.Notes.Any(note => note.StartsWith("Skipped", StringComparison.Ordinal)), text);
                }
            }
        }
    }

    private static Table? TryRead(byte[] bytes)
    {
        try
        {
            return Read(bytes);
        }
        catch (SkerryException)
        {
            return null;
        }
        catch (Exception failure)
        {
            throw new InvalidOperationException(Encoding.UTF8.GetString(bytes).ReplaceLineEndings("\\n"), failure);
        }
    }

    private static Table RandomTable(Random random, bool large)
    {
        var values = large ? new double[random.Next(40, 300), random.Next(40, 300)] : new double[random.Next(2, 9), random.Next(2, 9)];
        var gaps = random.Next(3) * 0.15;
        var scale = Math.Pow(10, random.Next(-8, 9));
        for (var i = 0; i < values.GetLength(0); i++)
        {
            for (var j = 0; j < values.GetLength(1); j++)
            {
                values[i, j] = random.NextDouble() < gaps ? double.NaN : random.Next(3) == 0
                    ? random.Next(-50, 5000) : scale * (random.NextDouble() - 0.3);
            }
        }

        List<string> Names(string stem, int count) =>
            [.. Enumerable.Range(1, count).Select(n => $"{stem}{(random.Next(4) == 0 ? random.GetString(" ,;\"'\u00e9#=", 2) : "")}{n}")];
        return new Table(values, Names("s", values.GetLength(0)), [.. Names("g", values.GetLength(1)).Select(name => new Variable(name))]);
    }

    private static (string Text, SamplesIn SamplesIn) Write(Table table, Random random)
    {
        var delimiter = ",\t; "[random.Next(4)];
        var end = new[] { "\n", "\r\n", "\r" }[random.Next(3)];
        var mark = delimiter != ',' && random.Next(2) == 0 ? ',' : '.';
        var missing = delimiter != ' ' && random.Next(2) == 0 ? "" : "NA";
        var samplesIn = (SamplesIn)random.Next(2);
        var quotesAll = random.Next(2) == 0;
        string Quoted(string name) =>
            quotesAll || name.Contains(delimiter) || name.Contains('"')
                ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                : name;
        string Cell(int i, int j) => (i, j) switch
        {
            (0, 0) => samplesIn == SamplesIn.Rows ? "sample" : "gene",
            (0, _) => Quoted(table.Variables[j - 1].Name),
            (_, 0) => Quoted(table.SampleIds[i - 1]),
            _ => double.IsNaN(table[i - 1, j - 1])
                ? missing
                : table[i - 1, j - 1].ToString(CultureInfo.InvariantCulture).Replace('.', mark),
        };
        var (height, width) = samplesIn == SamplesIn.Rows
            ? (table.SampleCount, table.VariableCount)
            : (table.VariableCount, table.SampleCount);
        var trailing = random.Next(4) == 0 ? $"{delimiter}" : "";
        var lines = Enumerable.Range(0, height + 1).Select(r =>
            string.Join(delimiter, Enumerable.Range(0, width + 1).Select(c => samplesIn == SamplesIn.Rows ? Cell(r, c) : Cell(c, r)))
                + trailing);
        return (new[] { "", "", $"Results{end}{end}", $"# a comment, with; marks{end}" }[random.Next(4)] + string.Join(end, lines),
            samplesIn);
    }

    /// <summary>Gives a few bytes at a time, as a pipe may.</summary>
    private sealed class Trickle(byte[] bytes, Random random) : ForwardStream
    {
        private readonly MemoryStream source = new(bytes);

        public override int Read(Span<byte> buffer) => source.Read(buffer[..Math.Min(buffer.Length, random.Next(1, 40))]);
    }
}
