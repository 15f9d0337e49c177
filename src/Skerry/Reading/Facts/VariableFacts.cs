namespace Skerry.Reading;

/// <summary>
/// Finds, among columns that should all be samples, those that describe the variables: a length, a mass, a p-value. It takes two signs:
/// a heading that breaks the samples' pattern, and values of another kind or that do not rise and fall with the samples'.
/// </summary>
internal sealed class VariableFacts
{
    /// <summary>Programs put such columns before and after the samples, so in a wide table only its ends are looked at.</summary>
    private const int MostAtOneEnd = 40;

    /// <summary>Below this correlation between samples, as in centred data, a column's own says nothing.</summary>
    private const double LeastAgreement = 0.5;

    private readonly Profiles profiles;
    private readonly IReadOnlyList<string> headings;
    private readonly List<int> columns;

    /// <summary>Some columns that are surely samples.</summary>
    private readonly List<int> core;

    private readonly HashSet<string> coreShapes;
    private readonly bool hasPattern;

    public VariableFacts(Profiles profiles, IReadOnlyList<string> headings, List<int> columns)
    {
        this.profiles = profiles;
        this.headings = headings;
        this.columns = columns;
        core = FindCore();
        var shapes = core.CountBy(column => NameStyle.Shape(headings[column])).ToList();
        coreShapes = [.. shapes.Where(shape => shape.Value > 1).Select(shape => shape.Key)];
        hasPattern = core.Count(column => FactWords.HasDigit(headings[column])) >= 0.75 * core.Count
            || shapes.Exists(shape => shape.Key != "a" && shape.Value >= 0.75 * core.Count);
        Agreement = Profile.Median(Profiles.Spaced(core, 5).Select(CorrelationWithCore));
    }

    /// <summary>Whether there are several columns that rise and fall together over a wide range, as the samples of an assay do.</summary>
    public bool ShowsAssay => core.Count >= 4 && Agreement >= LeastAgreement && Typical(profile => profile.Spread) >= 0.7;

    private double Agreement { get; }

    public Facts Find()
    {
        var facts = new Facts([], []);
        if (core.Count < 2 || profiles.Length < Profile.FewestValues)
        {
            return facts;
        }

        var first = columns.FindIndex(IsPlainlySample);
        var last = columns.FindLastIndex(IsPlainlySample);
        foreach (var (place, column) in columns.Index())
        {
            var isOutside = place < first || place > last;
            if (place >= MostAtOneEnd && place < columns.Count - MostAtOneEnd)
            {
                continue;
            }

            var isNamed = IsNamedAsFact(column);
            var isOdd = BreaksPattern(column);
            if (!isNamed && !isOutside)
            {
                continue;
            }

            // A heading that both names a fact and breaks the pattern is one sign, unless the fact is a summary.
            var isSummary = isNamed && FactWords.SumsUpSamples(headings[column]) && ((isOdd && isOutside) || SumsUp(column));
            var isEmpty = profiles[column].Count == 0;
            var signs = (isNamed || isOdd ? 1 : 0) + (isSummary || isEmpty || IsOfAnotherKind(profiles[column]) ? 1 : 0)
                + (Strays(column) ? 1 : 0);

            // With no pattern to break, odd values alone must do. Under a pattern, what fits it is a sample, however bad.
            var mayBeFact = isNamed || isOdd || (!hasPattern && !FactWords.NamesSample(headings[column]) && !IsFailed(profiles[column]));
            if (mayBeFact && signs > 1)
            {
                facts.Sure.Add(column);
            }
            else if (mayBeFact && signs == 1 && !(isNamed && FactWords.HasDigit(headings[column])))
            {
                facts.Doubtful.Add(column);
            }
        }

        return facts;
    }

    /// <summary>A sample that gave next to nothing.</summary>
    private static bool IsFailed(Profile profile) => 2 * (profile.Count - profile.Zeros) < profile.Cells.Length;

    private static bool AreAlike(Profile one, Profile other) =>
        Math.Abs(one.Level - other.Level) + Math.Abs(one.Spread - other.Spread) + (one.Kind == other.Kind ? 0 : 0.5) < 1;

