namespace Skerry.Kernels.Sparse;

/// <summary>The shape and rate of a gamma prior; on a precision, the shape and scale of the inverse gamma prior on its variance.</summary>
internal readonly record struct GammaPrior(double Shape, double Rate);

/// <summary>
/// The priors of Lian's section 2, for data from which mu_0 has been subtracted. That of rho_j is a <see cref="Propensity{T}"/>.
/// </summary>
/// <param name="MeanVariance">sigma_0^2, of the base measure of the baseline means.</param>
/// <param name="Precision">The base measure of 1 / sigma_j^2.</param>
/// <param name="ShiftPrecision">The prior of 1 / eta^2.</param>
/// <param name="Factor">The base measure of 1 / sigma_cj^2 (section 4).</param>
/// <param name="Concentration">The prior of each of alpha, beta, gamma, kappa and tau.</param>
/// <param name="Uptake">a / (a + b): the chance of a shift where pi_cj is not zero.</param>
/// <param name="Penalty">What each cluster takes from the log prior of a partition: 0 in the paper.</param>
internal readonly record struct SparseHyperparameters(
    double MeanVariance,
    GammaPrior Precision,
    GammaPrior ShiftPrecision,
    GammaPrior Factor,
    GammaPrior Concentration,
    double Uptake,
    double Penalty);

/// <summary>
/// The four kinds of value that a variable draws from a Dirichlet process. Even kinds are locations, odd ones precisions.
/// </summary>
internal static class Kind
{
    /// <summary>mu_j.</summary>
    public const int Mean = 0;

    /// <summary>1 / sigma_j^2.</summary>
    public const int Precision = 1;

    /// <summary>mu_cj, with a process for each cluster.</summary>
    public const int Shift = 2;

    /// <summary>1 / sigma_cj^2, with a process for each cluster.</summary>
    public const int Factor = 3;

    [MethodImpl(Inline)]
    public static bool IsLocation(int kind) => (kind & 1) == 0;

    /// <summary>The shift or factor that changes nothing.</summary>
    [MethodImpl(Inline)]
    public static double Neutral(int kind) => kind == Factor ? 1.0 : 0.0;
}

/// <summary>What a variable has chosen in a cluster, where that is not an atom. Atoms are numbered from 0.</summary>
internal static class Code
{
    /// <summary>pi_cj is zero.</summary>
    public const double Off = -2;

    /// <summary>pi_cj is not zero, which counts towards rho_j, but there is no shift.</summary>
    public const double Idle = -1;
}

/// <summary>What each random number is for.</summary>
internal static class Purpose
{
    public const int Atoms = 0;
    public const int Concentration = 1;
    public const int Weights = 2;
    public const int Choice = 3;
    public const int RidgeCluster = 4;
    public const int RidgeChoice = 5;
    public const int Allocation = 7;
    public const int Plan = 8;
    public const int Sides = 9;
    public const int Seating = 10;
    public const int Proposal = 11;
    public const int Decision = 12;
    public const int Place = 13;
    public const int Augment = 14;
}
