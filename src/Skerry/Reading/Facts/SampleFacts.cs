namespace Skerry.Reading;

/// <summary>
/// Finds, among lines that should all be variables of one assay, those that describe the samples: a dose, a batch, the order of
/// injection. It takes two signs of three: a heading that breaks the variables' pattern, a heading with a word for such facts, and
/// values of another kind. A table of a few different measurements is no assay, and all its columns are variables.
/// </summary>
internal sealed class SampleFacts
{
    private const int FewestWithPattern = 8;
    private const int FewestWithoutPattern = 30;
    private const int MostAtOneEnd = 40;

    private readonly Profiles profiles;
    private readonly IReadOnlyList<string> headings;
    private readonly List<int> lines;

    /// <summary>Some lines from the middle, where the assay is.</summary>
    private readonly List<int> core;

    private readonly bool hasPattern;

    public SampleFacts(Profiles profiles, IReadOnlyList<string> headings, List<int> lines)
    {
        this.profiles = profiles;
        this.headings = headings;
        this.lines = lines;
        var numbered = lines.Count <= 4 * MostAtOneEnd ? lines.FindAll(line => FactWords.HasDigit(headings[line])) : [];
        var commonest = numbered.GroupBy(line => NameStyle.Shape(headings[line])).MaxBy(shape => shape.Count())?.ToList() ?? [];
        var isSmallPattern = commonest.Count >= FewestWithPattern && commonest.Count >= 0.6 * lines.Count;
        var margin = Math.Min(lines.Count / 5, MostAtOneEnd);
        core = Profiles.Spaced(isSmallPattern ? commonest : lines[margin..^margin], 24);
        hasPattern = isSmallPattern || (lines.Count >= FewestWithoutPattern && core.TrueForAll(line => FactWords.HasDigit(headings[line]))
            && core.DistinctBy(line => NameStyle.Shape(headings[line])).Count() <= 2);
    }

    public Facts Find()
    {
        var facts = new Facts([], []);
        if (hasPattern || lines.Count >= FewestWithoutPattern)
        {
            var reach = Math.Min(lines.Count / 2, MostAtOneEnd);
            WalkInwards(lines.Take(reach), facts);
            WalkInwards(lines.TakeLast(reach).Reverse(), facts);
            facts.Sure.Sort();
        }
        else
        {
            facts.Doubtful.AddRange(lines.FindAll(line => FactWords.NamesClasses(headings[line]) && profiles[line].Kind == CellKind.Whole));
        }

        return facts;
    }

    /// <summary>The facts stand together at an end, so a line with one sign is a fact too if a sure one lies beyond it.</summary>
    private void WalkInwards(IEnumerable<int> fromEnd, Facts facts)
    {
        var pending = new List<int>();
        var plainInARow = 0;
        foreach (var line in fromEnd.TakeWhile(_ => plainInARow < 3))
        {
            var heading = headings[line];
            var isNumbered = FactWords.HasDigit(heading)
                && core.Exists(other => NameStyle.Shape(headings[other]) == NameStyle.Shape(heading));
            if (hasPattern && isNumbered)
            {
                break;
            }

            var isOdd = hasPattern && !FactWords.HasDigit(heading);
            var isNamed = FactWords.MayDescribeSamples(heading) && !core.Exists(other => FactWords.MayDescribeSamples(headings[other]));
            var signs = (isOdd ? 1 : 0) + (isNamed ? 1 : 0) + (IsOfAnotherKind(profiles[line], isOdd || isNamed) ? 1 : 0)
                + (!hasPattern && AreOnlyCodes(profiles[line]) ? 1 : 0);
            plainInARow = signs == 0 ? plainInARow + 1 : 0;
            if (signs > 0)
            {
                pending.Add(line);
            }

            if (signs > 1)
            {
                facts.Sure.AddRange(pending);
                pending.Clear();
            }
        }

        facts.Doubtful.AddRange(pending);
    }

    /// <summary>Names such as the metabolites' have no pattern to break. Among them, being whole and being few are a sign each.</summary>
    private bool AreOnlyCodes(Profile profile) =>
        profile is { Kind: CellKind.Whole, HoldsCodes: true } && profile.Zeros < 0.8 * profile.Count
        && core.TrueForAll(line => profiles[line] is { Kind: CellKind.Real or CellKind.Probabilities, HoldsCodes: false });

    /// <summary>Rare genes are few and low too, so the weaker signs count only under a suspect heading.</summary>
    private bool IsOfAnotherKind(Profile profile, bool isSuspect)
    {
        if (profile.Count < (isSuspect ? 4 : Profile.FewestValues) || profile.Distinct < (isSuspect ? 1 : 2))
        {
            return false;
        }

        var assay = core.ConvertAll(line => profiles[line]).FindAll(variable => variable.Kind != CellKind.Empty);
        var isRunningNumber = profile.Kind == CellKind.Whole && profile.Count >= Profile.FewestValues
            && profile.Distinct == profile.Count && profile.Least <= profiles.Length && profile.Most <= 1.5 * profiles.Length;
        var isOnlyWhole = profile.Kind == CellKind.Whole && assay.TrueForAll(variable => variable.Kind != CellKind.Whole);
        var isOnlyCoded = profile.HoldsCodes && assay.TrueForAll(variable => !variable.HoldsCodes);
        var isOffScale = assay.TrueForAll(variable => variable.Level > profile.Level + 0.5)
            || assay.TrueForAll(variable => variable.Level < profile.Level - 0.5);
        return assay.Count > 0 && (isRunningNumber || (isOnlyWhole && isOnlyCoded)
            || (isSuspect && (isOnlyWhole || isOnlyCoded || isOffScale || (profile.HoldsCodes && profile.Zeros == 0))));
    }
}
