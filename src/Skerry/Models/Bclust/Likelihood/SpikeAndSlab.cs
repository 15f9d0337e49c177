using Skerry.Kernels;
using Skerry.Kernels.Bclust;

namespace Skerry.Models.Bclust;

/// <summary>Model (3) with every hyperparameter known.</summary>
/// <param name="Effects">The family of the effects.</param>
/// <param name="ReplicateVariance">sigma_eps^2.</param>
/// <param name="IndividualVariance">sigma_eta^2.</param>
/// <param name="EffectVariance">sigma_theta^2, or for Laplace effects the left tail's variance.</param>
/// <param name="RightVariance">The right tail's variance; unused by Gaussian effects.</param>
/// <param name="Mean">mu.</param>
/// <param name="P">The chance that a cluster has an effect on an active variable.</param>
/// <param name="Q">The chance that a variable is active.</param>
internal sealed record SpikeAndSlab(
    EffectFamily Effects, double ReplicateVariance, double IndividualVariance, double EffectVariance, double RightVariance,
    double Mean, double P, double Q)
{
    internal bool IsGaussian => Effects == EffectFamily.Gaussian;

    internal GaussianEffects Gaussian => new(EffectVariance);

    internal LaplaceEffects Laplace => new(EffectVariance, RightVariance);

    internal Selection Selection => new(P, Q);

    /// <summary>w = 1 / (eta + eps / R), the precision of the mean of R replicates.</summary>
    public double Weight(double replicates) => replicates / (ReplicateVariance + (replicates * IndividualVariance));

    /// <summary>The same model for data that are divided by a unit whose square is given.</summary>
    public SpikeAndSlab InUnitsOf(double variance) => this with
    {
        ReplicateVariance = ReplicateVariance / variance,
        IndividualVariance = IndividualVariance / variance,
        EffectVariance = EffectVariance / variance,
        RightVariance = RightVariance / variance,
        Mean = Mean / Math.Sqrt(variance),
    };

    /// <summary>The mean and variance of a cluster's effect on a variable, given S and W and that the effect is not zero.</summary>
    public (double Mean, double Variance) Effect(double sum, double weight)
    {
        // The Laplace moments lose their digits as W tends to 0, so a cluster without data gets a trace of weight.
        var effect = IsGaussian
            ? Effect(Gaussian, sum, weight)
            : Effect(Laplace, sum, Math.Max(weight, 1e-4 / Math.Max(EffectVariance, RightVariance)));
        return (effect.Mean.Value, Math.Max(effect.MeanSquare.Value - (effect.Mean.Value * effect.Mean.Value), 0));
    }

    public BclustHyperparameters ToHyperparameters() => new()
    {
        Eps = ReplicateVariance,
        Eta = IndividualVariance,
        Theta = IsGaussian ? EffectVariance : null,
        Left = IsGaussian ? null : EffectVariance,
        Right = IsGaussian ? null : RightVariance,
        Mu = Mean,
        P = P,
        Q = Q,
    };

    private static EffectPosterior<Scalar> Effect<TEffects>(TEffects effects, double sum, double weight)
        where TEffects : IEffects
    {
        effects.Weigh<Scalar, Precise<Scalar>>(weight, out var first, out var second);
        return effects.Posterior<Scalar>(sum, first, second);
    }
}
