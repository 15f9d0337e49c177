using System.Text;

namespace Skerry.Core;

/// <summary>Whether the names along one side of a table look like those of samples or of variables.</summary>
internal static class NameStyle
{
    private const int NamesLookedAt = 60;

    /// <summary>What accessions of genes, probes and other features start with, before their digits.</summary>
    private static readonly HashSet<string> FeaturePrefixes =
    [
        .. ("gene probe feature protein peptide metabolite transcript peak otu asv zotu ilmn cg rs nm nr xm xr np xp loc fbgn wbgene "
            + "image mir var variable marker chr xloc mstrg hmdb orf").Split(' '),
    ];

    private static readonly HashSet<string> SampleWords =
    [
        .. ("gsm srr err drr srx samn tcga gtex sample samp patient subject donor mouse animal cell array obs individual rep replicate "
            + "ctrl ctl control wt ko treated untreated treat treatment trt mock vehicle dmso tumor tumour normal healthy case mutant "
            + "cel bam sam fastq reads counts lib library lane").Split(' '),
    ];

    /// <summary>Whether a name has any of these runs of words, each spelt as <see cref="Words"/> spells it.</summary>
    public static bool HasPhrase(string name, string[] phrases)
    {
        var words = Words(name);
        return Array.Exists(phrases, phrase => words.Contains(phrase, StringComparison.Ordinal));
    }

    /// <summary>"adj.P.Val" and "baseMean" as " adj p val " and " base mean ".</summary>
    public static string Words(string name)
    {
        var words = new StringBuilder(" ");
        for (var i = 0; i < name.Length; i++)
        {
            var isLetter = char.IsLetterOrDigit(name[i]);
            if (words[^1] != ' ' && (!isLetter || (char.IsUpper(name[i]) && !char.IsUpper(name[i - 1]))))
            {
                words.Append(' ');
            }

            if (isLetter)
            {
                words.Append(char.ToLowerInvariant(name[i]));
            }
        }

        // A file's ending says nothing of m/z.
        return (words[^1] == ' ' ? words : words.Append(' ')).Replace(" mz ml ", " mzml ").Replace(" mz xml ", " mzxml ").ToString();
    }

    /// <summary>The pattern of a heading: "ctrl_12" and "KO_3" are both "a_9".</summary>
    public static string Shape(string heading)
    {
        var shape = new StringBuilder();
        foreach (var letter in heading)
        {
            var kind = char.IsLetter(letter) ? 'a' : char.IsDigit(letter) ? '9' : letter;
            if (shape.Length == 0 || shape[^1] != kind)
            {
                shape.Append(kind);
            }
        }

        return shape.ToString();
    }

    /// <summary>From -1, all like variables, to 1, all like samples.</summary>
    /// <param name="names">The names.</param>
    /// <param name="areRows">Rows with serial numbers are mostly samples, whereas columns with them are as often variables.</param>
    public static double SampleLikeness(IReadOnlyList<string> names, bool areRows)
    {
        var count = Math.Min(names.Count, NamesLookedAt);
        var known = 0.0;
        var symbols = 0;
        var numbered = 0;
        var stems = new HashSet<string>();
        for (var k = 0; k < count; k++)
        {
            var name = names[(int)((long)k * names.Count / count)];
            known += Recognise(name);
            symbols += IsSymbol(name) ? 1 : 0;
            var stem = name.AsSpan().TrimEnd("0123456789").ToString();
            numbered += stem.Length > 0 && stem.Length < name.Length ? 1 : 0;
            stems.Add(stem);
        }

        // Gene symbols hardly repeat a stem, where replicates and serial numbers do.
        return count == 0 ? 0
            : Math.Abs(known) >= 0.25 * count ? Math.Clamp(1.5 * known / count, -1, 1)
            : count >= 8 && symbols >= 0.6 * count && stems.Count >= 0.6 * count ? -0.6
            : count >= 4 && numbered == count && 2 * stems.Count <= count && (areRows || stems.Count > 1) ? 0.35
            : areRows && AreRowNumbers(names) ? 0.4
            : 0;
    }

    private static bool AreRowNumbers(IReadOnlyList<string> names) =>
        names is ["0" or "1", .., var last] && last == Text.Invariant($"{names.Count - (names[0] == "0" ? 1 : 0)}");

    private static double Recognise(string name)
    {
        var lower = name.ToLowerInvariant();
        var firstDigit = lower.AsSpan().IndexOfAnyInRange('0', '9');
        var prefix = firstDigit < 0 ? "" : lower[..firstDigit].TrimEnd('_', '-', '.', ' ', ':');
        var isSerial = firstDigit > 0 && !lower.AsSpan(firstDigit).ContainsAnyExceptInRange('0', '9');
        if (FeaturePrefixes.Contains(prefix) || IsAccession(lower, prefix))
        {
            return -1;
        }

        var isBarcode = lower.Length >= 12 && !lower.AsSpan(0, 12).ContainsAnyExcept("acgt");

        // "Tumor 3" and "Normal" are samples, "Tumor size" is not.
        var words = Words(name).Split(" 0123456789".ToCharArray(), StringSplitOptions.RemoveEmptyEntries);
        var isSample = Array.Exists(words, SampleWords.Contains)
            && (firstDigit >= 0 || Array.TrueForAll(words, word => word.Length == 1 || SampleWords.Contains(word)));
        return isBarcode || isSample ? 1
            : !isSerial ? 0
            : prefix switch
            {
                "s" => 1,
                "g" => -0.6,

                // What programs call any unnamed column, be it a variable or a sample.
                "v" or "x" or "f" or "pc" => -0.25,
                _ => 0,
            };
    }

    /// <summary>Affymetrix, Ensembl, Agilent, yeast, Arabidopsis, miRBase, XCMS (M300T42) and UniProt.</summary>
    private static bool IsAccession(string name, string prefix) =>
        name is [.., '_', 'a' or 's', 't']
        || (prefix is ['e', 'n', 's', _, ..] && name.Length >= 15)
        || name is ['a', '_', _, _, '_', 'p', ..]
        || name is ['y', >= 'a' and <= 'p', 'l' or 'r', >= '0' and <= '9', _, _, 'w' or 'c', ..]
        || name is ['a', 't', _, 'g', >= '0' and <= '9', _, _, _, _, ..]
        || name.Contains("mir-", StringComparison.Ordinal)
        || (prefix == "m" && Shape(name) is "a9a9" or "a9.9a9" or "a9.9a9.9" && name.Contains('t') && name.Length > 5)
        || name is ['o' or 'p' or 'q', >= '0' and <= '9', >= 'a' and <= 'z', _, _, >= '0' and <= '9'];

    /// <summary>TP53 or Actb2: short, and either all capitals or capitalised and with a digit.</summary>
    private static bool IsSymbol(string name) =>
        name.Length is >= 3 and <= 12 && char.IsAsciiLetterUpper(name[0])
            && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-')
        && (!name.Any(char.IsAsciiLetterLower) || name.Any(char.IsAsciiDigit));
}
