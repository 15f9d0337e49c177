using Skerry.Runs;

namespace Skerry.Report;

/// <summary>
/// What a run says it has, by its list of files, the keys of its summary and the columns of its tables. The report asks this and never
/// the model's name, so a new model gets every figure whose files it writes.
/// </summary>
internal sealed class RunTraits(StoredRun stored, JsonView summary, Sheet variables)
{
    public bool HasDraws => summary["sampling"].Exists;

    /// <summary>Such a run's probabilities are each sample's given the clusters of all the others.</summary>
    public bool HasTree => Lists(Tree.File);

    /// <summary>Clusters are normal distributions, whose means and covariances are in model.json and in the draws.</summary>
    public bool HasCovariances => summary["settings"]["covariance"].Exists;

    /// <summary>The clusters' parameters are over the factors of factors.csv, and not over the variables.</summary>
    public bool HasParametersOverFactors => summary["factors"].Exists;

    public bool HasFactorInclusion => summary["factor_inclusion"].Exists;

    /// <summary>Each column was fitted by a family of its own, so numbers may be categories and units differ.</summary>
    public bool HasColumnFamilies => summary["families"].Exists;

    /// <summary>One set of variances serves all variables, which therefore share a unit.</summary>
    public bool HasSharedVariances => summary["hyper"].Exists;

    public bool HasClustersTried => summary["clusters_tried"].Items.Length > 1;

    public bool HasShifts => variables.Header.Contains("shift_1") && variables.Header.Contains("inclusion_1");

    public bool HasBayesFactorImportance =>
        summary["importance_scale"].Text?.StartsWith("log Bayes factor", StringComparison.Ordinal) ?? false;

    /// <summary>Whether the run wrote a file. One that a user put in the folder does not count.</summary>
    public bool Lists(string file) => stored.Record.Files.Contains(file);
}
