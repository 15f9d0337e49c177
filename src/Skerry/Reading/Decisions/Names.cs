namespace Skerry.Reading;

/// <summary>What a heading says about its column, and the matching and mending of names.</summary>
internal static class Names
{
    private static readonly HashSet<string> GeneHeadings = Set(
        "gene genes genename genesymbol symbol hgncsymbol mgisymbol probe probes probeset probename idref feature features featurename "
        + "transcript target protein proteins peptide metabolite metabolites compound orf yorf locus locustag ensembl ensemblgene "
        + "entrez entrezgene refseq uniprot mirna otu asv taxon taxa cpg peak tracking ilmn affy variable hugosymbol uniqid clid");

    private static readonly HashSet<string> SampleHeadings = Set(
        "sample samples samplename patient patients subject individual specimen participant donor cell cellline barcode array animal "
        + "mouse case obs observation geoaccession");

    private static readonly HashSet<string> NumericIdHeadings = Set(
        "sample patient subject participant name gene probe probeset idref entrez entrezgene");

    private static readonly HashSet<string> RowNumberHeadings = Set("x index row rowname rownames no nr number unnamed0 1");

    private static readonly HashSet<string> GeneDescriptions = Set(
        "chr chrom chromosome chromosomename seqnames start end stop startposition endposition position strand length genelength "
        + "effectivelength width gc gccontent band description biotype genetype genebiotype gweight gorder mz "
        + "rt retentiontime mw molweight");

    private static readonly HashSet<string> Summaries = Set(
        "mean average avg median sd stdev se sem variance cv total sum fc ratio stat zscore");

    private static readonly string[] Statistics =
    [
        " p value ", " pvalue ", " p val ", " pval ", " pvalues ", " padj ", " p adj ", " adj p ",
        " q value ", " qvalue ", " qval ", " fdr ", " base mean ", " basemean ", " ave expr ", " log cpm ",
        " fold change ", " foldchange ", " log fc ", " logfc ", " log2 fc ", " log2fc ", " log2foldchange ", " lfc ",
    ];

    /// <summary>"id", "Sample name", "probe_id". Not "ID1" or "Bid", which are genes.</summary>
    public static bool IsIdHeading(string heading) =>
        NameStyle.Words(heading) is var words
            && (EndsInId(words) || Joined(words) is "name" or "names" or "accession" or "rownames" or "rowname"
            || GeneHeadings.Contains(Stem(words)) || SampleHeadings.Contains(Stem(words)));

    /// <summary>A heading under which even plain numbers are ids. Under "protein" or "cell" they may be measurements.</summary>
    public static bool IsNumericIdHeading(string heading) =>
        NameStyle.Words(heading) is var words && (EndsInId(words) || NumericIdHeadings.Contains(Stem(words)));

    public static bool IsRowNumberHeading(string heading) => heading is "" or "#" || RowNumberHeadings.Contains(Key(heading));

    /// <summary>Whether the rows under a corner cell are genes or other features: "ID_REF", "Protein (Uniprot ID)".</summary>
    public static bool HeadsGenes(string heading) =>
        (Mentions(heading, GeneHeadings) || FactWords.IsMass(heading)) && !Mentions(heading, SampleHeadings);

    public static bool HeadsSamples(string heading) => Mentions(heading, SampleHeadings) && !Mentions(heading, GeneHeadings);

    /// <summary>A column of a gene-by-sample table that is not a sample although it may hold numbers, such as Start or Entrez ID.</summary>
    public static bool DescribesGenes(string heading) =>
        NameStyle.Words(heading) is var words
            && (GeneDescriptions.Contains(Joined(words)) || EndsInId(words) || GeneHeadings.Contains(Stem(words)));

    public static bool IsStatistic(string heading) => NameStyle.HasPhrase(heading, Statistics);

    /// <summary>A mean, a total or the like; less sure than <see cref="IsStatistic"/>.</summary>
    public static bool IsSummary(string heading) => Summaries.Contains(Key(heading));

    /// <summary>Where a name that the user gave stands: as it is spelt or, failing that, in any case.</summary>
    public static List<int> Find(IReadOnlyList<string> names, string wanted)
    {
        var exact = new List<int>();
        var loose = new List<int>();
        wanted = wanted.Trim();
        for (var i = 0; i < names.Count; i++)
        {
            if (names[i].Equals(wanted, StringComparison.OrdinalIgnoreCase))
            {
                (names[i] == wanted ? exact : loose).Add(i);
            }
        }

        return exact.Count > 0 ? exact : loose;
    }

    /// <summary>Gives each repeat of a name the first free suffix from _2 on.</summary>
    public static void MakeUnique(string[] names, string what, ReadLog log)
    {
        var taken = new HashSet<string>(names);
        if (taken.Count == names.Length)
        {
            return;
        }

        var lastSuffix = new Dictionary<string, int>();
        var repeated = new List<string>();
        for (var i = 0; i < names.Length; i++)
        {
            var name = names[i];
            if (!lastSuffix.TryAdd(name, 1))
            {
                repeated.AddRange(lastSuffix[name] == 1 ? [name] : []);
                do
                {
                    names[i] = Text.Invariant($"{name}_{++lastSuffix[name]}");
                }
                while (!taken.Add(names[i]));
            }
        }

        log.Warn($"Repeated {what} were made unique with _2, _3 and so on: {Text.List(repeated)}.");
    }

    /// <summary>A name without its case and punctuation: "adj.P.Val" as "adjpval".</summary>
    public static string Key(string name) => Joined(NameStyle.Words(name));

    public static HashSet<string> Set(string words) => [.. words.Split(' ')];

    private static string Joined(string words) => words.Replace(" ", "", StringComparison.Ordinal);

    private static bool EndsInId(string words) =>
        words.EndsWith(" id ", StringComparison.Ordinal) || words.EndsWith(" ids ", StringComparison.Ordinal) || words == " identifier ";

    /// <summary>The key without a closing "id".</summary>
    private static string Stem(string words) =>
        Joined(words) is var key && key is [_, .., 'i', 'd'] && !GeneHeadings.Contains(key) ? key[..^2] : key;

    private static bool Mentions(string heading, HashSet<string> vocabulary) =>
        NameStyle.Words(heading) is var words && (vocabulary.Contains(Stem(words)) || Array.Exists(words.Split(' '), vocabulary.Contains));
}
