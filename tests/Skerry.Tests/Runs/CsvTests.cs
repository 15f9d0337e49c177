using System.Text;
using CsCheck;
using Skerry.Results;
using Skerry.Runs;

namespace Skerry.Tests.Runs;

public class CsvTests
{
    [Fact]
    public void Any_text_and_number_come_back_and_no_cell_is_a_formula() =>
        Gen.Select(
            Gen.String[Gen.Char["=+-@'\",; a1é\n\t"], 0, 6],
            Gen.OneOf(Gen.Double.Where(double.IsFinite), Gen.Int.Select(n => n / 1e6))).Array[1, 5].Sample(rows =>
        {
            using var bytes = new MemoryStream();
            Csv.Write(bytes, rows.Length, [Column.Words("text", i => rows[i].Item1), Column.Numbers("number", i => rows[i].Item2)]);
            var read = Csv.Read(new StringReader(Encoding.UTF8.GetString(bytes.ToArray()))).Skip(1);
            Assert.Equal(rows, read.Select(row => (row[0], double.Parse(row[1], System.Globalization.CultureInfo.InvariantCulture))));
            Assert.DoesNotMatch("^text,number\n\"?[=@]", Encoding.UTF8.GetString(bytes.ToArray()));
        }, seed: "0000000000a1", iter: 500, threads: 1);
}
