namespace Skerry.Reading;

/// <summary>Finds the column that names the rows.</summary>
internal sealed class IdColumnFinder(Layout layout, ReadOptions options, ReadLog log)
{
    /// <summary>In fewer rows a measurement may run 1, 2, 3 by chance.</summary>
    private const int FewestRowNumbers = 10;

    private readonly Grid grid = layout.Grid;

    /// <summary>The column, or <see cref="Layout.NoIdColumn"/>. Row numbers that stand before it are marked as skipped.</summary>
    public int Find(IReadOnlyList<string> columnNames)
    {
        if (options.IdColumn is null && layout.IdColumn is { } stated)
        {
            return stated;
        }

        var candidates = Candidates(columnNames);
        var id = options.IdColumn is not { } asked ? Guess(candidates)
            : Names.Find(columnNames, asked) is [var found, ..] ? found
            : throw SkerryException.Input(
                $"--id: there is no column {ReadLog.Quote(asked)}. The columns are: {Text.List([.. columnNames], 12)}.");
        if (candidates is [var first, ..] && first != id && id != Layout.NoIdColumn && HoldsRowNumbers(first))
        {
            layout.Columns[first] = Role.Skipped;
            log.Note(Text.Invariant($"Column {first + 1} holds row numbers, and is left out."));
        }

        return id;
    }

    /// <summary>A column that the user or a saved model has another use for is not the id.</summary>
    private List<int> Candidates(IReadOnlyList<string> columnNames)
    {
        var claimed = new HashSet<string>([.. options.Labels, .. options.Ignore, .. options.Types.Keys], StringComparer.OrdinalIgnoreCase);
        var expected = new HashSet<string>(options.ExpectedVariables ?? []);
        var candidates = new List<int>();
        for (var column = 0; column < grid.Width; column++)
        {
            var name = columnNames[column];
            var isVariable = expected.Contains(name) && (grid.Header[column].Length > 0 || !IsText(column));
            if (layout.Columns[column] != Role.Skipped && !claimed.Contains(name) && !isVariable)
            {
                candidates.Add(column);
            }
        }

        return candidates;
    }

    private int Guess(List<int> candidates)
    {
        if (candidates.Count == 0 || Layout.Where(layout.Columns, Role.Skipped).Count == grid.Width - 1)
        {
            return Layout.NoIdColumn;
        }

        var first = candidates[0];
        var areNumbered = HoldsRowNumbers(first);
        if (areNumbered && candidates is [_, var second, ..] && !Names.IsNumericIdHeading(grid.Header[first])
            && (IsText(second) || IsHeadedAsId(second)) && DistinctShare(second) >= (IsHeadedAsId(second) ? 0.5 : 0.9))
        {
            return second;
        }

        if (BetterThan(first, candidates) is { } better)
        {
            return better;
        }

        var isCorner = layout.HasHeader && grid.Header[first].Length == 0 && (IsText(first) || IsWhole(first));
        var isDeclared = layout.Nominal.Contains(first);
        if (isCorner || (IsHeadedAsId(first) && !isDeclared) || (IsText(first) && DistinctShare(first) >= (isDeclared ? 1 : 0.66)))
        {
            return first;
        }

        // Ids need not come first. Few columns of a wide table are words, so only those are looked at there.
        var others = candidates.FindAll(column => IsText(column) || (grid.Width < 1000 && IsHeadedAsId(column)));
        var best = others.FindIndex(column => IsHeadedAsId(column) && DistinctShare(column) >= 0.9);
        best = best >= 0
            ? best
            : others.FindIndex(column => (grid.Height >= 8 || grid.Header[column].Length == 0) && DistinctShare(column) == 1);
        return best >= 0 ? others[best] : Masses(candidates) ?? (areNumbered ? first : Layout.NoIdColumn);
    }

    /// <summary>A gene's description, or the protein of each peptide, may stand before the rows' own ids.</summary>
    private int? BetterThan(int first, List<int> candidates)
    {
        var heading = grid.Header[first];
        if (grid.Height < FewestRowNumbers || !IsText(first) || !Names.HeadsGenes(heading)
            || !(Names.Key(heading).EndsWith("description", StringComparison.Ordinal) || DistinctShare(first) < 0.5))
        {
            return null;
        }

        var found = candidates.FindIndex(1, column => IsText(column) && IsHeadedAsId(column) && DistinctShare(column) >= 0.9);
        return found > 0 ? candidates[found] : null;
    }

    /// <summary>Peaks are known by their m/z, and a spectrum's points by a sorted first column whose heading is unlike the rest.</summary>
    private int? Masses(List<int> candidates)
    {
        var found = candidates.Take(3).Where(column => FactWords.IsMass(grid.Header[column]) && !FactWords.HasDigit(grid.Header[column])
            && DistinctShare(column) >= 0.5).ToList();
        if (found.Count > 0 || candidates.Count < 5 || !layout.HasHeader || FactWords.HasDigit(grid.Header[candidates[0]]))
        {
            return found.Count > 0 ? found[0] : null;
        }

        var first = Profiles.OfColumns(grid)[candidates[0]];
        var isAxis = first is { IsSorted: true, Kind: CellKind.Real, Count: >= 20 } && first.Distinct == first.Count;
        return isAxis && candidates.TakeLast(4).All(column => FactWords.HasDigit(grid.Header[column])) ? candidates[0] : null;
    }

    private bool IsText(int column) => grid.WordsInColumn[column] > grid.NumbersInColumn(column);

    private bool IsHeadedAsId(int column) => IsText(column)
        ? Names.IsIdHeading(grid.Header[column]) || Names.HeadsGenes(grid.Header[column])
        : Names.IsNumericIdHeading(grid.Header[column])
            && (IsWhole(column) || grid.Header[column].Equals("id", StringComparison.OrdinalIgnoreCase));

    private bool IsWhole(int column)
    {
        for (var row = 0; row < grid.Height; row++)
        {
            if (double.IsFinite(grid[row, column]) && !double.IsInteger(grid[row, column]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Under no heading, any distinct whole numbers: R keeps the old numbers of rows that were picked or sorted.</summary>
    private bool HoldsRowNumbers(int column)
    {
        if (grid.NumbersInColumn(column) < grid.Height || !IsWhole(column))
        {
            return false;
        }

        if (layout.HasHeader && grid.Header[column].Length == 0)
        {
            return DistinctShare(column) == 1;
        }

        var counted = 0;
        while (counted < grid.Height && grid[counted, column] == grid[0, column] + counted)
        {
            counted++;
        }

        var isHeaded = layout.HasHeader && grid.Header[column] != "x" && Names.IsRowNumberHeading(grid.Header[column]);
        return counted == grid.Height && grid[0, column] is 0 or 1 && (isHeaded || counted >= FewestRowNumbers);
    }

    private double DistinctShare(int column)
    {
        var distinct = new HashSet<long>();
        for (var row = 0; row < grid.Height; row++)
        {
            distinct.Add(BitConverter.DoubleToInt64Bits(grid[row, column]));
        }

        return (double)distinct.Count / grid.Height;
    }
}
