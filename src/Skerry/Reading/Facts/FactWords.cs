namespace Skerry.Reading;

/// <summary>What a heading says about whether its numbers are of the assay. It is one sign, and never decides alone.</summary>
internal static class FactWords
{
    private static readonly HashSet<string> OfVariables = Names.Set(
        "len length size width gc mass masses mw weight kda da mz rt ret retention time charge pi aas score coverage count number num no "
        + "nr n index rank id position pos start end peptides psms sequences proteotypic npeaks peaks identifications isotope adduct ppm "
        + "error fill similarity cv rsd fold fc ratio diff difference stat statistic tstat anova test p q pval qval fdr vip probability "
        + "cluster module");

    private static readonly HashSet<string> Summaries = Names.Set(
        "mean average avg ave median total sum min max minimum maximum sd stdev stddev deviation se sem stderr var variance iqr grouped");

    /// <summary>Neither word of these is a summary alone: "std" may be a standard sample, and "dev" a stage of development.</summary>
    private static readonly string[] SummaryPhrases = [" std dev ", " st dev ", " std err ", " std error ", " standard error "];

    private static readonly HashSet<string> OfSamples = Names.Set(
        "label labels class classes group groups grp condition treatment dose dosage batch plate run order injection inj sequence index "
        + "replicate rep block time timepoint day days week weeks hour hours month year visit age sex gender bmi weight height subject "
        + "patient donor status outcome response diagnosis disease stage grade phenotype genotype type category cohort site center centre "
        + "cluster factor target survival event dilution depth libsize rin purity qc sample case "
        + "diet strain tissue species smoking smoker drug arm cage litter lane well temperature temp passage fraction");

    private static readonly HashSet<string> SpecialSamples = Names.Set(
        "blank blanks qc pool pooled ntc water buffer solvent input igg neg negative positive ref reference standard std mix empty");

    /// <summary>"len", "Anova (p)", "mzmed", "# Peptides".</summary>
    public static bool MayDescribeVariables(string heading) =>
        Names.DescribesGenes(heading) || Names.IsStatistic(heading) || IsMassOrTime(heading) || Mentions(heading, OfVariables)
        || SumsUpSamples(heading);

    /// <summary>"Maximum Abundance", "mean_WT": what rises and falls with the samples, so that only its heading gives it away.</summary>
    public static bool SumsUpSamples(string heading) => Mentions(heading, Summaries) || NameStyle.HasPhrase(heading, SummaryPhrases);

    /// <summary>"Dose", "Injection order", "Class".</summary>
    public static bool MayDescribeSamples(string heading) => Mentions(heading, OfSamples);

    /// <summary>The headings under which a number is hardly ever a measurement.</summary>
    public static bool NamesClasses(string heading) => heading.ToLowerInvariant() is "label" or "class" or "group" or "batch" or "order";

    /// <summary>Whether a heading names a sample, however unlike the others: "Blank", "Pool", "control".</summary>
    public static bool NamesSample(string heading) => Mentions(heading, SpecialSamples) || NameStyle.SampleLikeness([heading], false) > 0.5;

    public static bool IsMass(string heading) =>
        NameStyle.Words(heading) is var words && (words.Contains(" m z ", StringComparison.Ordinal)
            || words.Contains(" mz ", StringComparison.Ordinal) || Names.Key(heading) is "mzmed" or "wavelength" or "wavenumber");

    public static bool IsMassOrTime(string heading) =>
        IsMass(heading) || Names.Key(heading) is "mzmin" or "mzmax" or "rt" or "rtmed" or "rtmin" or "rtmax"
        || NameStyle.Words(heading).Contains(" retention ", StringComparison.Ordinal);

    public static bool HasDigit(string heading) => heading.AsSpan().ContainsAnyInRange('0', '9');

    private static bool Mentions(string heading, HashSet<string> vocabulary) =>
        Array.Exists(NameStyle.Words(heading).Split(' '), vocabulary.Contains);
}

/// <summary>The lines of numbers that stand beside an assay, by their positions.</summary>
/// <param name="Sure">Those with two signs of it.</param>
/// <param name="Doubtful">Those with one sign, which stay in the assay with a warning.</param>
internal sealed record Facts(List<int> Sure, List<int> Doubtful);