    /// <summary>The largest group of columns with values alike, of those whose headings do not speak against them.</summary>
    private List<int> FindCore()
    {
        var probed = Profiles.Spaced(columns, columns.Count > 2 * MostAtOneEnd ? 16 : 2 * MostAtOneEnd);
        var plain = probed.FindAll(column => !FactWords.MayDescribeVariables(headings[column]));
        var numbered = probed.Where(column => FactWords.HasDigit(headings[column]))
            .GroupBy(column => NameStyle.Shape(headings[column])).MaxBy(shape => shape.Count())?.ToList() ?? [];
        var candidates = Profiles.Spaced(numbered.Count > plain.Count ? numbered : plain, 24);
        return candidates.Select(one => candidates.FindAll(other => AreAlike(profiles[one], profiles[other])))
            .MaxBy(group => group.Count) ?? [];
    }

    private double Typical(Func<Profile, double> feature) => Profile.Median(core.Select(column => feature(profiles[column])));

    private bool FitsNumberedPattern(int column) =>
        FactWords.HasDigit(headings[column]) && coreShapes.Contains(NameStyle.Shape(headings[column]));

    private bool IsPlainlySample(int column) => FitsNumberedPattern(column)
        || (!IsNamedAsFact(column) && !BreaksPattern(column) && !IsOfAnotherKind(profiles[column]) && !Strays(column));

    /// <summary>A word such as RT counts for nothing if the samples' names have it too.</summary>
    private bool IsNamedAsFact(int column) => !FitsNumberedPattern(column) && FactWords.MayDescribeVariables(headings[column])
        && !(FactWords.NamesSample(headings[column]) && !Names.IsStatistic(headings[column]) && !IsOfAnotherKind(profiles[column])
            && MeasureWords.Rank(headings[column]) > MeasureRank.Statistic);

    private bool BreaksPattern(int column)
    {
        var heading = headings[column];
        if (!hasPattern || coreShapes.Contains(NameStyle.Shape(heading)))
        {
            return false;
        }

        // XCMS has a column for each class, "WT" beside wt15 and wt16, that counts the samples with a peak.
        var isTally = profiles[column].HoldsCodes && !IsFailed(profiles[column]) && !FactWords.HasDigit(heading);
        return FactWords.MayDescribeVariables(heading) || isTally || (!FactWords.NamesSample(heading) && !FactWords.HasDigit(heading));
    }

    private bool IsOfAnotherKind(Profile profile)
    {
        bool CoreIsMostly(Func<Profile, bool> holds) => core.Count(column => holds(profiles[column])) > 0.75 * core.Count;

        // Among small positive values, one sample's may all be under 1.
        bool DiffersInKind(Profile sample) => sample.Kind != profile.Kind
            && !(profile.Kind == CellKind.Probabilities && sample is { Kind: CellKind.Real, Least: >= 0, Most: <= 3 });
        return profile.Count >= Profile.FewestValues && profile.Kind != CellKind.Empty
            && (CoreIsMostly(DiffersInKind)
                || (profile.IsSorted && CoreIsMostly(sample => !sample.IsSorted) && !(CorrelationWithCore(profile) > LeastAgreement))
                || (profile.HoldsCodes && CoreIsMostly(sample => sample.Distinct > 3 * profile.Distinct))
                || (profile.Least < 0 && CoreIsMostly(sample => sample.Least >= 0))
                || (profile.Least >= 0 && CoreIsMostly(sample => sample.Least < -0.3 * sample.Most))
                || Math.Abs(profile.Level - Typical(sample => sample.Level)) > 1.5);
    }

    private bool SumsUp(int column)
    {
        var samples = columns.Count > 2 * MostAtOneEnd ? [] : columns.FindAll(IsPlainlySample).ConvertAll(sample => profiles[sample]);
        return samples.Count > 1
            && (Profile.IsSumOf(profiles[column], samples) || Profile.IsSumOf(profiles[column], samples, 1.0 / samples.Count));
    }

    private bool Strays(int column) => Agreement >= LeastAgreement && CorrelationWithCore(column) < 0.6 * Agreement;

    private double CorrelationWithCore(int column) => CorrelationWithCore(profiles[column]);

    /// <summary>Spearman's, with whichever of a few samples it is highest: a table may hold very different tissues.</summary>
    private double CorrelationWithCore(Profile profile) => profiles.Some(core, 6)
        .Where(sample => sample != profile)
        .Select(sample => Profile.Correlation(sample.Ranks, profile.Ranks))
        .DefaultIfEmpty(double.NaN)
        .Max();
}
