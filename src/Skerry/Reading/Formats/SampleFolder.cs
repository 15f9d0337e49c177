namespace Skerry.Reading;

/// <summary>
/// Finds the samples' files in a folder and its subfolders. Pipelines leave logs, summaries and reads beside them, so the files are
/// grouped by what their first rows look like, and the largest group of tables with an id and numbers is taken.
/// </summary>
internal static class SampleFolder
{
    private const int MostFiles = 100_000;
    private const int MostColumns = 30;

    public static Layout Read(string folder, ReadOptions options, ReadLog log, CancellationToken cancellation) =>
        new SampleFiles(Files(folder, log, cancellation), options, log, cancellation).Read();

    public static List<string> Files(string folder, ReadLog log, CancellationToken cancellation)
    {
        var paths = List(folder);
        var recurring = paths.CountBy(path => Path.GetFileName(path)).Where(name => name.Value > 1).Select(name => name.Key).ToHashSet();
        var looks = paths.ConvertAll(path => Look(path, recurring.Contains(Path.GetFileName(path)), cancellation));
        var best = looks.OfType<FirstRows>().GroupBy(look => look.Kind)
            .MaxBy(kind => (kind.Count() > 1, kind.First().Rows > 30, kind.Count(), kind.First().IsOfGenes, kind.First().Rows));
        if (best is null || best.Count() < 2)
        {
            throw SkerryException.Input($"'{folder}' is a folder, and does not hold a table of ids and numbers for each of two or more "
                + "samples. Name the file that holds the table.");
        }

        var taken = best.Select(look => look.Path).ToList();
        var others = paths.Except(taken).ToLookup(path => Ending(path) == Ending(taken[0]), path => Path.GetRelativePath(folder, path));
        if (others[true].Any())
        {
            log.Warn($"Files that are unlike the samples' were not read: {Text.List([.. others[true]])}.");
        }

        if (others[false].Any())
        {
            log.Note($"Other files were not read: {Text.List([.. others[false]], 3)}.");
        }

        return taken;
    }

    private static List<string> List(string folder)
    {
        var search = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 2, IgnoreInaccessible = false };
        try
        {
            var paths = Directory.EnumerateFiles(folder, "*", search).Take(MostFiles + 1).ToList();
            return paths.Count <= MostFiles
                ? [.. paths.OrderBy(PaddedNumbers, StringComparer.Ordinal).ThenBy(path => path, StringComparer.Ordinal)]
                : throw SkerryException.Input(
                    $"'{folder}' is over the limit of {Text.Count(MostFiles, "file")}. Give a list of the files.");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw SkerryException.Input($"{folder} cannot be read: {failure.Message}", failure);
        }
    }

    /// <summary>So that s2 comes before s10, in every locale.</summary>
    private static string PaddedNumbers(string path)
    {
        var padded = new System.Text.StringBuilder();
        for (var at = 0; at < path.Length;)
        {
            var digits = path.AsSpan(at).IndexOfAnyExceptInRange('0', '9') is var length and >= 0 ? length : path.Length - at;
            padded.Append(digits == 0 ? path[at..(at + 1)] : path[at..(at + digits)].PadLeft(20, '0'));
            at += Math.Max(1, digits);
        }

        return padded.ToString();
    }

    private static string Ending(string path) =>
        Path.GetExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path).ToLowerInvariant();

    /// <summary>Null for a file that is no table of ids and numbers. A link's target is measured, and a pipe is never opened.</summary>
    private static FirstRows? Look(string path, bool isNameShared, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            var file = new FileInfo(path);
            return (file.ResolveLinkTarget(returnFinalTarget: true) ?? file) is FileInfo { Exists: true, Length: > 0 }
                ? InputFile.Read(path,
                    stream => Look(path, isNameShared, InputFile.Records(stream, sheet: null, new ReadLog(), cancellation)))
                : null;
        }
        catch (Exception failure) when (failure is SkerryException or IOException)
        {
            return null;
        }
    }

    private static FirstRows? Look(string path, bool isNameShared, RecordReader records)
    {
        var rows = Delimiters.Choose(records);
        var start = HeaderFinder.Find(rows, hasHeader: null, records.Log);
        var body = rows[start.RowsAbove..].FindAll(row => !row.IsComment);
        var hasNumbers = Enumerable.Range(1, Math.Min(start.Width, MostColumns) - 1).Any(column => PreviewRow.IsNumeric(body, column));
        if (!hasNumbers || start.Width > MostColumns || 2 * body.DistinctBy(row => row[0]).Count() <= body.Count)
        {
            return null;
        }

        var heading = start.Names?[0] ?? "";
        var kind = Text.Invariant($"{start.Width} {heading} {(isNameShared ? Path.GetFileName(path) : Ending(path))}");
        var isOfGenes = $"{heading} {Path.GetFileName(path)}".Contains("gene", StringComparison.OrdinalIgnoreCase);
        return new FirstRows(path, kind, body.Count, isOfGenes);
    }

    /// <summary>Where a program writes both genes and transcripts, the genes are taken.</summary>
    private sealed record FirstRows(string Path, string Kind, int Rows, bool IsOfGenes);
}
