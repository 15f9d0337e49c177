namespace Skerry.Reading;

/// <summary>Finds the samples' names within longer texts, by taking off what all of them share.</summary>
internal static class SampleNames
{
    private const string Separators = "._- ";

    /// <summary>"ctrl_1" from ctrl_1.counts.txt.gz, and from ctrl_1/quant.sf.</summary>
    public static List<string> Of(IReadOnlyList<string> paths)
    {
        var parts = paths.Select(path => Path.GetFullPath(path).Split(Path.DirectorySeparatorChar)).ToList();
        var files = parts.ConvertAll(part => Stem(part[^1]));
        if (files.Distinct().Count() == paths.Count)
        {
            return WithoutSharedEnd(files);
        }

        var depth = Enumerable.Range(2, Math.Max(0, parts.Min(part => part.Length) - 1))
            .FirstOrDefault(up => parts.DistinctBy(part => part[^up]).Count() == paths.Count);
        return depth > 0
            ? WithoutSharedEnd(parts.ConvertAll(part => part[^depth]))
            : WithoutSharedEnd([.. parts.Zip(files, (part, file) => $"{part[^2]}_{file}")]);
    }

    /// <summary>The shared end is cut at a separator before a letter, so that A_1 and B_1 keep their numbers.</summary>
    private static List<string> WithoutSharedEnd(List<string> names)
    {
        var first = names[0];
        var end = Enumerable.Range(1, Math.Max(0, first.Length - 2))
            .Where(at => Separators.Contains(first[at]) && char.IsLetter(first[at + 1]))
            .Select(at => first[at..])
            .FirstOrDefault(end => names.TrueForAll(name => name.Length > end.Length && name.EndsWith(end, StringComparison.Ordinal)), "");
        return names.ConvertAll(name => name[..^end.Length]);
    }

    /// <summary>STAR puts its ending right after the sample's name.</summary>
    private static string Stem(string file) =>
        file.IndexOf("ReadsPerGene", StringComparison.Ordinal) is var at and > 0 ? file[..at].TrimEnd(Separators.ToCharArray())
        : file.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? file[..^3]
        : file;
}
