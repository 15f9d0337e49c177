namespace Skerry.Kernels.Bcvs;

/// <summary>Which sets of factors may be the informative ones.</summary>
internal enum SelectionRule
{
    /// <summary>The first k.</summary>
    Anchor,

    /// <summary>Any but the empty set.</summary>
    Free,

    /// <summary>All of them.</summary>
    None,
}

/// <summary>The sizes, switches and constants of one BCVS model.</summary>
/// <param name="Samples">n.</param>
/// <param name="Factors">k_0.</param>
/// <param name="Components">J or, under the Dirichlet process, the most clusters that there may be.</param>
internal sealed record BcvsShape(int Samples, int Factors, int Components)
{
    public SelectionRule Selection { get; init; }

    public bool JointNoise { get; init; }

    public bool DirichletProcess { get; init; }

    /// <summary>How many shifts each factor has to choose from; 0 for no transformations.</summary>
    public int Shifts { get; init; }

    /// <summary>How many Box-Cox powers there are to choose from.</summary>
    public int Powers { get; init; } = 1;

    /// <summary>
    /// Whether a transformed factor is standardised, which is the same as setting its prior from it. If not, the prior is fixed.
    /// </summary>
    public bool Standardise { get; init; } = true;

    /// <summary>How many groups of samples there are to move together, and the length of the list of their members.</summary>
    public (int Count, int Members) Groups { get; init; }

    /// <summary>rho_0.</summary>
    public double MeanPrecision { get; init; } = 0.01;

    /// <summary>S_0 is this times the identity.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>nu_0 less the number of factors in the block.</summary>
    public double ExtraDegrees { get; init; }

    /// <summary>The prior probability of each factor under free selection.</summary>
    public double Inclusion { get; init; } = 0.5;

    /// <summary>What makes the prior over partitions, selections and transformations sum to one.</summary>
    public double LogPriorConstant { get; init; }
}
