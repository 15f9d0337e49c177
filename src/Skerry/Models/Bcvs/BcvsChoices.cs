namespace Skerry;

/// <summary>How BCVS makes factors of the variables.</summary>
public enum FactorReduction
{
    /// <summary>Principal components.</summary>
    Pca,

    /// <summary>Correspondence analysis, for counts and other values of 0 or more.</summary>
    Ca,

    /// <summary>The directions of lowest, then of highest, kurtosis among the leading principal components.</summary>
    Kurtosis,

    /// <summary>Each variable is a factor.</summary>
    None,
}

/// <summary>Which factors may carry the clusters.</summary>
public enum FactorSelection
{
    /// <summary>The first so many.</summary>
    Anchor,

    /// <summary>Any of them.</summary>
    Free,

    /// <summary>All of them, without a choice.</summary>
    None,
}

/// <summary>The transformations that each factor may choose from, besides staying as it is.</summary>
public enum FactorTransform
{
    /// <summary>No others.</summary>
    None,

    /// <summary>log(x + shift).</summary>
    Log,

    /// <summary>A power of x + shift from -1 to 2, the log among them.</summary>
    BoxCox,
}

/// <summary>The model of the factors that do not carry the clusters.</summary>
public enum NoiseFactors
{
    /// <summary>A normal distribution for each.</summary>
    Independent,

    /// <summary>One multivariate normal distribution.</summary>
    Joint,
}

/// <summary>The prior over partitions of the samples.</summary>
public enum BcvsPartitions
{
    /// <summary>
    /// Dirichlet proportions for a given number of clusters, none of them empty. A range is compared by marginal likelihood.
    /// </summary>
    Finite,

    /// <summary>The number of clusters varies within each chain.</summary>
    DirichletProcess,
}
