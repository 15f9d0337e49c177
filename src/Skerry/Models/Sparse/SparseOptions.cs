using Skerry.Fitting;
using Skerry.Models.Sparse;
using Skerry.Posterior;
using Skerry.Sampling;

namespace Skerry;

/// <summary>The partition from which the chains of a sparse mixture start.</summary>
public enum SparseStart
{
    /// <summary>
    /// Chains of odd number from one cluster and those of even number from singletons, so that their agreement means something.
    /// </summary>
    Both,

    /// <summary>All samples together.</summary>
    OneCluster,

    /// <summary>Each sample alone, as far as <see cref="SparseOptions.MaxClusters"/> allows.</summary>
    Singletons,
}

/// <summary>The options of Lian's sparse Dirichlet-process mixture.</summary>
[Model("sparse", typeof(SparsePredictor), Title = "Sparse Dirichlet-process mixture",
    Citation = "Lian H. Sparse Bayesian hierarchical modeling of high-dimensional clustering problems.")]
public sealed record SparseOptions : SamplerOptions, IModelOptions
{
    /// <summary>Whether clusters may differ in a variable's variance as well as in its mean.</summary>
    public bool VarianceShifts { get; init; }

    /// <summary>Where the chains start.</summary>
    public SparseStart Start { get; init; }

    /// <summary>The most clusters that the sampler has room for. It warns if it runs out.</summary>
    public int MaxClusters { get; init; } = 64;

    /// <summary>The priors.</summary>
    public SparsePrior Prior { get; init; } = new();

    internal override void Validate()
    {
        base.Validate();
        Require.Within(MaxClusters, 2, byte.MaxValue, "--max-clusters");
        Require.That(!(Clusters?.Min > MaxClusters), $"--clusters {Clusters} needs a --max-clusters of at least {Clusters?.Min}.");
        Require.That(Enum.IsDefined(Start), "--start can be both, one-cluster or singletons.");
        Prior.Validate();
    }

    internal override FitOptions WithDefaults(Table prepared) =>
        (SparseOptions)base.WithDefaults(prepared) with { Prior = Prior.WithDefaults(prepared) };

    internal override (int BurnIn, int Sweeps, int Temperatures) DefaultLength(Table prepared)
    {
        // A sweep costs about as much for each variable as for 300 of its cells.
        var cost = (prepared.VariableCount + 20.0) * (prepared.SampleCount + 300);
        var sweeps = 100 * (int)Math.Clamp(Math.Min(3.3e4 / Math.Sqrt(cost), 3e7 / cost), 4, 160);
        return (Math.Clamp(sweeps / 2, 400, 2000), sweeps, 1);
    }

    ClusteringResult IModelOptions.Fit(FitContext context)
    {
        if (ValueScale.Of(context.Data) is (ValueKind.Counts or ValueKind.Intensities) and var kind)
        {
            context.Warn(
                $"The values look like {ValueScale.Describe(kind)}, but this model takes noise to be normal, so a few large cells may "
                + "decide the clusters. Take logs first, as with --floor and --log2.");
        }

        var run = SamplingHost.Run(context, new SparseSampler(context.Data, this));
        var posterior = new PosteriorSummary(context, run.Sampler, run.Chains, Clusters);
        return SparseResult.Of(context, run.Sampler, posterior);
    }
}
