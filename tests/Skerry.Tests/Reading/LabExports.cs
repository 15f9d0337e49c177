namespace Skerry.Tests.Reading;

/// <summary>The columns that programs write, in the notation of <see cref="LabTable"/>.</summary>
internal static class LabExports
{
    public const string MaxQuant = "Protein IDs:id, Majority protein IDs:id, Peptide counts (all):small, Protein names:text, "
        + "Gene names:symbol, Number of proteins:few, Peptides:small, Unique peptides:small, Peptides {}:small, "
        + "Razor + unique peptides {}:small, Unique peptides {}:small, Sequence coverage [%]:real, Mol. weight [kDa]:real, Q-value:p, "
        + "Score:real, Identification type {}:word, Sequence coverage {} [%]:real, Intensity:signal, Intensity {}:signal, "
        + "iBAQ peptides:small, iBAQ:less, iBAQ {}:less, LFQ intensity {}:*, MS/MS count {}:small, MS/MS count:small, "
        + "Only identified by site:empty, id:number";

    public const string Cuffdiff = "tracking_id:id, class_code:=-, gene_id:id, gene_short_name:symbol, locus:text, length:=-, coverage:=-, "
        + "{}_FPKM:* && {}_conf_lo:less && {}_conf_hi:signal && {}_status:word";

    public static TheoryData<string, string> WithSeveralMeasures => new()
    {
        { MaxQuant, "LFQ intensity" },
        { "Protein IDs:id, Peptides {}:small, Intensity:signal, Intensity {}:*, iBAQ {}:less, id:number", "Intensity" },
        {
            "Protein IDs:id, Ratio H/L:real, Ratio H/L normalized:real, Ratio H/L {}:real && Ratio H/L normalized {}:* && "
                + "Ratio H/L variability [%] {}:real && Ratio H/L count {}:small, Intensity:signal, Intensity L:signal, "
                + "Intensity H:signal, "
                + "Intensity {}:signal && Intensity L {}:signal && Intensity H {}:signal",
            "Ratio H/L normalized"
        },
        {
            "Proteins:id, Localization prob:p, Localization prob {}:p && Score diff {}:real && PEP {}:p, Intensity:signal, "
                + "Intensity___1:signal, Intensity {}:* && Intensity {}___1:signal && Intensity {}___2:less",
            "Intensity"
        },
        {
            "Protein:id, Protein ID:id, Gene:symbol, Protein Length:whole, Protein Probability:p, Combined Total Peptides:small, "
                + "Combined Spectral Count:small, Combined Unique Spectral Count:small, {} Spectral Count:small, "
                + "{} Unique Spectral Count:small, {} Total Spectral Count:small, {} Intensity:signal, {} Unique Intensity:signal, "
                + "{} MaxLFQ Unique Intensity:signal, {} MaxLFQ Intensity:*, Indistinguishable Proteins:empty",
            "MaxLFQ Intensity"
        },
        {
            "Checked:=FALSE, Protein FDR Confidence: Combined:word, Accession:id, Description:text, Exp. q-value: Combined:p, "
                + "Coverage [%]:small, # Peptides:small, MW [kDa]:real, calc. pI:real, Abundance Ratio: (drug) / (ctrl):real, "
                + "Abundances (Grouped): ctrl:signal, Abundances (Grouped): drug:signal, Abundances (Grouped) CV [%]: ctrl:real, "
                + "Abundances (Grouped) CV [%]: drug:real, Abundances (Scaled): {}:real, Abundances (Normalized): {}:*, "
                + "Abundance: {}:signal, Abundances Count: {}:small, Found in Sample: [S1] {}:word",
            "Abundances (Normalized)"
        },
        { "PG.ProteinGroups:id, PG.Genes:symbol, {}.PG.NrOfPrecursorsIdentified:small, {}.PG.Quantity:*", "PG.Quantity" },
        {
            "row ID:number, row m/z:sorted, row retention time:real, "
                + "{} Peak status:word && {} Peak m/z:sorted && {} Peak RT:real && {} Peak height:less && {} Peak area:*, :empty",
            "Peak area"
        },
        {
            "PROBE_ID:id, SYMBOL:symbol, {}.AVG_Signal:* && {}.Detection Pval:p && {}.BEAD_STDERR:less && {}.Avg_NBEADS:small, "
                + "CHROMOSOME:few, DEFINITION:text",
            "AVG_Signal"
        },
        {
            "TargetID:symbol, ProbeID:whole, MIN_Signal-{}:signal && AVG_Signal-{}:* && MAX_Signal-{}:signal && NARRAYS-{}:=1 && "
                + "BEAD_STDEV-{}:less && Detection-{}:p",
            "AVG_Signal"
        },
        {
            "TargetID:id, ProbeID_A:whole, {}.AVG_Beta:*beta && {}.Intensity:signal && {}.Signal_A:signal && {}.Signal_B:signal && "
                + "{}.Detection Pval:p",
            "AVG_Beta"
        },
        { "ID_REF:id, {}:* && Detection Pval:p", "unnamed" },
        { "ID_REF:id, {}:* && {}_Detection_Pval:p", "unnamed" },
        { "probe:id, {}:* && {}.1:call && {}.2:p", "unnamed" },
        { "probe:id, {}:* && {}:p", "unnamed" },
        { "Gene Description:text, Gene Accession Number:id, {}:* && call:call", "unnamed" },
        { ":id, {}_Stat Pairs:small && {}_Signal:* && {}_Detection:call && {}_Detection p-value:p, Descriptions:text", "Signal" },
        { Cuffdiff, "FPKM" },
        { "gene_id:id, {}_count:whole, {}_fpkm:*, gene_length:whole, gene_chr:few", "fpkm" },
        { "gene_id:id, {}:signal, {}_norm:*", "norm" },
        { "probe:id, {}.Wert:* && {}.Sicherheit:p && {}.Perlen:small", "Wert" },
    };

