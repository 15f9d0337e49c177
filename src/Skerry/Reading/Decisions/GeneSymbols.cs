namespace Skerry.Reading;

/// <summary>Finds the column that gives a gene's symbol beside its id.</summary>
internal static class GeneSymbols
{
    /// <summary>From the surest on. The last two hold symbols in some files and sentences in others.</summary>
    private static readonly string[] Endings = ["symbol", "symbols", "genename", "genenames", "shortname", "gene", "genes", "identifier",
        "description", "name"];

    /// <summary>The symbols of the rows, null where there is none; or null if no column holds symbols.</summary>
    public static List<string?>? Of(Layout layout, List<int> rows)
    {
        var grid = layout.Grid;
        var texts = Layout.Where(layout.Columns, Role.Label).FindAll(column => grid.WordsInColumn[column] > grid.NumbersInColumn(column));
        var probed = Profiles.Spaced(rows, 100);
        var found = Endings.SelectMany(ending => texts.Where(column => IsHeaded(grid.Header[column], ending)))
            .Where(column => AreSymbols([.. probed.Select(row => Symbol(grid, row, column)).OfType<string>()]))
            .FirstOrDefault(-1);
        return found < 0 ? null : rows.ConvertAll(row => Symbol(grid, row, found));
    }

    private static bool IsHeaded(string heading, string ending) => ending is "description" or "name" or "identifier"
        ? Names.Key(heading) == ending
        : Names.Key(heading).EndsWith(ending, StringComparison.Ordinal);

    /// <summary>Affymetrix writes --- for none, Cuffdiff -.</summary>
    private static string? Symbol(Grid grid, int row, int column) =>
        grid.Label(row, column) is { } text && text.AsSpan().ContainsAnyExcept('-') ? text : null;

    /// <summary>Mostly different, and mostly one short word.</summary>
    private static bool AreSymbols(List<string> texts) =>
        texts.Count > 0 && 2 * texts.Distinct().Count() > texts.Count
        && 4 * texts.Count(text => text.Length <= 25 && !text.Contains(' ')) >= 3 * texts.Count;
}
