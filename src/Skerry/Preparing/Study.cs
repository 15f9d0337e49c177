using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Kernels.Tables;

namespace Skerry.Preparing;

/// <summary>
/// A table as read, with whatever the engine has worked out about it. Each pass is made when it is first wanted and then remembered, so
/// the stages of a run may ask freely. It lives as long as its machine.
/// </summary>
internal sealed class Study(Table table, Machine machine)
{
    /// <summary>About how many operations the passes, the components and the resamples spend on a cell.</summary>
    private const double OperationsPerCell = 1000;

    private readonly Dictionary<CellSteps, Moments> sampleMoments = [];
    private readonly Dictionary<PreparationOptions, NormalizedTable> normalized = [];
    private readonly Dictionary<PreparationOptions, PreparedView> views = [];
    private ValueKind? kind;
    private readonly Dictionary<double, Study> rarefied = [];

    public Table Table => table;

    public Machine Machine => machine;

    public Backend Backend => field ??= machine.For(new Workload(OperationsPerCell * table.Store.Count, table.Store.Count / 16.0)
    {
        SingleShare = 0.95,
        BytesMoved = (double)sizeof(float) * table.Store.Count,
    });

    /// <summary>The columns that hold numbers.</summary>
    public int[] Numeric => field ??= [.. Enumerable.Range(0, table.VariableCount).Where(j => table.Variables[j].IsNumeric)];

    /// <summary>What the values look like.</summary>
    public ValueKind Kind => kind ??= ValueScale.Of(table);

    public int[] Samples => field ??= Indexes.UpTo(table.SampleCount);

    /// <summary>The cells in single precision. Those of a small table are rounded to it.</summary>
    public CellStore Cells => field ??= table.Store is DoubleCells doubles ? Rounded(doubles) : table.Store;

    public DeviceTable OnDevice => field ??= machine.Own(new DeviceTable(Cells, Backend));

    /// <summary>Whether this is another study's thinned copy, which must not be thinned again.</summary>
    private bool IsRarefied { get; init; }

    /// <summary>Each sample's numeric cells, raised to a floor if one is given.</summary>
    public Moments SampleMoments(double? floor = null) => SampleMoments(CellSteps.None with { Floor = (float?)floor ?? float.MinValue });

    public Moments SampleMoments(CellSteps steps) => Remembered(sampleMoments, steps, () =>
    {
        // A floor below every cell, as 0 is for counts, changes nothing.
        var unfloored = steps with { Floor = float.MinValue };
        return steps != unfloored && unfloored == CellSteps.None && SampleMoments(unfloored) is var plain
            && plain.Least.Min() >= steps.Floor
            ? plain
            : OnDevice.SampleMoments(new CellTransform(steps), Samples, Numeric);
    });

    /// <summary>The table after those steps that look at one sample alone.</summary>
    public NormalizedTable Normalized(PreparationOptions steps)
    {
        if (steps.Rarefy is { } total && !IsRarefied)
        {
            var thinned = Remembered(rarefied, total, () => new Study(Rarefaction.Apply(table, total), machine) { IsRarefied = true });
            return thinned.Normalized(steps);
        }

        var own = steps with { TopVariables = null, Center = null, Scale = false, CapLength = null, SinglePrecision = true };
        return Remembered(normalized, own, () => NormalizedTable.Of(this, own));
    }

    /// <summary>The table after all the steps.</summary>
    public PreparedView View(PreparationOptions steps)
    {
        steps = steps with { Center = steps.Center ?? Centering.None, SinglePrecision = true };
        return Remembered(views, steps, () => steps.CapLength is { } cap
            ? View(steps with { CapLength = null }).Capped(cap)
            : PreparedView.Of(Normalized(steps), steps));
    }

    private static SingleCells Rounded(DoubleCells cells)
    {
        var values = LargeArray.Uninitialized<float>(cells.Values.Length);
        Precision.Narrow(cells.Values, values);
        return new SingleCells(values, cells.Samples, cells.Variables, byVariable: false);
    }

    private static TValue Remembered<TKey, TValue>(Dictionary<TKey, TValue> known, TKey key, Func<TValue> make)
        where TKey : notnull => known.TryGetValue(key, out var value) ? value : known[key] = make();
}
