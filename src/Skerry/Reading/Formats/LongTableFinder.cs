namespace Skerry.Reading;

/// <summary>Which columns of a long table hold the samples, the variables and the values.</summary>
internal sealed record LongColumns(LongKey Samples, LongKey Variables, int Value, List<int> OtherValues, bool IsGuess);

/// <summary>
/// Tells a long table, with a row for each pair of a sample and a variable, from an ordinary one that happens to have two factors.
/// The less the headings say, the more the cells must: every pair once, and nothing else measured.
/// </summary>
internal sealed class LongTableFinder(Grid grid, ReadOptions options)
{
    private const int MostColumns = 100;
    private const int MostKeys = 16;

    private static readonly HashSet<string> VariableWords =
        Names.Set("analyte assay marker precursor measure parameter var key molecule lipid");
    private static readonly HashSet<string> SampleWords = Names.Set("run file filename library experiment");

    private readonly int height = grid.Height - (EndsInTotal(grid) ? 1 : 0);
    private readonly Dictionary<int, LongKey> keys = [];
    private readonly HashSet<int> variableCodes = [];

    public LongColumns? Find()
    {
        if (grid.Width is < 3 or > MostColumns || height < 4 || options.SamplesIn == SamplesIn.Rows || IsOnlyNumbersBesideIds())
        {
            return null;
        }

        var columns = Enumerable.Range(0, grid.Width).Where(column => !IsIgnored(column) && grid.MissingInColumn[column] < grid.Height)
            .ToList();
        var numeric = columns.FindAll(column => !IsText(column) && !Names.IsNumericIdHeading(grid.Header[column]) && !IsRowNumber(column));
        var named = columns.FindAll(column => !numeric.Contains(column) && (HeadsSamples(column) || HeadsVariables(column)));
        var isNarrow = numeric.Count <= 2 && columns.Count <= 5;
        if (numeric.Count == 0 || numeric.Count == columns.Count || (!isNarrow && (named.Count == 0 || columns.Count - numeric.Count < 2)))
        {
            return null;
        }

        var value = ChooseValue(numeric);
        var candidates = columns.Where(column => column != value && MayBeKey(column, numeric))
            .OrderBy(column => named.Contains(column) ? 0 : IsText(column) ? 1 : 2).Take(MostKeys).ToList();
        var hasOwnIds = columns.Exists(
            column => IsText(column) && Names.IsIdHeading(grid.Header[column]) && Key(column).Levels == height);
        if (hasOwnIds && !(candidates.Exists(HeadsSamples) && candidates.Exists(HeadsVariables)))
        {
            return null;
        }

        // A code such as OlinkID names the variables too, if each code has one gene.
        variableCodes.UnionWith(candidates.FindAll(column => IsText(column) && !named.Contains(column)
            && candidates.Exists(gene => HeadsVariables(gene) && Key(column).Determines(grid, gene))));
        var pairs = candidates.SelectMany((first, i) => candidates.Skip(i + 1).Select(second => (First: first, Second: second)));
        return pairs.Select(pair => TryPair(pair.First, pair.Second, value, numeric)).FirstOrDefault(found => found is not null)
            ?? (hasOwnIds ? null : TryCompoundSamples(candidates, value, numeric));
    }

    private static bool EndsInTotal(Grid grid) =>
        grid.Height > 0 && grid.Label(grid.Height - 1, 0)?.ToLowerInvariant().TrimEnd(':') is "total" or "totals" or "grand total" or "sum"
        && Enumerable.Range(0, grid.Width).Any(column => grid.Label(grid.Height - 1, column) is null);

    private bool IsOnlyNumbersBesideIds()
    {
        var numbers = 0;
        for (var column = 1; column < grid.Width; column++)
        {
            numbers += IsText(column) || Names.IsNumericIdHeading(grid.Header[column]) ? 0 : 1;
        }

        return numbers == grid.Width - 1 && numbers > 3;
    }

