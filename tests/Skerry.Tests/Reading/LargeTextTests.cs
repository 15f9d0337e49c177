using System.Globalization;
using System.Text;
using Skerry.Reading;
using static Skerry.Tests.Reading.Files;

namespace Skerry.Tests.Reading;

/// <summary>The routes that large text takes, forced on small files and compared with the plain route.</summary>
public class LargeTextTests
{
    private static readonly ReadTuning OneByOne = new() { ParallelFromCells = long.MaxValue };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Short_numbers_are_parsed_to_the_same_doubles_as_any_others(bool mayUseAvx2)
    {
        var random = new Random(1);
        const string Letters = "00112233445566778899..,--+e/:\0\u00b0\u00ff";
        var numbers = new ShortNumbers(42, mayUseAvx2);
        var cells = new double[42];
        var parsed = 0;
        for (var trial = 0; trial < 5_000; trial++)
        {
            var mark = (byte)".,\0"[trial % 3];
            var longest = trial % 4 == 0 ? 2 : 10;
            var texts = Array.ConvertAll(cells, _ => random.GetString(Letters, random.Next(longest + 1)));
            var line = string.Join(';', texts);
            var bytes = Encoding.Latin1.GetBytes(new string('7', Chunk.Margin) + line + new string(';', Chunk.Margin));
            Assert.Equal(cells.Length, numbers.Parse(bytes.AsSpan(Chunk.Margin, line.Length), (byte)';', mark, cells));
            foreach (var column in Enumerable.Range(0, cells.Length).Except(numbers.Others.ToArray()))
            {
                Assert.True(CellText.TryPlain(Encoding.Latin1.GetBytes(texts[column]), mark, out var expected), texts[column]);
                Assert.Equal(BitConverter.DoubleToInt64Bits(expected), BitConverter.DoubleToInt64Bits(cells[column]));
                parsed++;
            }
        }

        Assert.InRange(parsed, 20_000, 100_000);
        var margin = new string(' ', Chunk.Margin);
        var usual = Encoding.ASCII.GetBytes($"{margin}0;-12345678;-0.123456;.5;7.;12{margin}");
        Assert.Equal(6, numbers.Parse(usual.AsSpan().Trim((byte)' '), (byte)';', (byte)'.', cells));
        Assert.Equal([0, -12345678, -0.123456, 0.5, 7, 12], cells[..6]);
        Assert.True(numbers.Others.IsEmpty);
    }

    [Fact]
    public void Parallel_reading_gives_the_same_tables_notes_and_errors()
    {
        string[] formats = [FormatTests.Series, FormatTests.Soft, FormatTests.Gct, FormatTests.Gct3, FormatTests.Res, FormatTests.Pcl];
        string[] pieces =
            ["", "\"", "\"a,\nb\"", ",", "\t", ";", " ", "\n", "\r", "\r\n", "\n#", "\n# ", "\n\n", "1,234", "-", ".", "NA", "x", "Inf"];
        var tables = 0;
        for (var seed = 0; seed < 1_500; seed++)
        {
            var random = new Random(seed);
            var text = seed % 3 == 0 ? formats[random.Next(formats.Length)] : RandomText(random, rows: random.Next(3, 15));
            for (var edits = random.Next(3); edits > 0; edits--)
            {
                var at = random.Next(text.Length + 1);
                text = text[..at] + pieces[random.Next(pieces.Length)] + text[Math.Min(text.Length, at + random.Next(2))..];
            }

            var options = new ReadOptions { Labels = seed % 7 == 1 ? ["r2"] : [] };
            var threads = seed % 10 == 0 ? 3 : 1;
            var tuning = new ReadTuning { ParallelFromCells = random.Next(8), ChunkBytes = random.Next(1, 200), Threads = threads };
            var expected = Outcome(text, options with { Tuning = OneByOne });
            Assert.True(expected == Outcome(text, options with { Tuning = tuning }), $"seed {seed}: {expected} from\n{text}");
            tables += expected.Contains(" | ", StringComparison.Ordinal) ? 1 : 0;
        }

        Assert.InRange(tables, 600, 1_400);
    }

    [Fact]
    public void A_large_table_is_the_small_one_rounded_whatever_its_source_and_threads()
    {
        var singles = 0;
        var sparse = 0;
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            var bytes = Encoding.UTF8.GetBytes(RandomText(random, rows: 120, isMostlyZero: seed % 5 == 0));
            var options = new ReadOptions
            {
                SamplesIn = seed % 2 == 0 ? SamplesIn.Rows : SamplesIn.Columns,
                Ignore = random.Next(3) == 0 ? ["c2", "r30"] : [],
                MissingValue = random.Next(6) == 0 ? $"{random.Next(2)}" : null,
                Labels = random.Next(3) == 0 ? [seed % 2 == 0 ? "c4" : "r70"] : [],
            };
            var expected = Read(bytes, options with { Tuning = OneByOne });
            using Stream stream = seed % 3 == 0 ? new JoinedStream(new MemoryStream(Gzip(bytes)), Stream.Null) : new MemoryStream(bytes);
            var table = TableReader.Read(stream, options with { Tuning = Large(threads: 1 + (seed % 4)) });
            var isSingle = table.Store is not DoubleCells;
            sparse += table.Store is SparseCells ? 1 : 0;
            singles += isSingle ? 1 : 0;
            Assert.Equal(expected.Cells.Select(cell => isSingle ? (float)cell : cell), table.Cells);
            Assert.Equal(expected.SampleIds, table.SampleIds);
            Assert.Equal(expected.Variables.Select(Describe), table.Variables.Select(Describe));
            Assert.Equal(expected.SpeltLabels(), table.SpeltLabels());
            Assert.Equal(expected.Warnings, table.Warnings);
            Assert.Equal(isSingle, table.Notes.Contains(Precision.SingleNote));
        }

