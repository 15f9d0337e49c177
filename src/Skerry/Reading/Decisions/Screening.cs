namespace Skerry.Reading;

/// <summary>Finds the rows and columns of a plain table that are not data, and the columns that hold categories.</summary>
internal sealed class Screening(Layout layout, string[] rowNames, ReadOptions options, ReadLog log)
{
    /// <summary>Beyond this many columns the headings are genes, among which one may be spelt like an id or a statistic.</summary>
    private const int MostHeadedColumns = 1000;

    private readonly Grid grid = layout.Grid;

    /// <param name="samplesIn">The orientation.</param>
    /// <param name="rowsAreFeatures">Whether the rows are genes or the like, be they the variables or what is clustered.</param>
    public void Run(SamplesIn samplesIn, bool rowsAreFeatures)
    {
        SkipSummaryRows();
        if (rowsAreFeatures)
        {
            Decoys.Skip(layout, rowNames, log);
        }

        (samplesIn == SamplesIn.Rows ? (Action)WithSamplesInRows : WithSamplesInColumns)();
        if (!layout.HasHeader || layout.IsAssembled)
        {
            return;
        }

        var facts = new FactScreening(layout, rowNames, options, log);
        if (!rowsAreFeatures)
        {
            facts.SetAsideFactsOfColumns();
        }

        facts.SetAsideFactsOfSamples(samplesIn);
        if (rowsAreFeatures && !layout.ColumnsAreSettled)
        {
            facts.SetAsideFactsOfRows();
        }

        WarnOfKeptStatistics(samplesIn);
    }

    /// <summary>Leaves every remaining cell a sample's value of a variable; a word among them is then an error.</summary>
    private void WithSamplesInColumns()
    {
        var columns = Layout.Where(layout.Columns, Role.Data);
        var numeric = columns.FindAll(column => grid.NumbersInColumn(column) > 0 && !DescribesGenes(column));
        LabelWordRows(numeric.FindAll(column => 4 * grid.NumbersInColumn(column) >= grid.WordsInColumn[column]));
        if (layout.ColumnsAreSettled)
        {
            return;
        }

        var rows = Layout.Where(layout.Rows, Role.Data);
        var wordsAside = WordsOutsideData();
        foreach (var column in columns)
        {
            if (DescribesGenes(column)
                || (grid.WordsInColumn[column] > wordsAside[column] && Census(column, rows).HoldsWords))
            {
                layout.Columns[column] = Role.Label;
            }
        }

        var unsure = columns.FindAll(column => layout.Columns[column] == Role.Label
            && grid.NumbersInColumn(column) > grid.WordsInColumn[column] && !Names.IsIdHeading(grid.Header[column]));
        if (unsure.Count > 0)
        {
            log.Warn("Columns of numbers that by their names describe the variables are left out: "
                + $"{Text.List(unsure.ConvertAll(layout.ColumnName), 12)}. If one is a sample, rename it.");
        }

        SkipStatistics();
    }

    private bool DescribesGenes(int column) => !layout.ColumnsAreSettled && Names.DescribesGenes(grid.Header[column]);

    /// <summary>Marks columns of ids and of free text as labels, and other columns of words as nominal.</summary>
    private void WithSamplesInRows()
    {
        var rows = Layout.Where(layout.Rows, Role.Data);
        var expected = new HashSet<string>(options.ExpectedVariables ?? []);
        var typed = new HashSet<string>(options.Types.Keys, StringComparer.OrdinalIgnoreCase);
        foreach (var column in Layout.Where(layout.Columns, Role.Data))
        {
            var name = layout.ColumnName(column);
            var isVariable = expected.Contains(name) || typed.Contains(name);
            if (grid.WordsInColumn[column] > 0 && !layout.Nominal.Contains(column))
            {
                var census = Census(column, rows, mayBeDisguised: !isVariable);
                if (census.HoldsWords && !isVariable && (census.IsFreeText || Names.IsNumericIdHeading(name)))
                {
                    layout.Columns[column] = Role.Label;
                }
                else if (census.HoldsWords)
                {
                    layout.Nominal.Add(column);
                }
            }
            else if (grid.Width <= MostHeadedColumns && !isVariable)
            {
                var isId = Names.IsNumericIdHeading(name)
                    && rows.TrueForAll(row => !double.IsFinite(grid[row, column]) || double.IsInteger(grid[row, column]));
                layout.Columns[column] = isId ? Role.Label : Role.Data;
            }
        }
    }

    /// <summary>A last row of totals, and the tallies that HTSeq and STAR put among their counts.</summary>
    private void SkipSummaryRows()
    {
        var skipped = new List<string>();
        for (var row = 0; row < rowNames.Length; row++)
        {
            var isTotal = row == rowNames.Length - 1 && row > 1
                && rowNames[row].ToLowerInvariant().TrimEnd(':') is "total" or "totals" or "grand total" or "sum" or "mean" or "average";
            var isTally = rowNames[row] is "N_unmapped" or "N_multimapping" or "N_noFeature" or "N_ambiguous"
                or "__no_feature" or "__ambiguous" or "__too_low_aQual" or "__not_aligned" or "__alignment_not_unique";
            if ((isTotal || isTally) && layout.Rows[row] == Role.Data && options.ExpectedVariables?.Contains(rowNames[row]) != true)
            {
                layout.Rows[row] = Role.Skipped;
                skipped.Add(rowNames[row]);
            }
        }

        if (skipped.Count > 0)
        {
            log.Warn($"Rows that sum up the others are left out: {Text.List(skipped)}. To keep one, rename it.");
        }
    }

