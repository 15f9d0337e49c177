namespace Skerry.Pipeline;

/// <summary>How a table's samples lie.</summary>
internal enum Structure
{
    /// <summary>In one cloud.</summary>
    None,

    /// <summary>Along one unbroken path, as in a time course.</summary>
    Gradient,

    /// <summary>In groups with valleys between them.</summary>
    Groups,
}

/// <summary>One number of clusters that was tried.</summary>
/// <param name="Clusters">The number.</param>
/// <param name="Icl">Its integrated classification likelihood, less the best one's.</param>
/// <param name="Separation">That of its least separated pair of clusters, where it was measured.</param>
/// <param name="Apart">Whether all its clusters stand apart.</param>
internal sealed record ClustersTried(int Clusters, double Icl, double? Separation, bool Apart);

/// <summary>
/// A property of the raw table's samples that may make clusters with no biology behind them, such as the depth of sequencing.
/// </summary>
/// <param name="Kind">"depth" or "missing".</param>
/// <param name="Name">In words.</param>
/// <param name="Rows">The samples that were measured.</param>
/// <param name="Values">One for each of those.</param>
internal sealed record Covariate(string Kind, string Name, int[] Rows, double[] Values);

/// <summary>What <c>skerry cluster</c> learned of a table while it chose a model.</summary>
internal sealed record Survey
{
    public Structure Structure { get; init; }

    public ClustersTried[] Tried { get; init; } = [];

    /// <summary>The samples that were searched.</summary>
    public int[] Rows { get; init; } = [];

    /// <summary>Their clusters in the finest partition that the search supports.</summary>
    public int[] Finest { get; init; } = [];

    /// <summary>Each sample's place along a gradient, from 0 to 1; empty if there is none.</summary>
    public double[] Positions { get; init; } = [];

    public Covariate[] Covariates { get; init; } = [];
}
