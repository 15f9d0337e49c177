using System.Text.Json.Nodes;
using Skerry.Results;

namespace Skerry;

/// <summary>The clusters that a model found, how sure they are, and which variables make them.</summary>
public abstract class ClusteringResult
{
    private readonly FitRecord fit;
    private readonly List<ResultSection> sections = [];

    private protected ClusteringResult(FitRecord fit, Findings findings)
    {
        this.fit = fit;
        Findings = findings;
        Device = fit.Device;
        var preparation = fit.Preparation;
        Sizes = findings.Membership.Sizes();
        Assignments = Array.ConvertAll(findings.Membership.Labels, label => label + 1);
        Model = new ClusterModel(Options.Model, Clusters, preparation, findings.Predictor);
        Imputed = [.. findings.Imputed.Select(cell => cell with
        {
            Value = preparation.Restore(cell.Variable, cell.Value),
            StandardDeviation = cell.StandardDeviation * preparation.Scales[cell.Variable],
        })];
        var texts = SampleIds.Concat(Data.SampleIds).Concat(Data.Variables.SelectMany(variable => variable.Levels.Prepend(variable.Name)));
        fit.Warnings.AddRange(Spreadsheet.FormulaWarning(texts));
    }

    /// <summary>The options of the fit, with the defaults that it chose.</summary>
    public FitOptions Options => fit.Options;

    /// <summary>The samples in input order, or the replicate groups where there are groups.</summary>
    public IReadOnlyList<string> SampleIds => Findings.Membership.Ids;

    /// <summary>How many clusters there are.</summary>
    public int Clusters => Findings.Membership.Clusters;

    /// <summary>Their sizes, which fall.</summary>
    public IReadOnlyList<int> Sizes { get; }

    /// <summary>Each sample's cluster, from 1.</summary>
    public IReadOnlyList<int> Assignments { get; }

    /// <summary>
    /// For each sample, the share of resamples of the study in which it stayed in its cluster. <see cref="AutoCluster"/> measures it where
    /// there are two clusters or more; otherwise it is NaN.
    /// </summary>
    public IReadOnlyList<double> Stability
    {
        get => field ??= [.. SampleIds.Select(_ => double.NaN)];
        internal set;
    }

    /// <summary>The variables that were fitted, in input order.</summary>
    public IReadOnlyList<VariableImportance> Variables => Findings.Variables;

    /// <summary>Predictions of the missing cells.</summary>
    public IReadOnlyList<ImputedCell> Imputed { get; }

    /// <summary>Whether to trust the result, in a sentence or two.</summary>
    public abstract string Verdict { get; }

    /// <summary>What was decided about the table on its way to the model, a line each.</summary>
    public IReadOnlyList<string> Notes => Data.Notes;

    /// <summary>What was suspect or left out, from reading onwards.</summary>
    public IReadOnlyList<string> Warnings => fit.Warnings;

    /// <summary>The fitted model, for new samples.</summary>
    public ClusterModel Model { get; }

    /// <summary>Where the hot loops ran.</summary>
    public string Device { get; }

    /// <summary>How the clusters agree with <see cref="FitOptions.Truth"/>; null if none was named.</summary>
    public Agreement? TruthAgreement => Options.Truth is { } truth
        ? Agreement.Between([.. Assignments.Select(cluster => Text.Invariant($"{cluster}"))], ForEachId(Data.Annotation(truth).Values))
        : null;

    internal Findings Findings { get; }

    internal Table Data => fit.Data;

    /// <summary>The rows that a report draws, for a fit whose prepared table is never whole; otherwise null.</summary>
    internal Excerpt? Excerpt { get; set; }

    /// <summary>What the stages after the fit added, in order.</summary>
    internal IReadOnlyList<ResultSection> Sections => sections;

    /// <summary>The model's highlights, then those of the stages.</summary>
    internal IEnumerable<string> AllHighlights => Highlights.Concat(sections.SelectMany(section => section.Highlights));

    /// <summary>The model's own lines for the printed summary, such as its hyperparameters.</summary>
    internal virtual IEnumerable<string> Highlights => [];

    /// <summary>The model's own columns of variables.csv, after the per-cluster ones.</summary>
    internal virtual IEnumerable<Column> VariableColumns => [];

    /// <summary>The model's own files.</summary>
    internal virtual IEnumerable<ResultFile> Files => [];

    /// <summary>The probability of each cluster for one sample; cluster 1 comes first.</summary>
    public ReadOnlySpan<double> Probabilities(int sample) => Findings.Membership.Probabilities.AsSpan(sample * Clusters, Clusters);

    internal void Add(ResultSection section) => sections.Add(section);

    /// <summary>Adds the model's own entries to summary.json.</summary>
    internal abstract void Describe(JsonObject summary);

    /// <summary>
    /// Turns labels of the table's rows into labels of <see cref="SampleIds"/>, which differ where replicates are grouped.
    /// </summary>
    internal virtual IReadOnlyList<string?> ForEachId(IReadOnlyList<string?> rowLabels) => rowLabels;
}
