namespace Skerry.Cli;

internal sealed class BClassCommand()
    : FitCommand<BClassOptions>("bclass", "A mixture for tables of continuous, categorical and count columns.", 30)
{
    protected override void Declare(OptionSet<BClassOptions> options) => options
        .Integer("--groups", "Groups, alive or dormant. Default: the top of --clusters, or 30.", (o, n) => o with { Groups = n })
        .Flag("--homoscedastic", "Give each continuous column one variance for all groups.", o => o with { Homoscedastic = true })
        .Flag("--paper-priors", "Use the paper's priors in place of the defaults.", o => o with { Prior = o.Prior with { Paper = true } })
        .Pairs("--prior", "Priors to change; docs/models/bclass.md explains each.",
            Key("alive", (p, x) => p with { Alive = x }),
            Key("entropy", (p, x) => p with { Entropy = x }),
            Key("weights", (p, x) => p with { Weights = x }),
            Key("levels", (p, x) => p with { Levels = x }),
            Key("mean-spread", (p, x) => p with { MeanSpread = x }),
            Key("precision-shape", (p, x) => p with { PrecisionShape = x }),
            Key("scale-shape", (p, x) => p with { ScaleShape = x }),
            Key("scale-rate", (p, x) => p with { ScaleRate = x }),
            Key("shared-shape", (p, x) => p with { SharedShape = x }),
            Key("shared-rate", (p, x) => p with { SharedRate = x }),
            Key("count-shape", (p, x) => p with { CountShape = x }),
            Key("count-scale-shape", (p, x) => p with { CountScaleShape = x }),
            Key("rounding", (p, x) => p with { Rounding = x }))
        .Number("--power", "The power of the likelihood; lower gives fewer, broader groups. Default: 1, or less if chains do not mix.",
            (o, x) => o with { Power = x })
        .Flag("--coarsen", "Lower the power if chains do not mix, even with --groups or --clusters.", o => o with { Coarsen = true })
        .Integer("--starts", "Short runs from which each chain takes its start. Default: up to 16.", (o, n) => o with { Starts = n })
        .Integer("--split-merge-every", "Sweeps between split-merge moves; 0 for none. Default: 8.",
            (o, n) => o with { SplitMergeEvery = n })
        .Sampling();

    private static (string, Func<BClassOptions, double, BClassOptions>) Key(string name, Func<BClassPrior, double, BClassPrior> change) =>
        (name, (options, value) => options with { Prior = change(options.Prior, value) });
}
