using System.Buffers;

namespace Skerry.Reading;

/// <summary>
/// Every way to read headings as a measure and a sample. A family is the headings with one prefix or one suffix: "LFQ intensity" over
/// A and B, and also the senseless "LFQ" over "intensity A" and "intensity B", which <see cref="MeasureFinder"/> weeds out.
/// </summary>
internal sealed class HeadingFamilies
{
    private const int MostWordsInMeasure = 7;

    public static readonly SearchValues<char> Separators = SearchValues.Create(" ._:-|");

    private readonly OrderedDictionary<(bool IsPrefix, string Affix, string Separator), Measure> families = [];
    private readonly Dictionary<string, List<Measure>> familiesOfSample = [];

    /// <param name="header">The grid's headings.</param>
    /// <param name="columns">The columns that may hold measures.</param>
    public HeadingFamilies(string[] header, List<int> columns)
    {
        var headings = WithOwners(header, columns);
        foreach (var column in columns)
        {
            AddSplits(headings[column], column);
        }
    }

    /// <summary>The families of two or more headings, but for that of the whole headings.</summary>
    public IEnumerable<Measure> All => families.Values.Where(family => !family.IsBare && family.Columns.Count > 1);

    /// <summary>The families that have every one of these samples.</summary>
    public List<Measure> Covering(List<string> samples) =>
        familiesOfSample[samples[0]].FindAll(family => samples.TrueForAll(family.Columns.ContainsKey));

    /// <summary>The places where a name may be cut in two: each run of separators inside it.</summary>
    public static List<(string Left, string Right)> Cuts(string name)
    {
        var cuts = new List<(string, string)>();
        for (var from = 1; from < name.Length; from++)
        {
            if (!Separators.Contains(name[from]) || Separators.Contains(name[from - 1]))
            {
                continue;
            }

            if (name.AsSpan(from).IndexOfAnyExcept(Separators) is var length and >= 0)
            {
                cuts.Add((name[..from], name[(from + length)..]));
            }
        }

        return cuts;
    }

    /// <summary>
    /// In "A, call, B, call" each call belongs to the sample before it, and is renamed "A call". In "A, A, B, B" the repeats are
    /// numbered. R and pandas turn a repeated "call" into "call.1", which counts as the same.
    /// </summary>
    private static string[] WithOwners(string[] header, List<int> columns)
    {
        string[] headings = [.. header];
        var repeats = columns.ToLookup(column => WithoutSerial(header[column]));
        var owners = new Dictionary<int, int>();
        var owner = -1;
        foreach (var column in columns)
        {
            var name = WithoutSerial(header[column]);
            owner = name.Length > 0 && !repeats[name].Skip(1).Any() ? column : owner;
            owners[column] = owner;
        }

        foreach (var repeat in repeats.Where(repeat => repeat.Skip(1).Any()))
        {
            var hasOwners = repeat.Select(column => owners[column]).Where(column => column >= 0).Distinct().Count() == repeat.Count();
            var isExact = repeat.All(column => header[column] == repeat.Key);
            foreach (var (index, column) in repeat.Index())
            {
                headings[column] = hasOwners ? $"{header[owners[column]]} {(repeat.Key.Length > 0 ? repeat.Key : "2")}"
                    : isExact && index > 0 && repeat.Key.Length > 0 ? Text.Invariant($"{repeat.Key} {index + 1}")
                    : header[column];
            }
        }

        return headings;
    }

    /// <summary>A sample may well be called "WT.1", so only a name that is known for a measure's loses its number.</summary>
    private static string WithoutSerial(string heading) =>
        heading.AsSpan().TrimEnd("0123456789") is [_, .., '.'] stem && stem.Length < heading.Length
        && stem.TrimEnd('.').ToString() is var name && MeasureWords.HasOnlyKnownWords(name)
            ? name
            : heading;

    private void AddSplits(string heading, int column)
    {
        if (heading.Length > 0)
        {
            Add(isPrefix: false, "", "", heading, column);
        }

        var cuts = Cuts(heading);
        foreach (var (left, right) in cuts.Take(MostWordsInMeasure))
        {
            Add(isPrefix: true, left, heading[left.Length..^right.Length], right, column);
        }

        foreach (var (left, right) in cuts.TakeLast(MostWordsInMeasure))
        {
            Add(isPrefix: false, right, heading[left.Length..^right.Length], left, column);
        }
    }

    private void Add(bool isPrefix, string affix, string separator, string sample, int column)
    {
        if (!families.TryGetValue((isPrefix, affix, separator), out var family))
        {
            family = families[(isPrefix, affix, separator)] = new Measure(affix, []);
        }

        if (!familiesOfSample.TryGetValue(sample, out var ofSample))
        {
            ofSample = familiesOfSample[sample] = [];
        }

        if (family.Columns.TryAdd(sample, column))
        {
            ofSample.Add(family);
        }
    }
}
