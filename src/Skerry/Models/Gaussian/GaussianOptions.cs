using Skerry.Fitting;
using Skerry.Models.Gaussian;

namespace Skerry;

/// <summary>Whether one cluster has a wide prior, to take the samples that belong nowhere else.</summary>
public enum DeviantCluster
{
    /// <summary>Fit with and without, and let the evidence choose.</summary>
    Auto,

    /// <summary>One of the clusters is deviant, wherever there are two or more.</summary>
    Yes,

    /// <summary>None is.</summary>
    No,
}

/// <summary>Whether clusters differ in shape.</summary>
public enum CovarianceForm
{
    /// <summary>Each cluster has a covariance of its own, as in the paper.</summary>
    Separate,

    /// <summary>All but a deviant cluster have the same one.</summary>
    Shared,

    /// <summary>Fit both, and let the evidence choose.</summary>
    Auto,
}

/// <summary>The shape that the prior expects of a covariance.</summary>
public enum PriorShape
{
    /// <summary>
    /// The covariance within clusters, from a first search in which they share one. So each is shrunk towards the others.
    /// </summary>
    Pooled,

    /// <summary>That of all the data together, as in the paper.</summary>
    Data,

    /// <summary>A sphere with the data's mean variance. It suits factors and variables in the same unit.</summary>
    Sphere,

    /// <summary>
    /// Independent dimensions, each with a variance in proportion to its standard deviation in the data. For principal components this
    /// lies between <see cref="Sphere"/> and <see cref="Data"/>.
    /// </summary>
    Root,
}

/// <summary>What chooses among candidate mixtures.</summary>
public enum Criterion
{
    /// <summary>The Laplace approximation of the marginal likelihood.</summary>
    Laplace,

    /// <summary>The Bayesian information criterion.</summary>
    Bic,

    /// <summary>The integrated classification likelihood, which counts clusters that stand apart and not components of a density.</summary>
    Icl,
}

/// <summary>The options of <see cref="Gaussian"/>. Without <see cref="FitOptions.Clusters"/>, 1 to 9 clusters are tried.</summary>
[Model("gaussian", typeof(GaussianPredictor), Title = "Gaussian mixture",
    Citation = "Franzén J (2006). Bayesian inference for a mixture model using Gibbs sampler. "
        + "Research Report 2006:1, Department of Statistics, University of Stockholm.")]
public sealed record GaussianOptions : SamplerOptions, IModelOptions
{
    internal const int UsualStarts = 48;

    /// <summary>Whether one of the clusters is deviant. It counts among <see cref="FitOptions.Clusters"/>.</summary>
    public DeviantCluster Deviant { get; init; }

    /// <summary>Whether clusters differ in shape.</summary>
    public CovarianceForm Covariance { get; init; }

    /// <summary>Fits this many principal components in place of the variables.</summary>
    public int? Factors { get; init; }

    /// <summary>What chooses the number of clusters, and whatever else is left to the evidence.</summary>
    public Criterion Criterion { get; init; }

    /// <summary>The shape that the prior expects of a covariance.</summary>
    public PriorShape ShrinkTo { get; init; }

    /// <summary>The prior of the ordinary clusters.</summary>
    public GaussianPrior Prior { get; init; } = new();

    /// <summary>The prior of the deviant cluster.</summary>
    public GaussianPrior DeviantPrior { get; init; } = new();

    /// <summary>A prior for each cluster, the deviant one last, over the two above. The number of clusters is then their number.</summary>
    public IReadOnlyList<GaussianPrior>? ClusterPriors { get; init; }

    /// <summary>How many partitions each chain tries before it starts from the best. 1 is the paper's k-means start.</summary>
    public int Starts { get; init; } = UsualStarts;

    internal override bool SplitsByClusters => true;

    internal override bool TakesComponents => Factors is not null;

    internal override void Validate()
    {
        base.Validate();
        Require.Within(Factors, 1, GaussianSpace.MostDimensions, "--factors");
        Require.Within(Starts, 1, 100_000, "--starts");
        Prior.Validate("--prior");
        DeviantPrior.Validate("--deviant-prior");
        if (ClusterPriors is { } priors)
        {
            Require.Within(priors.Count, 1, byte.MaxValue, "The number of priors in --cluster-priors");
            Require.That((Clusters ?? priors.Count) == priors.Count,
                $"--cluster-priors has {Text.Count(priors.Count, "prior")}, and --clusters is {Clusters}.");
            Require.That(Covariance == CovarianceForm.Separate, "--cluster-priors needs --covariance separate.");
            priors.ToList().ForEach(prior => prior.Validate("--cluster-priors"));
        }
    }

    internal override FitOptions WithDefaults(Table prepared) => (GaussianOptions)base.WithDefaults(prepared) with
    {
        Clusters = Clusters ?? ClusterPriors?.Count ?? new ClusterRange(1, Math.Clamp(prepared.SampleCount / 2, 1, 9)),
    };

    /// <summary>Large tables have sharp posteriors, which tempering cannot bridge and fewer sweeps describe.</summary>
    internal override (int BurnIn, int Sweeps, int Temperatures) DefaultLength(Table prepared) =>
        (prepared.SampleCount < GaussianSampler.LargeTable, Work(prepared)) switch
        {
            (true, < 1e5) => (500, 2000, 4),
            (true, < 1e6) => (500, 2000, 1),
            (true, < 1e7) => (250, 1000, 1),
            (true, _) => (100, 250, 1),
            (false, < 1e5) when Covariance != CovarianceForm.Shared => (500, 2000, 4),
            (false, < 1e6) => (100, 2048, 1),
            (false, < 1e7) => (100, 512, 1),
            (false, < 2e7) => (50, 256, 1),
            (false, _) => (20, 128, 1),
        };

    internal override double? DefaultPrecision(Table prepared) =>
        prepared.SampleCount < GaussianSampler.LargeTable ? null : Work(prepared) < 1e7 ? 0.1 : 0.2;

    ClusteringResult IModelOptions.Fit(FitContext context) => GaussianFit.Run(context, this);

    /// <summary>
    /// About the operations of a sweep for each cluster. On a large table with one covariance they are linear in the dimension.
    /// </summary>
    private double Work(Table prepared)
    {
        double dimension = Factors ?? prepared.VariableCount;
        var isLinear = Covariance == CovarianceForm.Shared && prepared.SampleCount >= GaussianSampler.LargeTable;
        return prepared.SampleCount * (40 + (dimension * (isLinear ? 4 : dimension)));
    }
}
