using MathNet.Numerics.Statistics;

namespace Skerry.Preparing;

/// <summary>A study under one preparation, in single precision. Its rows are made on the back end whenever a pass needs them.</summary>
internal sealed class PreparedView
{
    private readonly List<string> notes;
    private readonly List<string> warnings;

    private PreparedView(Preparation preparation, PanelRecipe recipe, double[] offsets, List<string> notes, List<string> warnings)
    {
        Preparation = preparation;
        Recipe = recipe;
        Offsets = offsets;
        this.notes = notes;
        this.warnings = warnings;
    }

    public Preparation Preparation { get; }

    public PanelRecipe Recipe { get; }

    /// <summary>
    /// What to add to each of the recipe's variables, on the prepared scale. Its rows are centred even where the steps are not.
    /// </summary>
    public double[] Offsets { get; }

    public Study Study => Recipe.Source.Study;

    /// <summary>How many variables are kept.</summary>
    public int Variables => Recipe.Variables.Length;

    /// <summary>Each sample's root mean square before any cap; NaN for one with no cells.</summary>
    public double[] Lengths => Facts.Lengths;

    /// <summary>How many of each sample's kept cells are not missing.</summary>
    public int[] KnownCells => Facts.KnownCells;

    /// <summary>The components that have been taken of it, by how many directions were followed.</summary>
    public Dictionary<int, object> Components { get; } = [];

    /// <summary>The prepared table. Reading all its cells on the host is slow for a large one.</summary>
    public Table Data => field ??= DataFor(Study.Table);

    private RowFacts Facts
    {
        get => field ??= Measure();
        init;
    }

    /// <summary>Fits every step but the cap.</summary>
    public static PreparedView Of(NormalizedTable source, PreparationOptions steps)
    {
        var table = source.Study.Table;
        Preparer.RequireNumbers(table, mixed: false);
        var inputs = Array.ConvertAll(source.Study.Numeric, j => table.Variables[j]);
        List<string> warnings = [];
        List<string> notes = [];
        var moments = source.Variables;
        var kept = Preparer.Choose(inputs, moments, steps, mixed: false, warnings, notes);
        var means = Array.ConvertAll(kept, j => moments.Mean[j]);
        var scales = Array.ConvertAll(kept, j => steps.Scale ? Math.Sqrt(moments.Variance[j]) : 1);
        var recipe = PanelRecipe.Of(source, kept, means, scales);
        var centres = steps.Center switch
        {
            Centering.Mean => means,
            Centering.Median => Medians(recipe, means, scales),
            _ => new double[kept.Length],
        };
        var preparation = new Preparation(steps, Mixed: false, inputs, kept, centres, scales)
        {
            Batches = steps.Batch is null ? null : new BatchShifts(source.Batches.Names, PanelRecipe.ShiftsOf(source, kept)),
        };
        return new PreparedView(preparation, recipe, [.. means.Select((mean, k) => (mean - centres[k]) / scales[k])], notes, warnings);
    }

    /// <summary>The same view with each sample shrunk to a root mean square of at most <paramref name="cap"/>.</summary>
    public PreparedView Capped(double cap)
    {
        var steps = Preparation.Steps with { CapLength = cap };
        var recipe = PanelRecipe.Of(Recipe.Source, Recipe.Variables, Preparation.Centers, Preparation.Scales);
        var facts = steps.Center == Centering.Mean ? Facts : Measure(recipe);
        var excess = Array.ConvertAll(facts.Lengths, length => length > cap ? length / cap : 1);
        var preparation = Preparation with { Steps = steps, Excess = excess };
        return new PreparedView(
            preparation, recipe with { Cap = cap / recipe.Unit }, new double[Variables], notes, warnings)
        { Facts = facts };
    }

    /// <summary>The moments of the recipe's rows over each group of samples.</summary>
    public Moments[] GroupMoments(int[][] groups)
    {
        // With the samples in the groups' order, a panel has few groups in it.
        int[] samples = [.. groups.SelectMany(group => group)];
        var places = new int[groups.Length][];
        for (int g = 0, first = 0; g < groups.Length; first += groups[g++].Length)
        {
            places[g] = [.. Enumerable.Range(first, groups[g].Length)];
        }

        using var stream = new PanelStream(Recipe, samples, gap: float.NaN);
        return stream.VariableMoments(places);
    }

    /// <summary>Some samples' prepared rows, one after another.</summary>
    public float[] Rows(int[] samples)
    {
        using var stream = new PanelStream(Recipe, samples, gap: float.NaN);
        var cells = LargeArray.Uninitialized<float>(samples.Length * Variables);
        var offsets = Array.ConvertAll(Offsets, offset => (float)offset);
        foreach (var (first, rows) in stream.Panels())
        {
            var panel = stream.Panel.ToArray<float>(rows * stream.Pitch);
            for (var r = 0; r < rows; r++)
            {
                System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(
                    panel.AsSpan(r * stream.Pitch, Variables), (float)Recipe.Unit, offsets,
                        cells.AsSpan((first + r) * Variables, Variables));
            }
        }

        return cells;
    }

    private static double[] Medians(PanelRecipe recipe, double[] means, double[] scales)
    {
        var centred = new PreparedCells(recipe, new double[means.Length], []);
        var column = new double[centred.Samples];
        return [.. means.Select((mean, k) =>
        {
            centred.CopyColumn(k, column);
            return mean + (scales[k] * ArrayStatistics.MedianInplace(Array.FindAll(column, double.IsFinite)));
        })];
    }

    private RowFacts Measure(PanelRecipe? recipe = null)
    {
        using var stream = new PanelStream(recipe ?? Recipe, Study.Samples, gap: float.NaN);
        _ = stream.Panels().Count();
        return stream.Facts();
    }

    /// <summary>The prepared table, with the annotations, notes and warnings of this copy of the study's.</summary>
    public Table DataFor(Table table)
    {
        List<string> all = [.. table.Warnings];
        var words = Preparer.WordsAsLabels(table, all);
        var steps = Preparation.Steps;
        var raw = Study.SampleMoments(steps.Floor);
        var isNormalised = steps.NormalizeSamples || steps.CenterSamples;
        var missing = table.SampleIds.Where((_, i) => raw.Count[i] == 0);
        var flat = table.SampleIds.Where((_, i) => raw.Count[i] > 0 && Study.Numeric.Length > 1
            && (isNormalised || steps.Depth is not null ? KnownCells[i] == 0 : raw.Least[i] == 0 && raw.Greatest[i] == 0));
        Preparer.WarnOfEmptySamples([.. missing], [.. flat], steps, all);
        return new Table(new PreparedCells(Recipe, Offsets, Preparation.Excess), table.SampleIds, Preparation.KeptVariables())
        {
            Annotations = [.. table.Annotations, .. words],
            Notes = [.. table.Notes, .. notes],
            Warnings = [.. all, .. warnings],
        };
    }
}
