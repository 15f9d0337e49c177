using Skerry.Kernels;
using Skerry.Kernels.Algebra;
using Skerry.Kernels.Tables;

namespace Skerry.Preparing;

/// <summary>
/// Some samples' prepared rows, a dense panel at a time in one buffer, so that a sparse or large table is never dense as a whole. Rows
/// that all fit in one panel are made only once.
/// </summary>
internal sealed class PanelStream : IDisposable
{
    /// <summary>So many cells are kept whole, and a device takes more in panels of that size.</summary>
    private const int MostCellsKept = 12 << 20;

    /// <summary>A processor takes more in panels of about this size, which stay in its cache.</summary>
    private const int CachedCells = 3 << 19;

    private readonly PanelRecipe recipe;
    private readonly int[] samples;
    private readonly int[] columns;
    private readonly float gap;
    private readonly Slab numbers;
    private readonly Slab batches;
    private readonly Slab facts;
    private bool isMade;

    /// <param name="recipe">How rows are made.</param>
    /// <param name="samples">Whose.</param>
    /// <param name="gap">What a missing cell becomes.</param>
    public PanelStream(PanelRecipe recipe, int[] samples, float gap)
    {
        this.recipe = recipe;
        this.samples = samples;
        this.gap = gap;
        columns = Array.ConvertAll(recipe.Variables, j => recipe.Source.Columns[j]);
        Backend = recipe.Source.OnDevice.Backend;
        Pitch = SingleLane.Pad(columns.Length);
        var room = Math.Min(MostCellsKept, Backend.FreeMemory / 16);
        var cells = Backend.GroupSize(Pitch) == 1 ? Math.Min(room, CachedCells) : room;
        MostRows = (long)samples.Length * Pitch <= room ? samples.Length : 2 * MatrixProduct.PadRows(1 + (int)(cells / 2 / Pitch));
        Panel = Backend.AllocateWords((long)MostRows * Pitch);
        numbers = Backend.Borrow<float>(Numbers());
        batches = Backend.Borrow<int>(Array.ConvertAll(samples, i => recipe.Source.Batches.Labels[i]));
        facts = Backend.AllocateWords((long)samples.Length * PanelStandardization.Facts);
    }

    public Backend Backend { get; }

    public Slab Panel { get; }

    /// <summary>The distance between a panel's rows.</summary>
    public int Pitch { get; }

    /// <summary>The rows of every panel but the last. Where there are several, it is whole blocks of a product.</summary>
    public int MostRows { get; }

    public int Samples => samples.Length;

    public int Variables => columns.Length;

    /// <summary>Makes each panel in turn, and gives the place of its first row and how many it has.</summary>
    public IEnumerable<(int First, int Rows)> Panels()
    {
        for (var first = 0; first < samples.Length; first += MostRows)
        {
            var rows = Math.Min(MostRows, samples.Length - first);
            if (!isMade)
            {
                var source = recipe.Source;
                source.Study.Machine.Cancellation.ThrowIfCancellationRequested();
                source.OnDevice.CopyTo(Panel, Pitch, source.Transform, samples[first..(first + rows)], columns, rowsAreSamples: true);
                var kernel = new PanelStandardization(Backend.GroupSize(Pitch / 4), rows, Pitch, (float)recipe.Cap, gap, first);
                var jobs = (rows + PanelStandardization.SamplesPerJob - 1) / PanelStandardization.SamplesPerJob;
                Backend.Launch(kernel, jobs, Panel, numbers, batches, facts);
                isMade = rows == samples.Length;
            }

            yield return (first, rows);
        }
    }

    /// <summary>Each variable's moments over each group of rows. The groups list places in this stream, rising.</summary>
    public Moments[] VariableMoments(int[][] groups)
    {
        var moments = Array.ConvertAll(groups, _ => new Moments(Variables));
        _ = PanelsAddingTo(moments, groups).Count();
        return moments;
    }

    /// <summary><see cref="Panels"/>, which on the way adds up those moments.</summary>
    public IEnumerable<(int First, int Rows)> PanelsAddingTo(Moments[] moments, int[][] groups)
    {
        using var table = new DeviceTable(Panel, Pitch, Backend);
        var variables = Indexes.UpTo(Variables);
        var passed = new int[groups.Length];
        foreach (var (first, rows) in Panels())
        {
            List<int> present = [];
            List<int[]> parts = [];
            for (var g = 0; g < groups.Length; g++)
            {
                var start = passed[g];
                while (passed[g] < groups[g].Length && groups[g][passed[g]] < first + rows)
                {
                    passed[g]++;
                }

                if (passed[g] > start)
                {
                    present.Add(g);
                    parts.Add(Array.ConvertAll(groups[g][start..passed[g]], place => place - first));
                }
            }

            foreach (var (part, found) in table.VariableMoments(CellTransform.None, [.. parts], variables).Index())
            {
                moments[present[part]].Add(found);
            }

            yield return (first, rows);
        }
    }

    /// <summary>What the last pass found out about each sample, on the prepared scale.</summary>
    public RowFacts Facts()
    {
        var found = facts.ToArray<float>(samples.Length * PanelStandardization.Facts);
        var result = new RowFacts(new int[samples.Length], new double[samples.Length], new double[samples.Length]);
        for (var i = 0; i < samples.Length; i++)
        {
            var own = found.AsSpan(i * PanelStandardization.Facts);
            result.KnownCells[i] = (int)own[0];
            result.Lengths[i] = own[0] > 0 ? own[1] * recipe.Unit : double.NaN;
            result.Squares[i] = own[2] * recipe.Unit * recipe.Unit;
        }

        return result;
    }

    public void Dispose()
    {
        Panel.Dispose();
        numbers.Dispose();
        batches.Dispose();
        facts.Dispose();
    }

    private float[] Numbers()
    {
        double[]?[] rows = [recipe.Scales, recipe.Means, .. recipe.Centres];
        var packed = new float[rows.Length * Pitch];
        packed.AsSpan(0, Pitch).Fill(float.NaN);
        for (var row = 0; row < rows.Length; row++)
        {
            Precision.Narrow(rows[row], packed.AsSpan(row * Pitch));
        }

        return packed;
    }
}

/// <summary>Each sample's prepared row, described.</summary>
/// <param name="KnownCells">How many of its cells are not missing.</param>
/// <param name="Lengths">Their root mean square before any cap; NaN if there are none.</param>
/// <param name="Squares">Their sum of squares at the end.</param>
internal sealed record RowFacts(int[] KnownCells, double[] Lengths, double[] Squares);
