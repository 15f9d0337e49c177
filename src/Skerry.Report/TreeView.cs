using System.Globalization;
using System.Numerics.Tensors;
using System.Text;
using Skerry.Runs;

namespace Skerry.Report;

/// <summary>
/// The top variables and both trees in the formats of Eisen's Cluster and TreeView: the table (CDT), the variables' tree (GTR) and the
/// samples' (ATR).
/// </summary>
internal sealed class TreeView
{
    private const int MostVariables = 500;
    private const int MostCells = 250_000;

    private readonly RunView run;
    private readonly Tree samples;
    private readonly Feature[] features;

    public TreeView(RunView run, Tree samples)
    {
        this.run = run;
        this.samples = samples;
        var all = Order.UpTo(run.Ids.Length);
        features = Array.ConvertAll(run.Top(Count(run)), variable => Feature.Of(run, variable, all, mostLevels: 1)[0]);
    }

    /// <summary>How many variables are exported.</summary>
    public static int Count(RunView run) => Math.Min(Math.Clamp(MostCells / run.Ids.Length, 50, MostVariables), run.Ranked.Length);

    public Output[] Files()
    {
        var variables = Tree.AverageLinkage(Distances());
        return
        [
            Output.Plain("treeview.cdt", Table(variables.LeafOrder(), samples.LeafOrder())),
            Output.Plain("treeview.gtr", Merges(variables, "GENE", unit: 1)),
            Output.Plain("treeview.atr", Merges(samples, "ARRY", unit: samples.Top)),
        ];
    }

    /// <summary>The format has no quoting, and is often opened in a spreadsheet, which would strip quotes from "=1+1".</summary>
    private static string Cell(string text)
    {
        text = string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)).Trim();
        return Spreadsheet.LooksLikeFormula(text) || text.StartsWith('"') ? "'" + text : text;
    }

    private static string Number(double value) => double.IsNaN(value) ? "" : value.ToString("G6", CultureInfo.InvariantCulture);

    private static string Id(string prefix, int index) => Text.Invariant($"{prefix}{index}X");

    /// <summary>TreeView wants a similarity that falls from 1 towards the root.</summary>
    private static string Merges(Tree tree, string leafPrefix, double unit)
    {
        return string.Concat(Order.UpTo(tree.Left.Length).Select(m =>
            $"{Node(tree.Leaves + m)}\t{Node(tree.Left[m])}\t{Node(tree.Right[m])}\t{Number(1 - (tree.Heights[m] / unit))}\n"));

        string Node(int node) => node < tree.Leaves ? Id(leafPrefix, node) : Id("NODE", node - tree.Leaves + 1);
    }

    /// <summary>One less the correlation, with missing cells at the mean.</summary>
    private double[][] Distances()
    {
        var units = Array.ConvertAll(features, feature =>
        {
            var values = Array.ConvertAll(Order.UpTo(feature.Values.Length), feature.Standardized);
            var length = Math.Sqrt(TensorPrimitives.Dot<double>(values, values));
            return length > 0 ? Array.ConvertAll(values, value => value / length) : values;
        });
        var distances = Array.ConvertAll(units, _ => new double[units.Length]);
        for (var a = 0; a < units.Length; a++)
        {
            for (var b = 0; b < a; b++)
            {
                distances[a][b] = distances[b][a] = 1 - TensorPrimitives.Dot<double>(units[a], units[b]);
            }
        }

        return distances;
    }

    private string Table(int[] rows, int[] columns)
    {
        var table = new StringBuilder();
        Line("GID\tUNIQID\tNAME\tGWEIGHT", sample => Cell(run.Ids[sample]));
        Line("AID\t\t\t", sample => Id("ARRY", sample));
        Line("EWEIGHT\t\t\t", _ => "1");
        foreach (var row in rows)
        {
            var name = Cell(features[row].Name);
            Line($"{Id("GENE", row)}\t{name}\t{name}\t1", sample => Number(features[row].Values[sample]));
        }

        return table.ToString();

        void Line(string start, Converter<int, string> cell) =>
            table.Append(start).Append('\t').AppendJoin('\t', Array.ConvertAll(columns, cell)).Append('\n');
    }
}
