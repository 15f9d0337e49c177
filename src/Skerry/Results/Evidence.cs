namespace Skerry;

/// <summary>The evidence for one number of clusters, among those that were fitted apart.</summary>
/// <param name="Clusters">The number of clusters, a deviant one included.</param>
/// <param name="LogMarginal">The estimate of the log marginal likelihood by which the choice is made.</param>
public sealed record Evidence(int Clusters, double LogMarginal)
{
    /// <summary>Whether one of the clusters is deviant.</summary>
    public bool Deviant { get; init; }

    /// <summary>Whether the clusters share one covariance.</summary>
    public bool SharedCovariance { get; init; }

    /// <summary>
    /// The integrated classification likelihood: the log probability of the data with their best partition; where the model has it.
    /// </summary>
    public double? Icl { get; init; }

    /// <summary>Twice the maximised log likelihood less the penalty, so that larger is better; where the model has it.</summary>
    public double? Bic { get; init; }

    /// <summary>The Laplace approximation of the log marginal likelihood; where the model has it and the mode is regular.</summary>
    public double? Laplace { get; init; }

    /// <summary>Kass and Raftery's words for twice a log Bayes factor.</summary>
    internal static string Strength(double twiceLogBayesFactor) => twiceLogBayesFactor switch
    {
        < 2 => "not worth more than a mention",
        < 6 => "positive",
        < 10 => "strong",
        _ => "very strong",
    };
}
