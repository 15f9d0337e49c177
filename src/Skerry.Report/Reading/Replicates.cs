namespace Skerry.Report;

/// <summary>The rows of the table that make each replicate group.</summary>
internal sealed class Replicates
{
    public Replicates(Table data, string annotation, Sheet assignments)
    {
        var ids = assignments.Words("id");
        var groups = data.Annotation(annotation).Values;
        var rows = Order.UpTo(data.SampleCount).ToLookup(row => groups[row] ?? data.SampleIds[row]);
        Rows = Array.ConvertAll(ids, id =>
            rows.Contains(id) ? rows[id].ToArray() : throw assignments.Damaged($"There is no group '{id}'."));
        var cells = new double[ids.Length * data.VariableCount];
        for (var at = 0; at < cells.Length; at++)
        {
            cells[at] = Mean(data, Rows[at / data.VariableCount], at % data.VariableCount);
        }

        Means = new Table(cells, ids, data.Variables)
        {
            Annotations =
                [.. data.Annotations.Select(labels => labels with { Values = Array.ConvertAll(Rows, own => Shared(labels, own)) })],
        };
    }

    public int[][] Rows { get; }

    /// <summary>A row for each group, with the labels on which its replicates agree.</summary>
    public Table Means { get; }

    private static string? Shared(Annotation labels, int[] rows) =>
        rows.Select(row => labels.Values[row]).OfType<string>().Distinct().ToList() is [var only] ? only : null;

    private static double Mean(Table data, int[] rows, int variable)
    {
        var sum = 0.0;
        var count = 0;
        foreach (var row in rows)
        {
            var cell = data[row, variable];
            (sum, count) = double.IsNaN(cell) ? (sum, count) : (sum + cell, count + 1);
        }

        return sum / count;
    }
}
