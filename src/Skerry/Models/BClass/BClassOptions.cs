using Skerry.Fitting;
using Skerry.Models.BClass;
using Skerry.Posterior;
using Skerry.Sampling;

namespace Skerry;

/// <summary>The options of <see cref="BClass"/>. <see cref="FitOptions.Clusters"/> bounds the number of groups that are alive.</summary>
[Model("bclass", typeof(BClassPredictor), Title = "Mixture for columns of mixed types",
    Citation = "Medrano-Soto A, Christen JA, Collado-Vides J (2005). BClass: a Bayesian approach based on mixture models for clustering "
        + "and classification of heterogeneous biological data. Journal of Statistical Software 13(2). doi:10.18637/jss.v013.i02")]
public sealed record BClassOptions : SamplerOptions, IModelOptions
{
    private const int DefaultGroups = 30;

    /// <summary>A default run keeps about this many draws of a chain, since each is wide and its neighbours are much alike.</summary>
    private const int DefaultDraws = 500;

    /// <summary>J, the groups alive or dormant: by default the most clusters asked for, or else 30; never more than the samples.</summary>
    public int? Groups { get; init; }

    /// <summary>
    /// Gives every continuous column one variance for all groups, as <see cref="VariableType.Homoscedastic"/> does for one.
    /// </summary>
    public bool Homoscedastic { get; init; }

    /// <summary>The sweeps from one split-merge move to the next; 0 for no such moves.</summary>
    public int SplitMergeEvery { get; init; } = 8;

    /// <summary>How many short trial runs each chain takes its start from; by default 16, or fewer on a large table.</summary>
    public int? Starts { get; init; }

    /// <summary>
    /// The power to which the likelihood is raised, at most 1. A lower one gives fewer and broader groups. By default it is 1, or the
    /// one that <see cref="Coarsen"/> finds.
    /// </summary>
    public double? Power { get; init; }

    /// <summary>
    /// Whether, if the groups run away, to lower the power until short trial chains agree. By default that is done when none of
    /// <see cref="Power"/>, <see cref="Groups"/>, <see cref="FitOptions.Clusters"/> and <see cref="BClassPrior.Paper"/> is set.
    /// </summary>
    public bool? Coarsen { get; init; }

    /// <summary>The priors.</summary>
    public BClassPrior Prior { get; init; } = new();

    internal override bool TakesMixedColumns => true;

    internal override void Validate()
    {
        base.Validate();
        Require.Within(Groups, Clusters?.Min ?? 1, byte.MaxValue, "--groups");
        Require.AtLeast(SplitMergeEvery, 0, "--split-merge-every");
        Require.Within(Starts, 0, 1000, "--starts");
        Require.Within(Power, 1e-6, 1, "--power");
        Require.That(Power is null || Coarsen != true, "Coarsen chooses the power, so Power cannot be set as well.");
        Prior.Validate();
    }

    internal override FitOptions WithDefaults(Table prepared)
    {
        var filled = (BClassOptions)base.WithDefaults(prepared);
        var pilotCost = SweepCost(prepared, Math.Min(prepared.SampleCount, BClassStart.MostSamples));
        return filled with
        {
            Groups = Math.Min(Groups ?? Clusters?.Max ?? DefaultGroups, prepared.SampleCount),
            Coarsen = Coarsen ?? (Power is null && Groups is null && Clusters is null && !Prior.Paper),
            Starts = Starts ?? (int)Math.Clamp(4e6 / pilotCost, 3, 16),
            Thin = Thin ?? (Sweeps is null && filled.Sweeps >= 2 * DefaultDraws ? filled.Sweeps / DefaultDraws : null),
        };
    }

    internal override (int BurnIn, int Sweeps, int Temperatures) DefaultLength(Table prepared)
    {
        var sweeps = DefaultDraws * (int)Math.Clamp(1.5e9 / SweepCost(prepared, prepared.SampleCount) / DefaultDraws, 1, 40);
        return (Math.Max(sweeps / 4, 300), sweeps, 1);
    }

    ClusteringResult IModelOptions.Fit(FitContext context)
    {
        var sampled = Coarsen == true ? BClassCoarsening.Apply(context, this) : this;
        var run = SamplingHost.Run(context, new BClassSampler(context.Data, sampled));
        var posterior = new PosteriorSummary(context, run.Sampler, run.Chains, Clusters);
        var predicting = sampled.Power != Power ? BClassCoarsening.FineDraws(context, this) : posterior.Draws;
        var summary = new BClassSummary(context.Data, run.Sampler, posterior, predicting);
        return new BClassResult(context, summary, posterior, sampled.Power ?? 1);
    }

    /// <summary>Roughly the processor cycles of a sweep with a handful of groups.</summary>
    internal static double SweepCost(Table table, int samples)
    {
        var statistics = table.Variables.Sum(variable => Math.Max(variable.Levels.Count, 3.0));
        return (samples * (40.0 + (4 * table.VariableCount))) + (500 * statistics);
    }
}