    private bool IsIgnored(int column) => options.Ignore.Contains(grid.Header[column], StringComparer.OrdinalIgnoreCase);

    private bool IsText(int column) => grid.WordsInColumn[column] > grid.NumbersInColumn(column);

    private bool IsRowNumber(int column) =>
        grid[0, column] is 0 or 1 && grid[1, column] == grid[0, column] + 1
            && grid[height - 1, column] == grid[0, column] + height - 1;

    private bool Mentions(int column, HashSet<string> words) =>
        Array.Exists(NameStyle.Words(grid.Header[column]).Split(' '), words.Contains);

    /// <summary>R and pandas gather a gene table's samples under one of these headings.</summary>
    private bool HeadsMeltedSamples(int column) => grid.Header[column] is "variable" or "key" or "name"
        && Enumerable.Range(0, grid.Width).Any(other => other != column && IsText(other) && Names.HeadsGenes(grid.Header[other]));

    private bool HeadsVariables(int column) => variableCodes.Contains(column)
        || ((Names.HeadsGenes(grid.Header[column]) || Mentions(column, VariableWords)) && !HeadsMeltedSamples(column));

    private bool HeadsSamples(int column) =>
        !HeadsVariables(column) && (Names.HeadsSamples(grid.Header[column]) || Mentions(column, SampleWords) || HeadsMeltedSamples(column));

    private MeasureRank Rank(int column) => MeasureWords.Rank(grid.Header[column]);

    private LongKey Key(int column) => keys.TryGetValue(column, out var key) ? key : keys[column] = LongKey.Of(grid, column, height);

    /// <summary>Each level must come about twice or more. Numbers name things only if they are few.</summary>
    private bool MayBeKey(int column, List<int> numeric) =>
        grid.MissingInColumn[column] <= 1 + (height / 20) && (!numeric.Contains(column) || numeric.Count <= 8)
        && Key(column).Levels is var levels and > 1
        && levels <= (numeric.Contains(column) ? 0.5 : 0.75) * height;

    /// <summary>The best-named measure or, where no name says anything, the column that varies most.</summary>
    private int ChooseValue(List<int> numeric)
    {
        if (options.Measure is { } wanted
            && numeric.FindAll(column => Names.Key(grid.Header[column]) == Names.Key(wanted)) is [var asked, ..])
        {
            return asked;
        }

        var profiles = Profiles.OfColumns(grid);
        var best = numeric.Max(Rank);
        return best > MeasureRank.Unknown
            ? numeric.Find(column => Rank(column) == best)
            : numeric.MaxBy(column => (Rank(column), profiles[column].Distinct, column));
    }

    private LongColumns? TryPair(int first, int second, int value, List<int> numeric)
    {
        var hasVariables = HeadsVariables(first) != HeadsVariables(second);
        var hasSamples = HeadsSamples(first) != HeadsSamples(second);
        var isNamed = hasVariables && hasSamples;
        if ((HeadsVariables(first) && HeadsVariables(second)) || (numeric.Contains(first) && numeric.Contains(second)))
        {
            return null;
        }

        var one = Key(first);
        var other = Key(second);
        var leastFill = isNamed ? 0 : (hasVariables || hasSamples) && !numeric.Contains(first) && !numeric.Contains(second) ? 0.3 : 0.8;
        var possible = (double)one.Levels * other.Levels;
        if (height < leastFill * possible || (!isNamed && possible < height)
            || (!hasVariables && (Math.Min(one.Levels, other.Levels) < 3 || height < 12)))
        {
            return null;
        }

        // A report of precursors repeats its protein's quantity on each of their rows.
        var both = one.With(other);
        var isRepeated = isNamed && Rank(value) > MeasureRank.Unknown && both.Levels > Math.Max(one.Levels, other.Levels);
        if (both.Levels < height && !(isRepeated && both.Determines(grid, value)))
        {
            return null;
        }

        var otherValues = OtherValues(one, other, value, numeric);
        if (otherValues.Count > 0 && !(hasVariables && (Rank(value) > MeasureRank.Unknown || options.Measure is not null)))
        {
            return null;
        }

        var (isFirstSamples, isGuess) = WhichHoldsSamples(one, other, value);
        return new LongColumns(isFirstSamples ? one : other, isFirstSamples ? other : one, value, otherValues, isGuess);
    }

