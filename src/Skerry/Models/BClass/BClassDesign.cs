using Skerry.Kernels;
using Skerry.Kernels.BClass;

namespace Skerry.Models.BClass;

/// <summary>Each column's family, and the rows that its statistics have in the kernel (see <see cref="BClassShape"/>).</summary>
internal sealed class BClassDesign
{
    /// <summary>Past this many levels a look-up costs less than a product with the indicators.</summary>
    private const int MostIndicators = 12;

    private readonly int[] countRows;
    private readonly int[] firstRows;
    private readonly BClassShape shape;

    public BClassDesign(Table table, BClassOptions options)
    {
        var columns = Enumerable.Range(0, table.VariableCount).ToArray();
        Families = Array.ConvertAll(columns, v => ColumnFamily.Of(table, v, options));
        countRows = new int[columns.Length];
        firstRows = new int[columns.Length];
        var rows = 1;
        foreach (var v in columns.Where(v => !IsLookedUp(v)))
        {
            countRows[v] = !Families[v].IsIndicator && table.Column(v).Any(double.IsNaN) ? rows++ : 0;
            firstRows[v] = rows;
            rows = rows + Families[v].Width;
        }

        var denseRows = rows;
        rows = Lane.Pad(rows);
        foreach (var v in columns.Where(IsLookedUp))
        {
            firstRows[v] = rows;
            rows = rows + Families[v].Width;
        }

        var nullRow = rows++;
        foreach (var v in columns.Where(v => countRows[v] == 0))
        {
            countRows[v] = Families[v].IsIndicator ? nullRow : rows++;
        }

        var variates = Families.Sum(family => family.Variates.Count());
        shape = new BClassShape(0, columns.Length, options.Groups!.Value, denseRows, nullRow, rows, columns.Count(IsLookedUp), variates);
        Width = Families.Sum(family => family.Width);
    }

    public IReadOnlyList<ColumnFamily> Families { get; }

    /// <summary>The parameters of one group.</summary>
    public int Width { get; }

    public BClassShape Shape(int samples) => shape with { Samples = samples };

    /// <summary>The row of one of a column's statistics, or of <see cref="FamilyRow.Observed"/>.</summary>
    public int Row(int variable, int statistic) => statistic < 0 ? countRows[variable] : firstRows[variable] + statistic;

    public void WriteColumns(in BClassLayout at, Span<double> data)
    {
        var recipes = data[at.Recipes..];
        foreach (var (v, family) in Families.Index())
        {
            double[] fields = [(int)family.Kind, countRows[v], firstRows[v], family.Width, .. family.Prior];
            fields.CopyTo(data.Slice(at.Columns + (v * BClassLayout.ColumnFields), BClassLayout.ColumnFields));
            foreach (var recipe in family.Variates)
            {
                recipes[BClassVariates.Row] = Row(v, recipe.Statistic);
                recipes[BClassVariates.Shape] = recipe.Shape;
                recipes[BClassVariates.Slope] = recipe.Slope;
                recipes = recipes[BClassVariates.RecipeFields..];
            }
        }

        data[at.Levels..at.Columns].Fill(at.NullRow);
    }

    /// <summary>Writes a sample's statistics twice: by tile for the allocation, and side by side for the tally.</summary>
    public void WriteSample(in BClassLayout at, int sample, ReadOnlySpan<double> cells, Span<double> data)
    {
        var statistics = data.Slice(at.BySample + (sample * at.SampleStride), at.DenseRows);
        statistics.Clear();
        statistics[0] = 1;
        for (int v = 0, level = at.Levels + (sample * at.Lookups); v < cells.Length; v++)
        {
            if (firstRows[v] >= at.DenseRows)
            {
                data[level++] = double.IsNaN(cells[v]) ? at.NullRow : firstRows[v] + Families[v].Level(cells[v]);
            }
            else if (!double.IsNaN(cells[v]))
            {
                statistics[countRows[v] < at.DenseRows ? countRows[v] : 0] = 1;
                Families[v].Encode(cells[v], statistics[firstRows[v]..]);
            }
        }

        for (int row = 0, place = at.TileOf(sample); row < statistics.Length; row++, place += BClassLayout.Tile)
        {
            data[place] = statistics[row];
        }
    }

    /// <summary>Gathers one group's coefficients from a state, column after column.</summary>
    public void ReadGroup(in BClassLayout at, ReadOnlySpan<double> state, int group, Span<double> coefficients)
    {
        for (int v = 0, next = 0; v < firstRows.Length; v++)
        {
            for (int row = firstRows[v], end = row + Families[v].Width; row < end; row++)
            {
                coefficients[next++] = state[at.Coefficients + (row * at.Stride) + group];
            }
        }
    }

    private bool IsLookedUp(int variable) => Families[variable] is { IsIndicator: true, Width: > MostIndicators };
}
