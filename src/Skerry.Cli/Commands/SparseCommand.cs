namespace Skerry.Cli;

internal sealed class SparseCommand() : FitCommand<SparseOptions>(
    "sparse", "Sparse Dirichlet-process mixture: finds the clusters, and the variables that set each one apart.", 40)
{
    protected override void Declare(OptionSet<SparseOptions> options) => options
        .Flag("--variance-shifts", "Let clusters differ in a variable's variance as well as in its mean.",
            o => o with { VarianceShifts = true })
        .Choice<SparseStart>("--start", "Where chains start. Default: both, odd chains from one cluster and even ones from singletons.",
            (o, start) => o with { Start = start })
        .Integer("--max-clusters", "The most clusters that the sampler has room for. Default: 64.", (o, n) => o with { MaxClusters = n })
        .Pairs("--prior",
            "Priors, in the units of the prepared data. A larger d gives fewer shifts, and a larger cluster-penalty fewer clusters.",
            Prior("a", (p, x) => p with { A = x }),
            Prior("b", (p, x) => p with { B = x }),
            Prior("c", (p, x) => p with { C = x }),
            Prior("d", (p, x) => p with { D = x }),
            Prior("prominence", (p, x) => p with { Prominence = x }),
            Prior("prominent-c", (p, x) => p with { ProminentC = x }),
            Prior("prominent-d", (p, x) => p with { ProminentD = x }),
            Prior("mean", (p, x) => p with { Mean = x }),
            Prior("mean-variance", (p, x) => p with { MeanVariance = x }),
            Prior("variance-shape", (p, x) => p with { VarianceShape = x }),
            Prior("variance-scale", (p, x) => p with { VarianceScale = x }),
            Prior("shift-shape", (p, x) => p with { ShiftShape = x }),
            Prior("shift-scale", (p, x) => p with { ShiftScale = x }),
            Prior("factor-shape", (p, x) => p with { FactorShape = x }),
            Prior("factor-scale", (p, x) => p with { FactorScale = x }),
            Prior("concentration-shape", (p, x) => p with { ConcentrationShape = x }),
            Prior("concentration-rate", (p, x) => p with { ConcentrationRate = x }),
            Prior("cluster-penalty", (p, x) => p with { ClusterPenalty = x }))
        .Sampling();

    private static (string, Func<SparseOptions, double, SparseOptions>) Prior(string key,
        Func<SparsePrior, double, SparsePrior> change) =>
        (key, (options, value) => options with { Prior = change(options.Prior, value) });
}
