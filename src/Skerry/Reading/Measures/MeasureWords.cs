namespace Skerry.Reading;

/// <summary>How well a measure stands for the amount of something. A higher rank is preferred.</summary>
internal enum MeasureRank
{
    /// <summary>A p-value, an error, a call, a count of beads or peptides, a position.</summary>
    Bookkeeping,

    /// <summary>A mean over a group, or a fold change.</summary>
    Statistic,

    Unknown,
    Counts,

    /// <summary>A peak's height, iBAQ, a plain "value": a signal that programs write beside a better one.</summary>
    LesserSignal,

    Signal,
    Normalised,

    /// <summary>LFQ, TPM and beta values, which their programs mean to be compared between samples.</summary>
    Final,
}

/// <summary>The words of which programs make the names of their measures, such as "LFQ intensity" or "Detection Pval".</summary>
internal static class MeasureWords
{
    private static readonly HashSet<string> Bookkeeping = Names.Set(
        "p pval pvalue pvalues q qval qvalue padj fdr detection call calls status flag flags state stderr stdev stddev sd se sem std "
        + "error err cv rsd variance var variability dispersion uncertainty conf lo hi ci bead beads nbeads narrays pairs peptide peptides "
        + "psm psms precursors coverage score pep prob probability mz rt retention charge length width found rating quality snr "
        + "background bg min max chromosome coordinate symbol id occupancy range start end identified identification");

    private static readonly HashSet<string> Statistics = Names.Set("fold foldchange fc logfc log2fc lfc group grouped");
    private static readonly HashSet<string> Averages = Names.Set("mean average avg median ratio");
    private static readonly HashSet<string> Counts = Names.Set("count counts readcount readcounts reads frags fragments umi umis");

    private static readonly HashSet<string> LesserSignals = Names.Set(
        "height ibaq baq top3 value values expression expr exprs amount ct cq");

    private static readonly HashSet<string> Signals = Names.Set(
        "signal intensity intensities abundance abundances area quantity quant conc concentration");

    private static readonly HashSet<string> Normalised = Names.Set(
        "norm normalized normalised normalization corrected fpkm rpkm cpm rpm million npx vst rlog rma");

    private static readonly HashSet<string> Final = Names.Set("lfq maxlfq tpm beta");

    /// <summary>They tell one measure from another, but say nothing of what is measured.</summary>
    private static readonly HashSet<string> Qualifiers = Names.Set(
        "raw scaled unique total razor spectral log log2 methylated unmethylated red grn green heavy light");

    public static MeasureRank Rank(string name)
    {
        var words = Split(name);
        bool Has(HashSet<string> vocabulary) => Array.Exists(words, vocabulary.Contains);
        var isSignal = Has(Signals) || Has(LesserSignals);

        // An "intensity count" is the number of spectra behind an intensity.
        if (Has(Bookkeeping) || (Has(Counts) && (Has(Signals) || words.Contains("ratio"))))
        {
            return MeasureRank.Bookkeeping;
        }

        return Has(Statistics) ? MeasureRank.Statistic
            : Has(Final) ? MeasureRank.Final
            : Has(Normalised) ? MeasureRank.Normalised
            : words.Contains("ratio") ? MeasureRank.Statistic
            : Has(Signals) ? MeasureRank.Signal
            : Has(Counts) ? MeasureRank.Counts
            : isSignal ? MeasureRank.LesserSignal
            : Has(Averages) ? MeasureRank.Statistic
            : MeasureRank.Unknown;
    }

    /// <summary>The known words of a name. "WT counts" and "KO counts" have the same, and so name one measure.</summary>
    public static string Meaning(string name) => string.Join(' ', Array.FindAll(Split(name), IsKnown));

    public static bool HasOnlyKnownWords(string name) => Split(name) is [_, ..] words && Array.TrueForAll(words, IsKnown);

    /// <summary>Whether a name is used only of assays: a cell has an area and an intensity too, but no FPKM.</summary>
    public static bool NamesAssay(string name) =>
        Rank(name) >= MeasureRank.Normalised || Split(name).Any(word => word is "signal" or "peak");

    public static int WordCount(string name) => Split(name).Length;

    public static bool MentionsAmount(string name) => Array.Exists(Split(name), IsAmount);

    private static bool IsAmount(string word) => Statistics.Contains(word) || Averages.Contains(word) || Counts.Contains(word)
        || LesserSignals.Contains(word) || Signals.Contains(word) || Normalised.Contains(word) || Final.Contains(word);

    private static bool IsKnown(string word) => IsAmount(word) || Bookkeeping.Contains(word) || Qualifiers.Contains(word);

    private static string[] Split(string name) => NameStyle.Words(name)
        .Replace(" max lfq ", " maxlfq ", StringComparison.Ordinal)
        .Replace(" i baq ", " ibaq ", StringComparison.Ordinal)
        .Replace(" m z ", " mz ", StringComparison.Ordinal)
        .Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
