namespace Skerry.Preparing;

/// <summary>
/// A study's numeric cells after the steps that look at one sample alone, as the kernels read them. The variable at place j among the
/// numeric ones has the value <see cref="Origin"/>(j) + <see cref="Unit"/> x, where x is what they read.
/// </summary>
internal sealed class NormalizedTable
{
    private readonly double[]? origins;

    private NormalizedTable(Study study, PreparationOptions steps, CellStore cells, DeviceTable onDevice, double[]? origins = null)
    {
        Study = study;
        Cells = cells;
        OnDevice = onDevice;
        Columns = origins is null ? study.Numeric : Indexes.UpTo(origins.Length);
        Batches = Batches.Of(study.Table, steps.Batch);
        this.origins = origins;
    }

    public Study Study { get; }

    public CellStore Cells { get; }

    public DeviceTable OnDevice { get; }

    /// <summary>The column of <see cref="Cells"/> for each numeric variable.</summary>
    public int[] Columns { get; }

    public Batches Batches { get; }

    public CellTransform Transform { get; private init; } = CellTransform.None;

    public double Unit { get; private init; } = 1;

    /// <summary>Each variable's moments in each batch, as the kernels read it.</summary>
    public Moments[] ByBatch => field ??= VariableMoments(Batches.Members);

    /// <summary>Each variable's count, mean and variance. With batches it is the variance within them.</summary>
    public ColumnMoments Variables => field ??= DescribeVariables();

    public static NormalizedTable Of(Study study, PreparationOptions steps)
    {
        if (study.Table.Store is DoubleCells cells && !steps.Log2 && !SurvivesRounding(cells))
        {
            return NearOrigin(study, steps);
        }

        return new NormalizedTable(study, steps, study.Cells, study.OnDevice) { Transform = SampleTransforms.Fit(study, steps) };
    }

    public double Origin(int variable) => origins?[variable] ?? 0;

    /// <summary>Each numeric variable's moments over each group of samples, as the kernels read it.</summary>
    public Moments[] VariableMoments(int[][] groups) => OnDevice.VariableMoments(Transform, groups, Columns);

    /// <summary>Whether single precision keeps four digits of every variable's spread, and room to square it.</summary>
    private static bool SurvivesRounding(DoubleCells cells)
    {
        var moments = ColumnMoments.Of(cells.Values, cells.Variables);
        return moments.Variance.Zip(moments.Mean, (variance, mean) =>
            Math.Abs(mean) < 1e12 && (variance == 0 || (variance is > 1e-24 and < 1e24 && mean * mean < 1e6 * variance))).All(fits => fits);
    }

    /// <summary>
    /// Takes the steps in double precision, and rounds the cells only once their means and their unit are out of the way.
    /// </summary>
    private static NormalizedTable NearOrigin(Study study, PreparationOptions steps)
    {
        var table = study.Table;
        var width = study.Numeric.Length;
        var first = new SampleSteps(steps, Array.ConvertAll(study.Numeric, j => table.Variables[j]), mixed: false);
        var cells = new double[table.SampleCount * width];
        for (var i = 0; i < table.SampleCount; i++)
        {
            var row = cells.AsSpan(i * width, width);
            for (var j = 0; j < width; j++)
            {
                row[j] = table.Store.At(i, study.Numeric[j]);
            }

            first.First(row, table.SampleIds[i]);
        }

        var moments = ColumnMoments.Of(cells, width);
        var unit = PanelRecipe.UnitNear(Math.Sqrt(moments.Variance.Max()));
        var values = new float[cells.Length];
        for (var at = 0; at < cells.Length; at++)
        {
            values[at] = (float)((cells[at] - moments.Mean[at % width]) / unit);
        }

        var rounded = new SingleCells(values, table.SampleCount, width, byVariable: false);
        var onDevice = study.Machine.Own(new DeviceTable(rounded, study.Backend));
        return new NormalizedTable(study, steps, rounded, onDevice, moments.Mean) { Unit = unit };
    }

    private ColumnMoments DescribeVariables()
    {
        var all = ByBatch.Length == 1 ? ByBatch[0] : Moments.Pool(ByBatch);
        var means = new double[all.Length];
        var variances = new double[all.Length];
        for (var j = 0; j < means.Length; j++)
        {
            means[j] = Origin(j) + (Unit * all.Mean[j]);
            foreach (var batch in ByBatch)
            {
                variances[j] += batch.Least[j] < batch.Greatest[j] ? Unit * Unit * batch.Squares[j] / (all.Count[j] - 1) : 0;
            }
        }

        return new ColumnMoments(all.Count, means, variances);
    }
}
