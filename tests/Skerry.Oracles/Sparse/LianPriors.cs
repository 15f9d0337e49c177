namespace Skerry.Oracles;

/// <summary>The priors of Lian's section 2 with mu_0 = 0. Gamma and inverse gamma priors are a shape and a rate.</summary>
public sealed record LianPriors(
    double MeanVariance,
    (double Shape, double Rate) Variance,
    (double Shape, double Rate) ShiftVariance,
    (double Shape, double Rate) Concentration,
    double Uptake,
    double C,
    double D,
    double ClusterPenalty);
