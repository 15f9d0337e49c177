namespace Skerry.Reading;

/// <summary>
/// Finds the samples that ids in another file name. Programs respell ids: R turns 1-a into X1.a, and featureCounts heads a column
/// with the path of its reads. A looser spelling counts only where it fits one sample, and nothing fits that sample better.
/// </summary>
internal sealed class IdMatcher(IReadOnlyList<string> sampleIds)
{
    private const int Ambiguous = -1;

    private static readonly Func<string, string>[] Spellings = [id => id, AsRWritesIt, id => AsRWritesIt(WithoutPath(id))];

    private readonly Dictionary<string, int>?[] samplesBySpelling = new Dictionary<string, int>?[Spellings.Length];

    /// <summary>The position of each id's sample; -1 where there is none.</summary>
    public List<int> Match(List<string> ids)
    {
        var samples = ids.ConvertAll(_ => -1);
        for (var level = 0; level < Spellings.Length && samples.Contains(-1); level++)
        {
            var taken = samples.ToHashSet();
            var known = samplesBySpelling[level] ??= Index(Spellings[level]);
            var spelt = ids.ConvertAll(id => Spellings[level](Unguarded(id)));
            var sources = ids.Zip(spelt).Distinct().CountBy(pair => pair.Second).ToDictionary();
            for (var i = 0; i < ids.Count; i++)
            {
                if (samples[i] < 0 && sources[spelt[i]] == 1 && known.TryGetValue(spelt[i], out var sample) && !taken.Contains(sample))
                {
                    samples[i] = sample;
                }
            }
        }

        return samples;
    }

    private static string AsRWritesIt(string id) =>
        string.Concat((id is ['X', >= '0' and <= '9', ..] ? id[1..] : id)
            .Select(c => char.IsLetterOrDigit(c) ? char.ToLowerInvariant(c) : '.'));

    /// <summary>Without folders, and without endings such as .bam or .CEL.gz.</summary>
    private static string WithoutPath(string id)
    {
        id = id[(id.LastIndexOfAny(['/', '\\']) + 1)..];
        while (Path.GetExtension(id).ToLowerInvariant() is ".gz" or ".bam" or ".sam" or ".sorted" or ".cel" or ".raw" or ".d" or ".mzml"
            or ".mzxml" or ".wiff" or ".fastq" or ".txt" or ".idat")
        {
            id = Path.GetFileNameWithoutExtension(id);
        }

        return id;
    }

    /// <summary>Skerry's own files put an apostrophe before an id that a spreadsheet would run as a formula.</summary>
    private string Unguarded(string id) =>
        id is ['\'', '=' or '+' or '-' or '@', ..] && !samplesBySpelling[0]!.ContainsKey(id) ? id[1..] : id;

    private Dictionary<string, int> Index(Func<string, string> spell)
    {
        var index = new Dictionary<string, int>();
        foreach (var (sample, id) in sampleIds.Index())
        {
            var spelt = spell(id);
            index[spelt] = index.ContainsKey(spelt) ? Ambiguous : sample;
        }

        return index;
    }
}
