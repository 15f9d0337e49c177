using Skerry.Fitting;
using Skerry.Models.Bclust;

namespace Skerry;

/// <summary>The distribution of a cluster's effect on a variable, where it has one.</summary>
public enum EffectFamily
{
    /// <summary>Gaussian.</summary>
    Gaussian,

    /// <summary>Asymmetric Laplace: heavier tails, each with a variance of its own.</summary>
    Laplace,
}

/// <summary>How merges are scored on replicated data. Without replicates and with eta = 0 the two agree.</summary>
public enum MergeScore
{
    /// <summary>By the paper's model (3).</summary>
    Exact,

    /// <summary>As in the R package: a cluster's slab density is that of one individual holding all its replicates.</summary>
    Pooled,
}

/// <summary>The options of <see cref="Bclust"/>.</summary>
[Model("bclust", typeof(BclustPredictor), Title = "Spike-and-slab agglomeration",
    Citation = "Partovi Nia V, Davison AC (2012). High-dimensional Bayesian clustering with variable selection: the R package bclust. "
        + "Journal of Statistical Software 47(5). doi:10.18637/jss.v047.i05")]
public sealed record BclustOptions : FitOptions, IModelOptions
{
    /// <summary>The name of an annotation whose equal values mark the replicates of one individual. They stay together.</summary>
    public string? Replicates { get; init; }

    /// <summary>The distribution of the effects.</summary>
    public EffectFamily Effects { get; init; }

    /// <summary>How merges are scored.</summary>
    public MergeScore MergeScore { get; init; }

    /// <summary>Hyperparameters to hold fixed, on the scale of the prepared data. The rest are estimated.</summary>
    public BclustHyperparameters Hyper { get; init; } = new();

    internal override Centering DefaultCenter => Centering.Median;

    internal override void Validate()
    {
        base.Validate();
        Require.That(Enum.IsDefined(Effects) && Enum.IsDefined(MergeScore), "--effects or --merge-score has no such value.");
        Hyper.Validate(Effects);
    }

    ClusteringResult IModelOptions.Fit(FitContext context) => BclustFit.Run(context, this);
}