    /// <summary>A row with a word for most samples and a number for few. Below the first numbers, one word throughout is a fault.</summary>
    private void LabelWordRows(List<int> samples)
    {
        var isAtTop = true;
        var withWords = samples.FindAll(column => grid.WordsInColumn[column] > 0);
        for (var row = 0; row < grid.Height && 2 * withWords.Count > samples.Count; row++)
        {
            var cells = grid.Row(row);
            var words = 0;
            var numbers = 0;
            foreach (var column in samples)
            {
                words += Grid.IsWord(cells[column]) ? 1 : 0;
                numbers += double.IsNaN(cells[column]) ? 0 : 1;
            }

            var isWordRow = layout.Rows[row] == Role.Data && numbers == 0 && 2 * words > samples.Count && IsLabelRow(row, samples, isAtTop);
            isAtTop &= isWordRow || layout.Rows[row] != Role.Data;
            layout.Rows[row] = isWordRow ? Role.Label : layout.Rows[row];
        }
    }

    private bool IsLabelRow(int row, List<int> samples, bool isAtTop)
    {
        var words = samples.Select(column => grid.Label(row, column)).OfType<string>().Distinct().ToList();
        return !words.TrueForAll(word => word.StartsWith('#') || (CellText.IsNearNumber(word) && !word.Any(char.IsLetter)))
            && (isAtTop || (words.Count > 1 && grid.Label(row, samples[0]) != grid.Header[samples[0]]));
    }

    private int[] WordsOutsideData()
    {
        var words = new int[grid.Width];
        for (var row = 0; row < grid.Height; row++)
        {
            for (var column = 0; layout.Rows[row] != Role.Data && column < grid.Width; column++)
            {
                words[column] += Grid.IsWord(grid[row, column]) ? 1 : 0;
            }
        }

        return words;
    }

    /// <summary>A fold change is no sample. But where little else is left, the fold changes are what the user wants clustered.</summary>
    private void SkipStatistics()
    {
        var columns = Layout.Where(layout.Columns, Role.Data);
        var sure = columns.FindAll(column => Names.IsStatistic(grid.Header[column]));
        var isLimma = sure.Exists(column => grid.Header[column] == "P.Value");
        var all = columns.FindAll(column =>
            sure.Contains(column) || Names.IsSummary(grid.Header[column]) || (isLimma && grid.Header[column] is "t" or "B" or "F"));
        var names = all.ConvertAll(layout.ColumnName);
        if (sure.Count == 0 || columns.Count - all.Count < 2)
        {
            return;
        }

        all.ForEach(column => layout.Columns[column] = Role.Skipped);
        log.Warn($"Columns that look like statistics and not like samples are left out: {Text.List(names, 12)}. "
            + "--ignore does the same without this warning; to keep one, rename it.");
    }

    private void WarnOfKeptStatistics(SamplesIn samplesIn)
    {
        var inRows = samplesIn == SamplesIn.Rows;
        var statistics = layout.ColumnsAreSettled || (inRows && grid.Width > MostHeadedColumns)
            ? []
            : Layout.Where(layout.Columns, Role.Data).ConvertAll(layout.ColumnName).FindAll(name =>
                (Names.IsStatistic(name) || (!inRows && Names.IsSummary(name)))
                && !options.Types.ContainsKey(name) && options.ExpectedVariables?.Contains(name) != true);
        if (statistics.Count > 0)
        {
            log.Warn($"Columns that look like statistics were read as data: {Text.List(statistics, 12)}. --ignore leaves them out.");
        }
    }

    private WordCensus Census(int column, List<int> rows, bool mayBeDisguised = true)
    {
        var words = new HashSet<string>();
        var numbers = new HashSet<long>();
        var wordCells = 0;
        var numberCells = 0;
        var letters = 0L;
        foreach (var row in rows)
        {
            if (Grid.IsWord(grid[row, column]))
            {
                var word = grid.Spelling(row, column);
                words.Add(word);
                wordCells = wordCells + 1;
                letters = letters + word.Length;
            }
            else if (!double.IsNaN(grid[row, column]))
            {
                numbers.Add(BitConverter.DoubleToInt64Bits(grid[row, column]));
                numberCells++;
            }
        }

        // A few doses such as "10 mg" are categories; many values with a unit or a percent sign are measurements.
        var areMany = words.Count > 10 || 2 * words.Count > wordCells;
        var isDisguised = mayBeDisguised && areMany && 2 * words.Count(CellText.IsNearNumber) > words.Count;
        return new WordCensus(
            HoldsWords: wordCells > numberCells && words.Count >= numbers.Count && !isDisguised,
            IsFreeText: (wordCells >= 8 && words.Count >= (wordCells < 100 ? 1 : 0.95) * wordCells)
                || (areMany && letters > 40L * wordCells));
    }

    /// <param name="HoldsWords">False for a column of numbers, whatever words have strayed into it.</param>
    /// <param name="IsFreeText">Whether the words are nearly all different, or are sentences.</param>
    private sealed record WordCensus(bool HoldsWords, bool IsFreeText);
}
