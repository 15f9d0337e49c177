using System.Numerics;

namespace Skerry.Reading;

/// <summary>Infers the types of numeric variables from their cells, and checks the types that the user states.</summary>
internal static class ColumnTypes
{
    /// <summary>Whole numbers with more distinct values than this are not codes.</summary>
    private const int MostCodes = 8;

    /// <param name="store">The cells.</param>
    /// <param name="threads">The most threads to use; null for one on each core.</param>
    public static VariableType[] Infer(CellStore store, int? threads)
    {
        var types = new VariableType[store.Variables];
        var whole = WholeColumns(store);
        if (whole.Count > 0)
        {
            var tallies = WholeNumberTally.Of(store, [.. whole], threads);
            for (var k = 0; k < tallies.Length; k++)
            {
                types[whole[k]] = TypeOf(tallies[k]);
            }
        }

        return types;
    }

    /// <summary>The types that the user gave, by position among the variables.</summary>
    /// <param name="options">Holds the types.</param>
    /// <param name="names">The variables.</param>
    /// <param name="namesInFile">Also those that are left out, for which a type is no mistake.</param>
    public static Dictionary<int, VariableType> Stated(ReadOptions options, string[] names, IReadOnlyList<string> namesInFile)
    {
        var stated = new Dictionary<int, VariableType>();
        var positions = options.Types.Count == 0 ? [] : names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        foreach (var (name, type) in options.Types)
        {
            if (!Enum.IsDefined(type))
            {
                throw SkerryException.Usage($"The type given for {ReadLog.Quote(name)} is not a variable type.");
            }

            if ((positions.TryGetValue(name, out var exact) ? [exact] : Names.Find(names, name)) is [var position, ..])
            {
                stated[position] = type;
            }
            else if (Names.Find(namesInFile, name).Count == 0)
            {
                throw SkerryException.Input(
                    $"--types: there is no variable {ReadLog.Quote(name)}. The variables are: {Text.List(names, 12)}.");
            }
        }

        return stated;
    }

    public static void Check(Table table, int variable, ReadLog log)
    {
        var (name, type) = table.Variables[variable];
        if (type == VariableType.Ordinal && table.Variables[variable].Levels is { Count: > 2 } levels)
        {
            log.Warn($"The levels of {ReadLog.Quote(name)} are ordered alphabetically: {Text.List([.. levels], 12)}. "
                + "For another order, code them as numbers.");
        }

        for (var sample = 0; type == VariableType.Count && sample < table.SampleCount; sample++)
        {
            if (table[sample, variable] is var cell && !double.IsNaN(cell) && (cell < 0 || !double.IsInteger(cell)))
            {
                throw SkerryException.Input($"--types calls {ReadLog.Quote(name)} a count, a whole number from 0 up, "
                    + Text.Invariant($"but sample {table.SampleIds[sample]} has {cell}."));
            }
        }
    }

    /// <summary>The columns that start with whole numbers. In a table of measurements there are none, and little is read.</summary>
    private static List<int> WholeColumns(CellStore store)
    {
        var whole = new List<int>();
        var rowsLookedAt = Math.Min(8, store.Samples);
        for (var column = 0; column < store.Variables; column++)
        {
            // The rest of the column is checked as it is tallied.
            var row = 0;
            while (row < rowsLookedAt && store.At(row, column) is var cell && (double.IsInteger(cell) || double.IsNaN(cell)))
            {
                row++;
            }

            if (row == rowsLookedAt)
            {
                whole.Add(column);
            }
        }

        return whole;
    }

    private static VariableType TypeOf(in WholeNumbers tally)
    {
        if (tally.HasFractions || tally.Count == 0)
        {
            return VariableType.Continuous;
        }

        var used = 0u;
        for (var bin = 0; bin < WholeNumbers.Bins; bin++)
        {
            used |= tally.Histogram[bin] > 0 ? 1u << bin : 0;
        }

        var distinct = tally.Most - tally.Least < WholeNumbers.Bins ? BitOperations.PopCount(used) : int.MaxValue;
        var isSmall = tally.Least >= -1 && tally.Most < 10;
        var isYear = tally.Least >= 1900 && tally.Most <= 2100;
        var mayBeCodes = distinct <= MostCodes && tally.Count >= 3 * distinct && (isSmall || isYear);
        if ((tally.Least == 0 && tally.Most == 1) || (mayBeCodes && distinct == 2))
        {
            return VariableType.Categorical;
        }

        // A Poisson variance equals the mean, and a mixture's exceeds it. Rounded measurements vary less, or are large.
        var mean = tally.Sum / tally.Count;
        var dispersion = ((tally.Squares / tally.Count) - (mean * mean)) / mean;
        var isPoissonLike = tally.Least >= 0 && tally.Count >= 10 && mean <= 20 && dispersion is >= 0.6 and <= 10;
        return isPoissonLike && (!mayBeCodes || (tally.Least == 0 && HasOnePeak(tally))) ? VariableType.Count
            : mayBeCodes ? VariableType.Categorical
            : VariableType.Continuous;
    }

    /// <summary>Whether the frequencies of 0, 1, 2, ... rise and then clearly fall, give or take two standard errors.</summary>
    private static bool HasOnePeak(in WholeNumbers tally)
    {
        var peak = 0;
        var trough = int.MaxValue;
        static bool Exceeds(int a, int b) => a - b > 2 * Math.Sqrt(a + b);
        for (var value = 0; value <= tally.Most; value++)
        {
            var count = tally.Histogram[value];
            if (trough != int.MaxValue && Exceeds(count, trough))
            {
                return false;
            }

            peak = Math.Max(peak, count);
            trough = Exceeds(peak, count) ? Math.Min(trough, count) : trough;
        }

        return 2 * tally.Histogram[(int)tally.Most] < peak;
    }
}
