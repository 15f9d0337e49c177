namespace Skerry.Pipeline;

/// <summary>The samples of a narrow or mixed table as points, in which every column counts alike.</summary>
internal static class ColumnSpace
{
    /// <summary>A column of words gets a dimension for each of its commonest levels, up to this many.</summary>
    private const int MostLevels = 8;

    /// <summary>Numbers are standardised, and a category becomes an indicator for each level. A missing cell is at the mean.</summary>
    public static Points Of(Table prepared)
    {
        var dimensions = Enumerable.Range(0, prepared.VariableCount).SelectMany(j => DimensionsOf(prepared, j)).ToList();
        var cells = new double[prepared.SampleCount * dimensions.Count];
        foreach (var (a, values) in dimensions.Index())
        {
            for (var i = 0; i < values.Length; i++)
            {
                cells[(i * dimensions.Count) + a] = values[i];
            }
        }

        return new Points(cells, dimensions.Count);
    }

    private static IEnumerable<double[]> DimensionsOf(Table table, int variable)
    {
        var column = table.Column(variable);
        var isCategory = !table.Variables[variable].IsNumeric;
        double[][] parts = !isCategory ? [column] : [.. column.Where(double.IsFinite).CountBy(cell => cell)
            .OrderByDescending(level => level.Value).Take(MostLevels)
            .Select(level => Array.ConvertAll(column, cell => double.IsNaN(cell) ? cell : cell == level.Key ? 1 : 0))];
        var moments = Array.ConvertAll(parts, part => ColumnMoments.Of(part, columns: 1));
        var scale = Math.Sqrt(moments.Sum(moment => moment.Variance[0]));
        return parts.Zip(moments, (part, moment) =>
            Array.ConvertAll(part, cell => double.IsNaN(cell) ? 0 : (cell - moment.Mean[0]) / scale));
    }
}
