namespace Skerry.Reading;

/// <summary>What most cells of a row or a column hold.</summary>
internal enum CellKind
{
    /// <summary>Nothing, or nothing but zeros.</summary>
    Empty,

    Words,

    /// <summary>Numbers from 0 to 1, with fractions.</summary>
    Probabilities,

    Whole,
    Real,
}

/// <summary>What some evenly spaced cells say about the values of one row or column.</summary>
internal sealed class Profile
{
    /// <summary>Fewer values may be whole, few or sorted by chance.</summary>
    public const int FewestValues = 8;

    private const int MostCodes = 12;

    private double[]? ranks;

    public Profile(double[] cells)
    {
        Cells = cells;
        var values = Array.FindAll(cells, double.IsFinite);
        Count = values.Length;
        var rises = Enumerable.Range(1, Math.Max(0, Count - 1)).Count(i => values[i] > values[i - 1]);
        var falls = Enumerable.Range(1, Math.Max(0, Count - 1)).Count(i => values[i] < values[i - 1]);
        IsSorted = Math.Min(rises, falls) == 0 && Math.Max(rises, falls) >= Math.Max(FewestValues - 1, 0.8 * Count);
        Array.Sort(values);
        Least = values.FirstOrDefault();
        Most = values.LastOrDefault();
        Distinct = Enumerable.Range(0, Count).Count(i => i == 0 || values[i] != values[i - 1]);
        var sizes = Array.ConvertAll(Array.FindAll(values, value => value != 0), Math.Abs);
        Array.Sort(sizes);
        Zeros = Count - sizes.Length;
        Level = sizes.Length == 0 ? double.NaN : Math.Log10(sizes[sizes.Length / 2]);
        Spread = sizes.Length == 0 ? 0 : Math.Log10(sizes[9 * sizes.Length / 10] / sizes[sizes.Length / 10]);
        Kind = cells.Count(Grid.IsWord) > Count ? CellKind.Words
            : sizes.Length == 0 ? CellKind.Empty
            : Array.TrueForAll(values, double.IsInteger) ? CellKind.Whole
            : Least >= 0 && Most <= 1 ? CellKind.Probabilities
            : CellKind.Real;
    }

    public double[] Cells { get; }

    /// <summary>How many of the cells are numbers.</summary>
    public int Count { get; }

    public int Distinct { get; }

    public int Zeros { get; }

    public double Least { get; }

    public double Most { get; }

    public CellKind Kind { get; }

    /// <summary>The base-10 logarithm of the median size, zeros aside; NaN if there is none.</summary>
    public double Level { get; }

    /// <summary>The powers of ten between the first and the ninth decile of the sizes.</summary>
    public double Spread { get; }

    public bool IsSorted { get; }

    /// <summary>A few values, each used again and again, as doses and batches are.</summary>
    public bool HoldsCodes => Count >= FewestValues && Distinct <= MostCodes && 2 * Distinct <= Count;

    /// <summary>Each cell's rank, from 0 to 1, with ties sharing their mean; NaN for a cell that is not a number.</summary>
    public double[] Ranks => ranks ??= Rank();

    /// <summary>Whether lines differ in level less than the values within each do, as the samples of one assay.</summary>
    public static bool ShareOneScale(List<Profile> lines)
    {
        var filled = lines.FindAll(line => !double.IsNaN(line.Level));
        var centre = Median(filled.Select(line => line.Level));
        return Median(filled.Select(line => Math.Abs(line.Level - centre))) <= 0.6 * Median(filled.Select(line => line.Spread));
    }

    /// <summary>Whether, to within rounding, each cell is the sum of the others' cells times a factor.</summary>
    public static bool IsSumOf(Profile total, List<Profile> parts, double factor = 1)
    {
        var agreeing = Enumerable.Range(0, total.Cells.Length).Count(i =>
            Math.Abs(total.Cells[i] - (factor * parts.Sum(part => double.IsFinite(part.Cells[i]) ? part.Cells[i] : 0)))
                <= 0.002 * Math.Abs(total.Cells[i]));
        return total.Kind != CellKind.Empty && agreeing >= 0.95 * total.Count;
    }

    /// <summary>Pearson's, over the places where both have a number; NaN with too few of them.</summary>
    public static double Correlation(double[] first, double[] second)
    {
        double count = 0, sumX = 0, sumY = 0, sumXX = 0, sumYY = 0, sumXY = 0;
        foreach (var (x, y) in first.Zip(second))
        {
            if (double.IsFinite(x) && double.IsFinite(y))
            {
                count++;
                sumX += x;
                sumY += y;
                sumXX += x * x;
                sumYY += y * y;
                sumXY += x * y;
            }
        }

        var scale = Math.Sqrt(((count * sumXX) - (sumX * sumX)) * ((count * sumYY) - (sumY * sumY)));
        return count >= 2 * FewestValues && scale > 1e-9 ? ((count * sumXY) - (sumX * sumY)) / scale : double.NaN;
    }

    /// <summary>Of the values that are not NaN; NaN if there are none.</summary>
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(value => !double.IsNaN(value))];
        Array.Sort(sorted);
        return sorted.Length == 0 ? double.NaN : sorted[sorted.Length / 2];
    }

    private double[] Rank()
    {
        var result = new double[Cells.Length];
        Array.Fill(result, double.NaN);
        int[] places = [.. Enumerable.Range(0, Cells.Length).Where(i => double.IsFinite(Cells[i]))];
        var values = Array.ConvertAll(places, place => Cells[place]);
        Array.Sort(values, places);
        for (int from = 0, to = 0; from < Count; from = to)
        {
            while (to < Count && values[to] == values[from])
            {
                to++;
            }

            for (var i = from; i < to; i++)
            {
                result[places[i]] = (from + to) / (2.0 * Count);
            }
        }

        return result;
    }
}