    public static TheoryData<string> WithOneMeasure =>
    [
        "gene:id, len:whole, gc:p, Anova (p):p, {}:*",
        "gene:id, {}:*, baseMean:signal, log2FoldChange:signed, lfcSE:p, stat:signed, pvalue:p, padj:p",
        "gene:id, {}:*, mean_ctrl:signal, mean_drug:signal, sd_ctrl:less, sd_drug:less",
        "gene:id, logFC_early:signed, PValue_early:p, logFC_late:signed, PValue_late:p, {}:*",
        "gene:id, {}:*, Maximum Abundance:signal, notes:empty",
        "gene:id, Avg Count:signal, StdDev of counts:less, {}.RCC:*",
        "gene:id, {}:*, Mean:signal, Std. Error:less",
        "gene:id, Laenge:whole, Anteil:p, {}:*",
        "gene:id, Liver:*, Brain:*, Heart:*, Kidney:*, foo:p",
        "row m/z:sorted, row retention time:real, {}:*",
        "row ID:number, row m/z:real, row retention time:real, {}.mzML Peak area:*, :empty",
        "x:sorted, {}:*",
        ":number, name:peak, fold:real, tstat:signed, pvalue:p, mzmed:real, mzmin:real, mzmax:real, rtmed:whole, rtmin:whole, rtmax:whole, "
            + "npeaks:small, KO:few, WT:few, ko15:*, ko16:*, ko18:*, wt15:*, wt16:*, wt18:*, isotopes:empty, adduct:empty, pcgroup:small",
        "Protein.Group:id, Genes:symbol, First.Protein.Description:text, N.Sequences:small, N.Proteotypic.Sequences:small, "
            + "D:\\runs\\{}.raw:*",
        "Protein.Group:word, Genes:word, Proteotypic:few, Precursor.Charge:few, Precursor.Id:id, /runs/{}.mzML:*",
        "Accession:id, # Peptides:small, # PSMs:small, MW [kDa]:real, calc. pI:real, Abundance Ratio: (drug) / (ctrl):real, "
            + "Abundances (Grouped): ctrl:signal, Abundances (Grouped): drug:signal, Abundances (Grouped) CV [%]: ctrl:real, "
            + "Abundances (Grouped) CV [%]: drug:real, Abundance: F1: Sample; {}:*",
    ];

    /// <summary>Headings that repeat as measures do, or samples that are unlike the rest, all of which must stay.</summary>
    public static TheoryData<string> WithOnlySamples =>
    [
        "gene:id, {}:*",
        "gene:id, alpha_1:*, alpha_2:*, alpha_3:*, beta_1:*, beta_2:*, beta_3:*",
        "gene:id, raw_1:*, raw_2:*, bmdm_1:*, bmdm_2:*",
        "gene:id, norm_1:*, norm_2:*, tumor_1:*, tumor_2:*",
        "gene:id, RT_1:*, RT_2:*, RT_3:*, SD_1:*, SD_2:*, SD_3:*",
        "gene:id, {}:*, {}_RT:*",
        "gene:id, {}:*, {}.1:*",
        "gene:id, WT_counts_1:*, WT_counts_2:*, KO_counts_1:*, KO_counts_2:*",
        "gene:id, time_0:*, time_10:*, time_20:*, time_60:*",
        "gene:id, {}:*, drug_4:*noise",
        "gene:id, {}:*, drug_4:*failed",
        "gene:id, Blank:*noise, {}:*, QC:*",
        "gene:id, {}:*, drug_3_redo2:*noise",
        "gene:id, Liver:*, Brain:*, Heart:*, Kidney:*, Testis:*failed",
    ];
}
