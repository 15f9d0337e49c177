namespace Skerry.Cli;

internal sealed class BcvsCommand()
    : FitCommand<BcvsOptions>("bcvs", "Gaussian mixture on PCA or CA factors, selecting factors and transformations.", 20)
{
    protected override void Declare(OptionSet<BcvsOptions> options) => options
        .Integer("--factors", "Factors to make. Default: one for every five samples, from 2 to 16.", (o, n) => o with { Factors = n })
        .Choice<FactorReduction>("--reduce", "How the factors are made. Default: pca.", (o, reduce) => o with { Reduce = reduce })
        .Choice<FactorSelection>(
            "--selection", "Which factors may carry the clusters: the first few, any, or all. Default: anchor for pca and ca, else free.",
            (o, selection) => o with { Selection = selection })
        .Choice<NoiseFactors>("--noise", "The model of the other factors. Default: independent, but joint for --reduce none.",
            (o, noise) => o with { Noise = noise })
        .Choice<FactorTransform>(
            "--transform", "What each factor may be transformed by. Default: none.", (o, transform) => o with { Transform = transform })
        .Number("--factor-shift", "Add X to a factor before transforming it. Default: sampled.", (o, x) => o with { FactorShift = x })
        .Choice<BcvsPartitions>(
            "--partitions", "Fit each number of clusters apart, or sample it. Default: finite, over 1..8 unless --clusters says.",
            (o, partitions) => o with { Partitions = partitions })
        .Pairs("--prior", "The priors. Default: rho=0.01,scale=1,extra-degrees=0,concentration=1,inclusion=0.5,transform=0.5.",
            ("rho", (o, x) => o with { Prior = o.Prior with { MeanPrecision = x } }),
            ("scale", (o, x) => o with { Prior = o.Prior with { Scale = x } }),
            ("extra-degrees", (o, x) => o with { Prior = o.Prior with { ExtraDegrees = x } }),
            ("concentration", (o, x) => o with { Prior = o.Prior with { Concentration = x } }),
            ("inclusion", (o, x) => o with { Prior = o.Prior with { Inclusion = x } }),
            ("transform", (o, x) => o with { Prior = o.Prior with { Transform = x } }))
        .Integer("--starts", "Partitions that each chain tries before it starts; 1 is k-means. Default: 24.",
            (o, n) => o with { Starts = n })
        .Sampling();
}
