namespace Skerry.Reading;

/// <summary>
/// Finds the block of headings in which each sample has several measures. "WT 1, WT 2, KO 1, KO 2" repeats in the same way, so a block
/// counts only if its measures can be told apart, by the words in their names or by the kinds of their values.
/// </summary>
internal sealed class MeasureFinder(Grid grid, List<int> columns)
{
    /// <summary>The sets of samples that are tried, the largest first.</summary>
    private const int MostCandidates = 100;

    private const int ColumnsProbed = 5;

    private readonly Profiles profiles = Profiles.OfColumns(grid);

    /// <summary>The measures, each over the same samples; null if there is no such block.</summary>
    public List<Measure>? Find()
    {
        // The thousands of headings of a table with samples in rows are not worth taking apart.
        if (columns.Count > 1000 && !ShowsMeasures())
        {
            return null;
        }

        var families = new HeadingFamilies(grid.Header, columns);
        var blocks = families.All
            .OrderByDescending(family => family.Columns.Count)
            .DistinctBy(family => (family.Columns.Count, family.Columns.GetAt(0).Key, family.Columns.GetAt(family.Columns.Count - 1).Key))
            .Take(MostCandidates)
            .Select(family => Block(families, [.. family.Columns.Keys.Where(sample => !IsOverall(sample))]))
            .OfType<List<Measure>>()
            .Where(block => columns.Count < 300 || 4 * block.Count * block[0].Columns.Count > columns.Count);
        return blocks.MaxBy(Merit);
    }

    /// <summary>
    /// A block with a signal, then the most samples, the most measures, and the least of a measure left in the samples' names.
    /// </summary>
    private static (bool, int, int, int) Merit(List<Measure> block)
    {
        var best = Measure.Best(block);
        var samples = block.Min(measure => measure.Columns.Count);
        return (best.Rank >= MeasureRank.Counts, samples, block.Count, -MeasureWords.Meaning(best.Columns.GetAt(0).Key).Length);
    }

    /// <summary>A column over all the samples, as FragPipe's "Combined Spectral Count".</summary>
    private static bool IsOverall(string sample) => sample.ToLowerInvariant() is "combined" or "total" or "mean" or "average";

    /// <summary>Samples "se" and "max", or "A" and "A Unique", mean that a part of the measure's name was left in the sample's.</summary>
    private static bool AreCutWrongly(List<string> samples)
    {
        var known = new HashSet<string>(samples);
        bool HoldsMeasure(string sample) => HeadingFamilies.Cuts(sample).Exists(cut =>
            (known.Contains(cut.Left) && MeasureWords.HasOnlyKnownWords(cut.Right))
            || (known.Contains(cut.Right) && MeasureWords.HasOnlyKnownWords(cut.Left)));
        return 2 * samples.Count(MeasureWords.HasOnlyKnownWords) >= samples.Count || samples.Exists(HoldsMeasure);
    }

    /// <summary>"1", "rep2", "b": what is left of "WT 1" if the condition is taken for a measure.</summary>
    private static bool AreReplicateMarks(IEnumerable<string> samples) => samples.All(sample =>
        sample.Length == 1 || sample.TrimEnd("0123456789".ToCharArray()).ToLowerInvariant() is "" or "r" or "rep" or "rep_" or "replicate");

    private static bool DifferByName(List<Measure> block, Measure best, bool areReplicates)
    {
        var others = block.FindAll(other => !ReferenceEquals(other, best));
        var meaning = MeasureWords.Meaning(best.Name);
        var meanings = others.ConvertAll(other => MeasureWords.Meaning(other.Name)).FindAll(other => other.Length > 0 && other != meaning);

        // Two letters, as in "WT" beside "WT RT", are as likely to be a treatment.
        return best.IsBare ? meanings.Exists(other => other.Length > 2 || other is "sd" or "se")
            : best.Rank >= MeasureRank.Counts ? meanings.Count > 0 || others.Exists(other => other.IsBare)
            : best.Rank <= MeasureRank.Statistic && meaning.Length > 0 && meanings.Count > 0 && !areReplicates;
    }