    /// <summary>A sample may be named by several columns, such as a condition and a replicate.</summary>
    private LongColumns? TryCompoundSamples(List<int> candidates, int value, List<int> numeric)
    {
        if (Rank(value) <= MeasureRank.Unknown && numeric.Except(candidates).Count() > 1)
        {
            return null;
        }

        foreach (var variables in candidates.Where(HeadsVariables).Select(Key))
        {
            LongKey? samples = null;
            foreach (var column in candidates.Order().Where(column => !HeadsVariables(column) && !variables.Determines(grid, column)))
            {
                var finer = samples?.With(Key(column)) ?? Key(column);
                var isDense = (double)finer.Levels * variables.Levels <= 1.5 * height;
                samples = isDense && finer.Levels > (samples?.Levels ?? 0) ? finer : samples;
                if (samples?.With(variables).Levels == height)
                {
                    return new LongColumns(samples, variables, value, OtherValues(samples, variables, value, numeric), IsGuess: false);
                }
            }
        }

        RefuseRepeatedPairs(candidates, value, numeric);
        return null;
    }

    private void RefuseRepeatedPairs(List<int> candidates, int value, List<int> numeric)
    {
        if (candidates.FindAll(HeadsSamples) is not [var sample, ..] || candidates.FindAll(HeadsVariables) is not [var variable, ..]
            || OtherValues(Key(sample), Key(variable), value, numeric).Exists(other => Rank(other) == MeasureRank.Unknown))
        {
            return;
        }

        var both = Key(sample).With(Key(variable));
        if (both.Levels > Math.Max(Key(sample).Levels, Key(variable).Levels) && both.FirstConflict(grid, value) is var row and >= 0)
        {
            throw SkerryException.Input(
                $"{grid.Place(row, value)}: in this long table, {ReadLog.Quote(grid.Spelling(row, sample))} has a second value of "
                + $"{ReadLog.Quote(grid.Spelling(row, variable))}. Average the repeats or number them in a column of their own; "
                + "--samples-in rows reads each row as a sample.");
        }
    }

    private List<int> OtherValues(LongKey one, LongKey other, int value, List<int> numeric) =>
        numeric.FindAll(column => column != value && !one.Determines(grid, column) && !other.Determines(grid, column));

    /// <summary>By --id, a model's variables, the headings or the names; failing those, variables differ more in level.</summary>
    private (bool IsFirst, bool IsGuess) WhichHoldsSamples(LongKey first, LongKey second, int value)
    {
        double Likeness(LongKey key)
        {
            var column = key.Columns[0];
            var names = key.Names(grid);
            return (grid.Header[column].Equals(options.IdColumn, StringComparison.OrdinalIgnoreCase) ? 100 : 0)
                - (options.ExpectedVariables?.Intersect(names).Any() == true ? 20 : 0)
                + (HeadsSamples(column) ? 3 : HeadsVariables(column) ? -3 : 0)
                + NameStyle.SampleLikeness(names, areRows: false);
        }

        double LevelVariance(LongKey key)
        {
            var means = Enumerable.Range(0, height).Where(row => double.IsFinite(grid[row, value]))
                .GroupBy(row => key.Codes[row], row => Math.Asinh(grid[row, value])).Select(level => level.Average()).DefaultIfEmpty()
                .ToList();
            return means.Average(mean => mean * mean) - Math.Pow(means.Average(), 2);
        }

        var lead = Likeness(first) - Likeness(second);
        return Math.Abs(lead) >= 0.5 ? (lead > 0, false) : (LevelVariance(first) <= LevelVariance(second), true);
    }
}
