namespace Skerry.Preparing;

/// <summary>A prepared table that is not stored: each row is made from the study when it is asked for.</summary>
internal sealed class PreparedCells(PanelRecipe recipe, double[] offsets, double[] excess)
    : CellStore(recipe.Source.Cells.Samples, recipe.Variables.Length)
{
    private double[]? dense;

    public override double At(int sample, int variable) =>
        Prepare(sample, variable, recipe.Source.Cells.At(sample, recipe.Source.Columns[recipe.Variables[variable]]));

    public override void CopyRow(int sample, Span<double> destination)
    {
        // Finding one cell of a sparse row takes a search, so that row is spread out first.
        var source = recipe.Source;
        var row = source.Cells is SparseCells ? source.Cells.Row(sample) : [];
        for (var k = 0; k < Variables; k++)
        {
            destination[k] = row.IsEmpty ? At(sample, k) : Prepare(sample, k, row[source.Columns[recipe.Variables[k]]]);
        }
    }

    public override double[] Dense() => dense ??= DenseFromRows();

    private double Prepare(int sample, int variable, double cell)
    {
        var source = recipe.Source;
        var centred = source.Transform.Apply(sample, (float)cell) - recipe.Centres[source.Batches.Labels[sample]][variable];
        var value = (centred * recipe.Scales[variable] * recipe.Unit) + offsets[variable];
        return excess.Length == 0 ? value : value / excess[sample];
    }
}
