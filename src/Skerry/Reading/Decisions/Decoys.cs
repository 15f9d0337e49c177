namespace Skerry.Reading;

/// <summary>
/// Leaves out the rows that a search engine added for its own checks: reversed sequences, and keratin, trypsin and the like.
/// </summary>
internal static class Decoys
{
    private static readonly string[] DecoyPrefixes = ["REV__", "rev_sp|", "rev_tr|", "DECOY_"];
    private static readonly string[] ContaminantPrefixes = ["CON__", "contam_", "Cont_"];

    /// <summary>The marks are in a column of their own or, where there is none, at the start of the id.</summary>
    public static void Skip(Layout layout, string[] rowNames, ReadLog log)
    {
        var report = new List<string>();
        Skip("decoy", DecoyPrefixes, key => key is "reverse" or "decoy" or "isdecoy");
        Skip("contaminant", ContaminantPrefixes, key => key is "contaminant" or "potentialcontaminant" or "iscontaminant");
        if (report.Count > 0)
        {
            log.Note($"Left out {string.Join(" and ", report)}.");
        }

        void Skip(string what, string[] prefixes, Predicate<string> isFlag)
        {
            var grid = layout.Grid;
            var flags = Enumerable.Range(0, grid.Width)
                .Where(column => grid.WordsInColumn[column] > 0 && isFlag(Names.Key(grid.Header[column]))).ToList();
            var heeded = flags.FindAll(column => layout.Columns[column] != Role.Skipped);
            var skipped = 0;
            for (var row = 0; row < grid.Height; row++)
            {
                var isMarked = flags.Count == 0 ? HasPrefix(rowNames[row], prefixes) : IsFlagged(grid, row, heeded);
                if (isMarked && layout.Rows[row] == Role.Data)
                {
                    layout.Rows[row] = Role.Skipped;
                    skipped++;
                }
            }

            if (skipped > 0)
            {
                var source = flags.Count == 0 ? "by their ids" : $"marked in {ReadLog.Quote(grid.Header[heeded[0]])}";
                report.Add($"{Text.Count(skipped, what)} ({source})");
            }
        }
    }

    private static bool IsFlagged(Grid grid, int row, List<int> flags) =>
        flags.Exists(column => grid.Spelling(row, column).ToUpperInvariant() is "+" or "TRUE" or "YES");

    private static bool HasPrefix(string name, string[] prefixes) =>
        name.Contains('_') && Array.Exists(prefixes, prefix => name.StartsWith(prefix, StringComparison.Ordinal));
}
