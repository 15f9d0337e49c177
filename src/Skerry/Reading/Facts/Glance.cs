namespace Skerry.Reading;

/// <summary>
/// Quick looks that tell a plain matrix from a table that needs a closer one. Most tables are plain, and compiling the code for the
/// closer look would take longer than reading a small one.
/// </summary>
internal static class Glance
{
    private const int CellsProbed = 12;
    private const int LinesProbed = 300;

    /// <summary>Headings repeat, name measures, or stand over values of different kinds.</summary>
    public static bool MayHaveMeasures(Grid grid, List<int> columns)
    {
        var probed = columns.Count <= LinesProbed ? columns : columns.GetRange(columns.Count / 2, 48);
        var headings = new HashSet<string>();
        var kinds = new int[(int)CellKind.Real + 1];
        int repeats = 0, amounts = 0, known = 0, compound = 0;
        foreach (var column in probed)
        {
            var heading = grid.Header[column];
            repeats += headings.Add(heading) ? 0 : 1;
            amounts += MeasureWords.MentionsAmount(heading) ? 1 : 0;
            known += MeasureWords.Meaning(heading).Length > 0 ? 1 : 0;
            compound += heading.AsSpan().ContainsAny(HeadingFamilies.Separators) ? 1 : 0;
            kinds[(int)KindOf(grid, ofColumns: true, column)]++;
        }

        var commonKinds = 0;
        for (var kind = (int)CellKind.Words; kind < kinds.Length; kind++)
        {
            commonKinds += kinds[kind] >= Math.Max(2, probed.Count / 12) ? 1 : 0;
        }

        return repeats > 0 || (compound >= 2 && (amounts >= 2 || (known >= 2 && probed.Count - known >= 2) || commonKinds >= 2));
    }

    /// <summary>
    /// A line near an end is named like a fact about the samples, or is unlike the middle line in its name or its values.
    /// </summary>
    public static bool MayHaveSampleFacts(Grid grid, bool ofColumns, string[] headings, List<int> lines)
    {
        const int LinesAtOneEnd = 3;
        for (var place = 0; place < lines.Count; place++)
        {
            var line = lines[place];
            var middle = lines[lines.Count / 2];
            if (FactWords.MayDescribeSamples(headings[line])
                || (!FactWords.HasDigit(headings[line]) && FactWords.HasDigit(headings[middle]))
                || (KindOf(grid, ofColumns, line) == CellKind.Whole && KindOf(grid, ofColumns, middle) != CellKind.Whole))
            {
                return true;
            }

            place = place == LinesAtOneEnd - 1 ? Math.Max(place, lines.Count - LinesAtOneEnd - 1) : place;
        }

        return false;
    }

    /// <summary>Numbered headings are all samples', unless one has a word for a fact and a pattern of its own.</summary>
    public static bool MayHaveVariableFacts(string[] headings, List<int> columns)
    {
        var usual = columns.Count == 0 ? "" : NameStyle.Shape(headings[columns[columns.Count / 2]]);
        return columns.Exists(column => !FactWords.HasDigit(headings[column])
            || (NameStyle.Shape(headings[column]) != usual && FactWords.MayDescribeVariables(headings[column])));
    }

    /// <summary>The kind of a few evenly spaced cells of a line.</summary>
    private static CellKind KindOf(Grid grid, bool ofColumns, int line)
    {
        var length = ofColumns ? grid.Height : grid.Width;
        int words = 0, numbers = 0, whole = 0, small = 0;
        for (var i = 0; i < CellsProbed; i++)
        {
            var crossing = (int)(((2L * i) + 1) * length / (2 * CellsProbed));
            var cell = ofColumns ? grid[crossing, line] : grid[line, crossing];
            words += Grid.IsWord(cell) ? 1 : 0;
            numbers += double.IsFinite(cell) ? 1 : 0;
            whole += double.IsInteger(cell) ? 1 : 0;
            small += cell is >= 0 and <= 1 ? 1 : 0;
        }

        return words > numbers ? CellKind.Words
            : numbers == 0 ? CellKind.Empty
            : whole == numbers ? CellKind.Whole
            : small == numbers ? CellKind.Probabilities
            : CellKind.Real;
    }
}
