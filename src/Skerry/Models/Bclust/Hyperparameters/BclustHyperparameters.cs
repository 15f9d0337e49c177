namespace Skerry;

/// <summary>
/// A number for each hyperparameter of model (3), y = mu + delta gamma theta + eta + eps: values to fix, estimates, or standard errors.
/// </summary>
public sealed record BclustHyperparameters
{
    /// <summary>The variance between replicates of an individual; without replicates, that of all noise.</summary>
    public double? Eps { get; init; }

    /// <summary>The variance between individuals of a cluster. Without replicates it is 0 unless given.</summary>
    public double? Eta { get; init; }

    /// <summary>The variance of Gaussian effects.</summary>
    public double? Theta { get; init; }

    /// <summary>The variance of the left tail of Laplace effects.</summary>
    public double? Left { get; init; }

    /// <summary>The variance of the right tail of Laplace effects.</summary>
    public double? Right { get; init; }

    /// <summary>The mean where there is no effect.</summary>
    public double? Mu { get; init; }

    /// <summary>The chance that a cluster has an effect on an active variable.</summary>
    public double? P { get; init; }

    /// <summary>The chance that a variable is active. 1 turns variable selection off.</summary>
    public double? Q { get; init; }

    /// <summary>The names that <c>--hyper</c> and summary.json use, with their values.</summary>
    internal IEnumerable<(string Key, double? Value)> Entries(EffectFamily effects) => effects == EffectFamily.Gaussian
        ? [("eps", Eps), ("eta", Eta), ("theta", Theta), ("mu", Mu), ("p", P), ("q", Q)]
        : [("eps", Eps), ("eta", Eta), ("left", Left), ("right", Right), ("mu", Mu), ("p", P), ("q", Q)];

    internal void Validate(EffectFamily effects)
    {
        Require.That(effects == EffectFamily.Laplace || (Left ?? Right) is null, "--hyper left= and right= need --effects laplace.");
        Require.That(effects == EffectFamily.Gaussian || Theta is null,
            "With --effects laplace, --hyper takes left= and right= in place of theta=.");
        Require.Positive(Eps, "--hyper eps");
        Require.AtLeast(Eta, 0, "--hyper eta");
        Require.Positive(Theta, "--hyper theta");
        Require.Positive(Left, "--hyper left");
        Require.Positive(Right, "--hyper right");
        Require.Finite(Mu, "--hyper mu");
        Require.That(P is null or (> 0 and <= 1), Text.Invariant($"--hyper p must be above 0 and at most 1, not {P}."));
        Require.That(Q is null or (> 0 and <= 1), Text.Invariant($"--hyper q must be above 0 and at most 1, not {Q}."));
    }
}