    private static bool DifferByKind(List<Measure> block, Measure best, bool areReplicates) =>
        best.Rank > MeasureRank.Bookkeeping && block.Exists(other => (best.Kind, other.Kind) switch
        {
            (_, CellKind.Words) => true,
            (CellKind.Real or CellKind.Whole, CellKind.Probabilities) => true,
            (CellKind.Real, CellKind.Whole) => !areReplicates,
            _ => false,
        });

    /// <summary>In "WT_fpkm_1, KO_fpkm_1, WT_count_1" the measure stands inside the sample's name.</summary>
    private static List<Measure> JoinConditions(List<Measure> block) =>
    [
        .. block.GroupBy(measure => MeasureWords.Meaning(measure.Name) is { Length: > 0 } meaning ? meaning : measure.Name)
            .Select(same => same.Count() == 1 ? same.First() : same.First() with
            {
                Name = same.Key,
                Columns = new(same.SelectMany(measure => measure.Columns.Select(
                    sample => KeyValuePair.Create($"{measure.Name}_{sample.Key}", sample.Value))).DistinctBy(sample => sample.Key)),
            }),
    ];

    private bool ShowsMeasures()
    {
        var middle = columns.GetRange(columns.Count / 2, 24);
        return middle.Count(column => MeasureWords.Meaning(grid.Header[column]).Length > 0 || grid.Header[column].Length == 0
            || grid.WordsInColumn[column] > grid.NumbersInColumn(column)) >= 8;
    }

    private List<Measure>? Block(HeadingFamilies families, List<string> samples)
    {
        if (samples.Count < 2 || families.Covering(samples) is not [_, _, ..] covering || AreCutWrongly(samples))
        {
            return null;
        }

        var block = covering.ConvertAll(family => family with
        {
            Columns = new(samples.Select(sample => KeyValuePair.Create(sample, family.Columns[sample]))),
            Kind = KindOf(samples.ConvertAll(sample => family.Columns[sample])),
        });
        var best = Measure.Best(block);
        var areReplicates = AreReplicateMarks(samples);
        if (!DifferByName(block, best, areReplicates) && !DifferByKind(block, best, areReplicates))
        {
            return null;
        }

        AddStragglers(block, covering);
        return areReplicates ? JoinConditions(block) : block;
    }

    /// <summary>A sample that lacks some of the measures is still a sample.</summary>
    private static void AddStragglers(List<Measure> block, List<Measure> families)
    {
        var taken = block.SelectMany(measure => measure.Columns.Values).ToHashSet();
        var names = block.Select(measure => measure.Name).ToHashSet();
        foreach (var (measure, family) in block.Zip(families).Where(pair => !pair.First.IsBare))
        {
            var stragglers = family.Columns.Where(member => !taken.Contains(member.Value)
                && !IsOverall(member.Key)
                && MeasureWords.Meaning(member.Key).Length == 0
                && !names.Contains($"{measure.Name} {member.Key}")
                && !HeadingFamilies.Cuts(member.Key).Exists(
                    cut => measure.Columns.ContainsKey(cut.Left) || measure.Columns.ContainsKey(cut.Right)));
            stragglers.ToList().ForEach(member => measure.Columns.Add(member.Key, member.Value));
        }
    }

    /// <summary>Columns of words or probabilities among others are no one measure, and count as empty.</summary>
    private CellKind KindOf(List<int> members)
    {
        var kinds = profiles.Some(members, ColumnsProbed).ConvertAll(profile => profile.Kind).FindAll(kind => kind != CellKind.Empty);
        var usual = kinds.Find(kind => kinds.Count(other => other == kind) > 0.7 * kinds.Count);
        var areAmounts = kinds.Count > 0 && kinds.TrueForAll(kind => kind is CellKind.Whole or CellKind.Real);
        return usual == CellKind.Empty && areAmounts ? CellKind.Real : usual;
    }
}
