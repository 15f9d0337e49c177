using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Skerry.Report;

namespace Skerry.Tests.Report;

public sealed partial class DrawingTests
{
    [Fact]
    public void Any_text_leaves_a_drawing_well_formed()
    {
        var text = string.Concat(Enumerable.Range(0, 128).Select(code => (char)code)) + "]]>\uFFFE\uFFFF\uD800 é";
        var svg = new Svg(100, 100);
        svg.Label(0, 0, text);
        svg.Mark(0, 0, Symbol.OfCluster(3), hover: Wording.Clip("🧬🧬🧬🧬🧬🧬", 7));

        var parsed = XElement.Parse(Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(svg.Element(text, text).ToString())));

        Assert.Contains("!\"#$%&'()*+,-./0123456789:;<=>?", parsed.All("text").Single().Value, StringComparison.Ordinal);
    }

    [Fact]
    public void Numbers_ignore_the_locale()
    {
        var before = CultureInfo.CurrentCulture;
        var markup = new Markup();
        CultureInfo.CurrentCulture =
            new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~" } };
        try
        {
            markup.Add($"{-1.26} {-0.04} {-3} {0.125:0.###} {Wording.Number(-12345.6)} {Wording.Number(0.012345)}");
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }

        Assert.Equal("-1.3 0 -3 0.125 −12,346 0.0123", markup.ToString());
    }

    [Theory]
    [InlineData(0, "0%")]
    [InlineData(0.001, "<1%")]
    [InlineData(0.956, "96%")]
    [InlineData(0.9999, ">99%")]
    [InlineData(1, "100%")]
    public void A_probability_is_not_rounded_to_certainty(double share, string expected) => Assert.Equal(expected, Wording.Percent(share));

    [Fact]
    public void Every_range_gets_ticks_inside_it_with_different_labels()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 2000; trial++)
        {
            var unit = Math.Pow(10, random.Next(-12, 13));
            var low = unit * (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(0, 10));
            var axis = Axis.Around("", [low, trial % 10 == 0 ? low : low + (unit * (0.01 + random.NextDouble()))]);

            var ticks = axis.Ticks(random.Next(100, 900), horizontal: trial % 2 == 0);

            Assert.InRange(ticks.Count, 2, 12);
            Assert.Equal(ticks.Count, ticks.DistinctBy(tick => tick.Label).Count());
            Assert.All(ticks, tick => Assert.InRange(axis.Share(tick.Value), -1e-4, 1 + 1e-4));
        }
    }

    [Fact]
    public void A_matrix_paints_each_cell_once_in_its_own_colour()
    {
        var random = new Random(2);
        var cells = Enumerable.Range(0, 7).Select(_ => random.GetItems(["#111111", "#222222", "#333333"], 11)).ToArray();
        var svg = new Svg(110, 70);
        svg.Cells(svg.Bounds, 7, 11, (row, column) => cells[row][column]);

        var painted = cells.Select(row => new string[row.Length]).ToArray();
        foreach (var path in XElement.Parse(svg.ToString()).Elements())
        {
            foreach (var stroke in Stroke().Matches((string)path.Attribute("d")!).Select(match =>
                match.Groups.Values.Skip(1).Select(Number).ToArray()))
            {
                Enumerable.Range(stroke[0], stroke[2]).ToList().ForEach(column =>
                    painted[stroke[1]][column] += (string)path.Attribute("stroke")!);
            }
        }

        Assert.Equal(cells, painted);

        static int Number(Group group) => int.Parse(group.Value, CultureInfo.InvariantCulture);
    }

    [Fact]
    public void Sixty_clusters_have_sixty_different_markers()
    {
        var markers = Enumerable.Range(0, 60).Select(cluster =>
        {
            var svg = new Svg(10, 10);
            svg.Mark(5, 5, Symbol.OfCluster(cluster));
            return svg.ToString();
        });

        Assert.Equal(60, markers.Distinct().Count());
    }

    [Fact]
    public void Average_linkage_joins_at_the_mean_distance()
    {
        double[] points = [0, 1, 10, 12, 30];

        var tree = Tree.AverageLinkage([.. points.Select(a => points.Select(b => Math.Abs(a - b)).ToArray())]);

        Assert.Equal([1, 2, 10.5, 24.25], tree.Heights.Order());
        Assert.Equal([0, 1, 2, 3, 4], tree.LeafOrder().Order());
    }

    [GeneratedRegex(@"M(\d+) (\d+)h(\d+)")]
    private static partial Regex Stroke();
}
