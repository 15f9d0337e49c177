using System.Diagnostics.CodeAnalysis;

namespace Skerry.Reading;

/// <summary>
/// Decides which way round a plain table is by adding up clues. A positive weight speaks for samples in columns; 4 is a clue
/// that would do alone, 1 a hint.
/// </summary>
internal sealed class Orientation(Layout layout, int idColumn, string[] rowNames, ReadOptions options, MeasureBlock? measures)
{
    private const double Strong = 4;
    private const double Convincing = 1.5;

    /// <summary>Samples in rows is the convention of statistics, and stands unless something speaks against it.</summary>
    private const double Prior = -0.5;

    private readonly Grid grid = layout.Grid;
    private readonly List<Clue> clues = [];

    public SamplesIn Decide(ReadLog log)
    {
        var (samplesIn, reason) = options.SamplesIn is { } asked ? (asked, "as asked")
            : layout.SamplesIn is { } stated ? (stated, "as the format has them")
            : ByExpectedVariables() is { } matched ? (matched, "going by where the model's variables are")
            : Weigh(log);
        log.Note($"Samples are in {Word(samplesIn)}, {reason}.");
        return samplesIn;
    }

    public static string Word(SamplesIn samplesIn) => samplesIn == SamplesIn.Rows ? "rows" : "columns";

    private SamplesIn? ByExpectedVariables()
    {
        if (options.ExpectedVariables is null)
        {
            return null;
        }

        var expected = new HashSet<string>(options.ExpectedVariables);
        var across = Layout.Where(layout.Columns, Role.Data).Count(column => expected.Contains(layout.ColumnName(column)));
        var down = rowNames.Count(expected.Contains);
        return across > down ? SamplesIn.Rows : down > across ? SamplesIn.Columns : null;
    }

    private (SamplesIn, string) Weigh(ReadLog log)
    {
        var columns = ColumnsOfValues();
        WeighNames(columns);
        WeighShape(columns.Count);
        var columnsDiffer = WeighValues(columns);

        var total = Prior + clues.Sum(clue => clue.Weight);
        var (samplesIn, other) = total > 0 ? (SamplesIn.Columns, SamplesIn.Rows) : (SamplesIn.Rows, SamplesIn.Columns);
        var reasons = clues.FindAll(clue => total > 0 ? clue.Weight > 0 : clue.Weight < 0);
        reasons.Sort((a, b) => Math.Abs(b.Weight).CompareTo(Math.Abs(a.Weight)));
        if (Math.Abs(total) < Convincing || (samplesIn == SamplesIn.Columns && columnsDiffer))
        {
            log.Warn($"It is not clear which way round the table is; samples were taken to be in {Word(samplesIn)}. "
                + $"If they are in {Word(other)}, use --samples-in {Word(other)}.");
        }

        var sources = string.Join(" and ", reasons.Take(2).Select(clue => clue.Source));
        return (samplesIn, reasons.Count == 0 ? "by default" : $"going by {sources}");
    }

    /// <summary>The columns that may be samples. Several measures or a mass beside them are clues, and would spoil the others.</summary>
    private List<int> ColumnsOfValues()
    {
        var data = Layout.Where(layout.Columns, Role.Data);
        var isHeadedBySamples = idColumn != Layout.NoIdColumn && Names.HeadsSamples(grid.Header[idColumn]);
        if (ShowsSamples(measures))
        {
            Add(isHeadedBySamples ? 0 : 3, "the headings that repeat for several measures");
            return [.. measures.Signal.Values];
        }

        var columns = data.FindAll(HoldsValues);
        var facts = data.FindAll(column => IsNearEnd(column) && grid.NumbersInColumn(column) > 0 && !FactWords.HasDigit(grid.Header[column])
            && FactWords.MayDescribeVariables(grid.Header[column]));
        if (isHeadedBySamples || facts.Count == 0 || data.Count - facts.Count < 4
            || new VariableFacts(Profiles.OfColumns(grid), grid.Header, columns) is not { ShowsAssay: true } assay)
        {
            return columns;
        }

        var headings = facts.ConvertAll(column => grid.Header[column]);
        if (headings.Find(name => FactWords.IsMassOrTime(name) || Names.IsStatistic(name)) is { } fact)
        {
            Add(Strong, $"the column {ReadLog.Quote(fact)}");
        }

        return [.. columns.Except(assay.Find().Sure)];
    }

    /// <summary>A few parts with an area and a length each, such as the nucleus and the cell, are not samples.</summary>
    private bool ShowsSamples([NotNullWhen(true)] MeasureBlock? block) => block is { IsAssay: true }
        && (block.Signal.Count >= 4 || NameStyle.SampleLikeness(rowNames, areRows: true) < 0 || MeasureWords.NamesAssay(block.SignalName)
            || (idColumn != Layout.NoIdColumn && Names.HeadsGenes(grid.Header[idColumn])));

    /// <summary>The row under the header in MetaboAnalyst's tables holds the classes, as words or as codes.</summary>
    private bool HoldsClasses(List<int> columns) => columns.TrueForAll(column => double.IsNaN(grid[0, column]))
        || (columns.Count >= 6 && 3 * columns.DistinctBy(column => grid[0, column]).Count() <= columns.Count);