        Assert.InRange(singles, 140, 150);
        Assert.InRange(sparse, 20, 30);
    }

    [Theory]
    [InlineData(SamplesIn.Rows, "all")]
    [InlineData(SamplesIn.Columns, "all")]
    [InlineData(SamplesIn.Rows, "column")]
    [InlineData(SamplesIn.Columns, "late row")]
    public void Values_that_single_precision_would_blur_are_kept_exactly(SamplesIn samplesIn, string where)
    {
        double Cell(int row, int column) =>
            ((row * 7) + (column * 3)) % 11 + (where == "all" || (where == "column" ? column == 5 : row == 90) ? 1e8 : 0);
        var table = Read(Matrix(Cell), new ReadOptions { SamplesIn = samplesIn, Tuning = Large(threads: 2) });
        Assert.IsType<DoubleCells>(table.Store);
        for (var row = 0; row < 100; row++)
        {
            var cells = samplesIn == SamplesIn.Rows ? table.Row(row).ToArray() : table.Column(row);
            Assert.Equal(Enumerable.Range(0, 10).Select(column => Cell(row, column)), cells);
        }
    }

    [Theory]
    [InlineData("oops", "Line 92, column 7 (c5): 'oops' is not a number")]
    [InlineData("1e999", "Line 92, column 7 (c5): the value is infinite")]
    [InlineData("1,2", "Line 92 ('r90') has 12 fields")]
    public void A_fault_deep_in_a_large_table_is_named_with_its_place(string cell, string message)
    {
        var text = Matrix((row, column) => row == 90 && column == 5 ? 777 : row + (0.5 * column));
        Refused(text.Replace("777", cell, StringComparison.Ordinal), message, new ReadOptions { Tuning = Large(threads: 3) });
    }

    [Fact]
    public void Large_gzip_that_is_cut_short_is_an_error()
    {
        var packed = Gzip(Matrix((row, column) => Math.Sin(row + (100 * column))), System.IO.Compression.CompressionLevel.NoCompression);
        foreach (var length in new[] { packed.Length / 2, packed.Length - 9, packed.Length - 1 })
        {
            Refused(packed[..length], "truncated", new ReadOptions { Tuning = Large(threads: 3) });
        }
    }

    private static ReadTuning Large(int threads) =>
        new() { ParallelFromCells = 20, SingleFromCells = 200, ChunkBytes = 300, Threads = threads };

    private static string Describe(Variable variable) => $"{variable.Name} {variable.Type} {string.Join('/', variable.Levels)}";

    private static string Matrix(Func<int, int, double> cell)
    {
        string Line(string id, Func<int, string> text) => $"{id},{string.Join(',', Enumerable.Range(0, 10).Select(text))}\n";
        var rows = Enumerable.Range(0, 100).Select(row => Line($"r{row}", column => Text.Invariant($"{cell(row, column)}")));
        return Line("id", column => $"c{column}") + string.Concat(rows);
    }

    private static string Outcome(string text, ReadOptions options)
    {
        try
        {
            var table = Read(text, options);
            var variables = table.Variables.Select(Describe);
            return string.Join('\n', [table.Spelt(), table.SpeltLabels(), .. variables, .. table.Notes, .. table.Warnings]);
        }
        catch (SkerryException failure)
        {
            return failure.Message;
        }
    }

    /// <summary>A sound table in a random dialect, with gaps, comments, empty rows and perhaps a column of words.</summary>
    private static string RandomText(Random random, int rows, bool isMostlyZero = false)
    {
        var delimiter = ",\t; "[random.Next(4)];
        var lineEnd = random.GetItems(["\n", "\n", "\r\n", "\r"], 1)[0];
        var quote = random.Next(3) == 0 ? "\"" : "";
        var trailing = random.Next(5) == 0 ? $"{delimiter}" : "";
        var width = isMostlyZero ? 21 : 7;
        var wordColumn = random.Next(16);
        var areWhole = random.Next(3) == 0;
        string Number() => random.Next(20) switch
        {
            0 => delimiter == ' ' || random.Next(2) == 0 ? "NA" : "",
            1 => "#N/A",
            2 => $" {random.Next(5)} ",
            3 => $"\"{random.Next(50)}\"",
            _ when areWhole => $"{random.Next(4)}",
            var digits => ((20 * random.NextDouble()) - 5).ToString($"G{digits - 2}", CultureInfo.InvariantCulture),
        };
        string Cell(int row, int column) => row < 0 ? $"c{column}"
            : column == wordColumn && column != 4 ? $"\"{(random.Next(2) == 0 ? "a" : $"b{delimiter}c")}\""
            : isMostlyZero && random.Next(25) > 0 ? "0"
            : Number().Replace('.', delimiter == ';' ? ',' : '.');
        var text = new StringBuilder();
        for (var row = -1; row < rows; row++)
        {
            text.Append(quote).Append(row < 0 ? "id" : $"r{row}").Append(quote).Append(delimiter);
            text.AppendJoin(delimiter, Enumerable.Range(0, width).Select(column => Cell(row, column)));
            text.Append(trailing).Append(lineEnd);
            text.Append(random.Next(40) switch { 0 => lineEnd, 1 => $"# a remark on the rows{lineEnd}", _ => "" });
        }

        return text.ToString();
    }
}
