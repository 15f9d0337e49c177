namespace Skerry;

/// <summary>How much one variable has to do with the clusters.</summary>
/// <param name="Name">The variable.</param>
/// <param name="Importance">Larger is more important; the scale is the model's own.</param>
/// <param name="Selected">Whether the model counts it as telling clusters apart.</param>
public sealed record VariableImportance(string Name, double Importance, bool Selected)
{
    /// <summary>The model's figure for this variable in each cluster, such as its mean or its log Bayes factor.</summary>
    public IReadOnlyList<double> PerCluster { get; init; } = [];
}