    /// <summary>Headings are looked up only near the ends of a wide table, where descriptions and statistics stand.</summary>
    private bool IsNearEnd(int column) => column <= 30 || column >= grid.Width - 30;

    private bool HoldsValues(int column) => grid.NumbersInColumn(column) >= Math.Max(1, grid.WordsInColumn[column])
        && !(IsNearEnd(column) && (Names.DescribesGenes(grid.Header[column]) || Names.IsStatistic(grid.Header[column])));

    private void WeighNames(List<int> columns)
    {
        if (idColumn == Layout.NoIdColumn)
        {
            Add(-3, "the lack of row names");
        }
        else
        {
            var corner = grid.Header[idColumn];
            var isPlainId = corner.Equals("id", StringComparison.OrdinalIgnoreCase);

            // A bare "Sample" may also head the row that it stands in.
            var weight = Names.HeadsGenes(corner) ? Strong + 1
                : corner.Equals("sample", StringComparison.OrdinalIgnoreCase) ? -3
                : Names.HeadsSamples(corner) ? -Strong - 1
                : isPlainId ? -1 : 0;
            var isLabelRow = rowNames[0].ToLowerInvariant() is "label" or "class" or "group" or "condition" or "treatment" or "batch"
                && columns.Count > 1 && HoldsClasses(columns);
            Add(isLabelRow ? 2 * Strong : 0, $"the row {ReadLog.Quote(rowNames[0])}");
            Add(weight, $"the heading {ReadLog.Quote(corner)}");
            Add(-Strong * NameStyle.SampleLikeness(rowNames, areRows: true), "the row names");
        }

        bool NamesGenes(int column) => grid.WordsInColumn[column] > grid.NumbersInColumn(column) && Names.HeadsGenes(grid.Header[column]);
        Add(Layout.Where(layout.Columns, Role.Data).Exists(NamesGenes) ? 2 : 0, "a column of gene names");
        List<string> headings = ShowsSamples(measures) ? [.. measures.Signal.Keys] : columns.ConvertAll(column => grid.Header[column]);
        Add(Strong * NameStyle.SampleLikeness(headings, areRows: false), "the column names");
        if (options.Labels.Concat(options.Types.Keys).FirstOrDefault() is { } name)
        {
            var isAcross = Names.Find(grid.Header, name).Count > 0;
            var isDown = Names.Find(rowNames, name).Count > 0;
            Add(isAcross ? -Strong : isDown ? Strong : 0, $"where {ReadLog.Quote(name)} stands");
        }
    }

    private void WeighShape(int width)
    {
        var ratio = (double)grid.Height / Math.Max(1, width);
        var tallness = ratio < 3 ? 0 : grid.Height >= 1000 ? 1.25 : grid.Height >= 100 ? 0.75 : 0;
        Add(width >= 50 && ratio <= 0.5 ? -2 : width < 4 ? -1 : tallness, "the shape");
    }

    /// <summary>
    /// Variables differ in level far more than samples do. So a two-way analysis of variance of the log magnitudes, on a part
    /// of the table, tells which side they are on, unless they have been centred. Returns whether the columns differ greatly.
    /// </summary>
    private bool WeighValues(List<int> columns)
    {
        var height = Math.Min(grid.Height, 100);
        var width = Math.Min(columns.Count, 40);
        var all = new Spread();
        var rows = new Spread();
        var across = new Spread[width];
        for (var i = 0; i < height; i++)
        {
            var row = new Spread();
            for (var j = 0; j < width; j++)
            {
                var cell = grid[(int)((long)i * grid.Height / height), columns[(int)((long)j * columns.Count / width)]];
                var level = Math.Asinh(cell);
                all.Add(level);
                row.Add(level);
                across[j].Add(level);
            }

            rows.Add(row.Mean);
        }

        var columnMeans = new Spread();
        foreach (var column in across)
        {
            columnMeans.Add(column.Mean);
        }

        var byRow = rows.Variance / all.Variance;
        var byColumn = columnMeans.Variance / all.Variance;
        var columnsDiffer = height >= 4 && byColumn > 0.4 && byColumn > 2 * byRow;
        var rowsDiffer = height >= 10 && width >= 4 && byRow > 0.6 && byRow > 10 * byColumn;
        Add(columnsDiffer ? -2.5 : rowsDiffer ? 1.5 : 0, "the levels of the values");
        return columnsDiffer;
    }

    private void Add(double weight, string source) => clues.Add(new Clue(weight, source));

    private sealed record Clue(double Weight, string Source);

    /// <summary>The running mean and variance of the finite values given.</summary>
    private struct Spread
    {
        private double count;
        private double mean;
        private double squaredDeviations;

        public readonly double Mean => count > 0 ? mean : double.NaN;

        public readonly double Variance => squaredDeviations / count;

        public void Add(double value)
        {
            if (double.IsFinite(value))
            {
                var step = value - mean;
                mean += step / ++count;
                squaredDeviations += step * (value - mean);
            }
        }
    }
}
