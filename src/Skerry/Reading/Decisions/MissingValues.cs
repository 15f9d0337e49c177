namespace Skerry.Reading;

/// <summary>Blanks the cells that stand for a missing value: the number or word that the user names, or zero among intensities.</summary>
internal static class MissingValues
{
    /// <summary>As the missing value: zeros are measurements.</summary>
    private const string None = "none";

    /// <summary>With fewer, the variables are likely different measurements, each with a scale of its own.</summary>
    private const int FewestVariables = 30;

    /// <summary>The number that the user's missing value is; null for a word.</summary>
    public static double? Number(string? missingValue) =>
        missingValue is not null && CellText.TryNumber(missingValue.Trim(), '.', out var number) ? number : null;

    /// <summary>A word is blanked first of all, so that its columns count as numbers.</summary>
    public static void BlankWord(Grid grid, string? missingValue, ReadLog log)
    {
        if (missingValue is null || Number(missingValue) is not null || IsNone(missingValue))
        {
            return;
        }

        var blanked = 0;
        for (var column = 0; column < grid.Width; column++)
        {
            for (var row = 0; row < grid.Height && grid.WordsInColumn[column] > 0; row++)
            {
                if (Grid.IsWord(grid[row, column]) && grid.Spelling(row, column).Equals(missingValue, StringComparison.OrdinalIgnoreCase))
                {
                    grid.WordsInColumn[column]--;
                    grid[row, column] = grid.Missing(column);
                    blanked++;
                }
            }
        }

        if (blanked > 0)
        {
            log.Note($"{ReadLog.Quote(missingValue)} was read as missing, in {Text.Count(blanked, "cell")}.");
        }
    }

    /// <summary>A number is blanked last, and only among the data: in a column of classes 0 is a class.</summary>
    public static void BlankNumber(Grid grid, List<int> rows, List<int> columns, SamplesIn samplesIn, string? missingValue, ReadLog log)
    {
        if (Number(missingValue) is { } number)
        {
            log.Note($"{missingValue} was read as missing, in {Text.Count(grid.TreatAsMissing(number, rows, columns), "cell")}.");
        }
        else if (!IsNone(missingValue) && ZerosAreGaps(grid, rows, columns, samplesIn))
        {
            var zeros = grid.TreatAsMissing(0, rows, columns);
            log.Warn($"Zero was read as missing, in {Text.Count(zeros, "cell")}: all other values lie far above it, as intensities do. "
                + $"--missing-value {None} keeps the zeros.");
        }
    }

    private static bool IsNone(string? missingValue) => None.Equals(missingValue, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// A true zero has small values beside it, and a zero that stands for "not detected" lies alone under a wide gap. Counts that were
    /// scaled or logged have a gap too, but in each sample many variables share the least value, that of a single read.
    /// </summary>
    private static bool ZerosAreGaps(Grid grid, List<int> rows, List<int> columns, SamplesIn samplesIn)
    {
        var inRows = samplesIn == SamplesIn.Rows;
        var samples = Profiles.Spaced(inRows ? rows : columns, 16);
        var variables = Profiles.Spaced(inRows ? columns : rows, 600);
        return variables.Count >= FewestVariables && HasLoneZeros(grid, inRows ? samples : variables, inRows ? variables : samples)
            && HasWideGap(samples.ConvertAll(
                sample => variables.ConvertAll(variable => inRows ? grid[sample, variable] : grid[variable, sample])));
    }

    /// <summary>Some zeros, nothing below them, and hardly a value up to 2. Most tables fail this at once.</summary>
    private static bool HasLoneZeros(Grid grid, List<int> rows, List<int> columns)
    {
        int zeros = 0, small = 0, negatives = 0;
        foreach (var row in rows)
        {
            foreach (var column in columns)
            {
                var cell = grid[row, column];
                zeros += cell == 0 ? 1 : 0;
                small += cell is > 0 and <= 2 ? 1 : 0;
                negatives += cell < 0 ? 1 : 0;
            }
        }

        return zeros > 0 && negatives == 0 && 200 * small <= rows.Count * columns.Count;
    }

    private static bool HasWideGap(List<List<double>> samples)
    {
        var positives = new List<double>();
        var zeros = 0;
        var countLike = 0;
        foreach (var cells in samples)
        {
            var own = cells.FindAll(cell => cell > 0);
            var least = own.Count == 0 ? 0 : own.Min();
            countLike += own.FindAll(cell => cell == least).Count >= Math.Max(3, 0.03 * own.Count) ? 1 : 0;
            zeros += cells.FindAll(cell => cell == 0).Count;
            positives.AddRange(own);
        }

        if (zeros < Math.Max(3, 0.002 * positives.Count) || zeros > 4 * positives.Count || 4 * countLike > samples.Count)
        {
            return false;
        }

        positives.Sort();
        var low = positives[positives.Count / 200];
        var high = positives[^(1 + (positives.Count / 200))];
        var isLogged = high < 50;
        return isLogged ? low > 2 && low > 0.4 * (high - low) : low >= 100 && 20 * positives.FindAll(cell => cell < 30).Count < zeros;
    }
}
