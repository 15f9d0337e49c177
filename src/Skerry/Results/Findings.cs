namespace Skerry.Results;

/// <summary>What every model must find.</summary>
/// <param name="Membership">The clusters.</param>
/// <param name="Variables">One for each column of the prepared table, in its order.</param>
/// <param name="Predictor">Classifies new samples.</param>
internal sealed record Findings(Membership Membership, IReadOnlyList<VariableImportance> Variables, Predictor Predictor)
{
    /// <summary>What <see cref="VariableImportance.Importance"/> is, in a few words: "log Bayes factor".</summary>
    public required string ImportanceScale { get; init; }

    /// <summary>The name of <see cref="VariableImportance.PerCluster"/> in variables.csv: "mean" gives mean_1, mean_2, ...</summary>
    public required string PerClusterName { get; init; }

    /// <summary>Whether that figure has no unit, so that variables.csv can give it to six decimals and be half the size.</summary>
    public bool PerClusterIsUnitless { get; init; }

    /// <summary>The missing cells in row order, on the prepared scale.</summary>
    public IReadOnlyList<ImputedCell> Imputed { get; init; } = [];
}
