using System.Text.Json.Nodes;
using Skerry.Fitting;
using Skerry.Preparing;
using Skerry.Results;

namespace Skerry.Pipeline;

/// <summary>
/// markers.csv: how each cluster differs from the other samples in every numeric variable that was read, fitted or not. It has no
/// p-values, since the clusters came from the same data and any test would call them different.
/// </summary>
internal sealed class MarkersStage(Study study) : IResultStage
{
    public const string FileName = "markers.csv";

    public ResultSection Run(FitContext context, ClusteringResult result)
    {
        context.Machine.Stages.Begin("markers");
        context.Report("finding markers", 0);
        var members = Indexes.ByLabel(result.Findings.Membership.Labels, result.Clusters);
        var variables = Array.ConvertAll(result.Clusters > 1 ? study.Numeric : [], j => study.Table.Variables[j]);
        if (variables.Length == 0)
        {
            return new ResultSection { Files = [Table(variables, [], [], [])] };
        }

        // A batch is not removed here: that would turn a sparse table's zeros into numbers that were never measured.
        var steps = context.Preparation.Steps with { Batch = null };
        var changes = FoldChanges.Of(study, steps, members);
        var areas = AreaUnderCurve.Of(study, steps, members);
        var orders = new int[members.Length][];
        context.Machine.Cpu.Pool.For(orders.Length, k => orders[k] = Falling(areas.Values[k], changes.Values[k]));
        return new ResultSection
        {
            Files = [Table(variables, orders, changes.Values, areas.Values)],
            Summary = new JsonObject
            {
                ["markers"] = new JsonObject { ["log2_fold_change"] = changes.Method, ["auc"] = areas.Method },
            },
        };
    }

    /// <summary>The variables by falling area as it is printed. Where areas tie, the larger change comes first.</summary>
    private static int[] Falling(float[] areas, double[] changes)
    {
        var keys = new double[areas.Length];
        for (var j = 0; j < keys.Length; j++)
        {
            var change = double.IsNaN(changes[j]) ? 0 : changes[j];
            keys[j] = -Math.Round(areas[j] * 1e4) - (0.5 * change / (1 + Math.Abs(change)));
        }

        var order = Indexes.UpTo(keys.Length);
        Array.Sort(keys, order);
        return order;
    }

    private static ResultTable Table(Variable[] variables, int[][] orders, double[][] changes, float[][] areas)
    {
        // Each cluster's rows are put in order beforehand, so that writing them does not jump about in memory for every cell.
        var count = variables.Length;
        var names = Array.ConvertAll(variables, variable => variable.Name);
        var symbols = Array.ConvertAll(variables, variable => variable.Symbol ?? variable.Name);
        var rows = new (int Cluster, int Variable, double Change, double Area)[orders.Length * count];
        for (var k = 0; k < orders.Length; k++)
        {
            for (var place = 0; place < count; place++)
            {
                var j = orders[k][place];
                rows[(k * count) + place] = (k + 1, j, Math.Round(changes[k][j] * 1e4) / 1e4, Math.Round(areas[k][j] * 1e4) / 1e4);
            }
        }

        return new ResultTable(FileName, orders.Length * count,
        [
            Column.Integers("cluster", row => rows[row].Cluster),
            Column.Words("variable", row => names[rows[row].Variable]),
            Column.Words("symbol", row => symbols[rows[row].Variable]),
            Column.Numbers("log2_fold_change", row => rows[row].Change),
            Column.Numbers("auc", row => rows[row].Area),
        ]);
    }
}
