namespace Skerry.Cli;

internal sealed class BclustCommand()
    : FitCommand<BclustOptions>("bclust", "Spike-and-slab agglomeration, for few samples and many variables.", 10)
{
    /// <summary>The options of the model itself, which the classifier has too.</summary>
    public static OptionSet<BclustOptions> DeclareModel(OptionSet<BclustOptions> options) => options
        .Text("--replicates", "COLUMN", "A column, or a file of id,label, whose equal values mark replicates of one individual.",
            (o, name) => o with { Replicates = name })
        .Choice<EffectFamily>("--effects", "The distribution of cluster effects. Default: gaussian.",
            (o, family) => o with { Effects = family })
        .Pairs("--hyper", "Hyperparameters to fix; the rest are estimated. eps, eta and theta (for laplace, left and right) are variances. "
            + "q=1 turns variable selection off.",
            ("eps", (o, x) => o with { Hyper = o.Hyper with { Eps = x } }),
            ("eta", (o, x) => o with { Hyper = o.Hyper with { Eta = x } }),
            ("theta", (o, x) => o with { Hyper = o.Hyper with { Theta = x } }),
            ("left", (o, x) => o with { Hyper = o.Hyper with { Left = x } }),
            ("right", (o, x) => o with { Hyper = o.Hyper with { Right = x } }),
            ("mu", (o, x) => o with { Hyper = o.Hyper with { Mu = x } }),
            ("p", (o, x) => o with { Hyper = o.Hyper with { P = x } }),
            ("q", (o, x) => o with { Hyper = o.Hyper with { Q = x } }));

    /// <summary>The options with the replicates' column or file replaced by the name of the annotation that it becomes.</summary>
    public static BclustOptions Named(BclustOptions options) =>
        options with { Replicates = options.Replicates is { } name ? FitArguments.LabelName(name) : null };

    protected override void Declare(OptionSet<BclustOptions> options) => DeclareModel(options)
        .Choice<MergeScore>(
            "--merge-score", "On replicated data: exact is the paper's model, pooled is what the R package does. Default: exact.",
            (o, score) => o with { MergeScore = score });

    protected override IEnumerable<string?> Labels(BclustOptions options) => [options.Replicates];

    protected override BclustOptions WithLabelNames(BclustOptions options) => Named(options);

    /// <summary>Heavy tails let the hyperparameters be estimated, and repeated rows make ties, so that every kernel runs.</summary>
    protected override ClusteringResult Rehearsal(BclustOptions options)
    {
        const int Samples = 8, Variables = 24;
        var cells = new double[Samples, Variables];
        for (var at = 0; at < cells.Length; at++)
        {
            cells[at / Variables, at % Variables] = Math.Tan(at % (3 * Variables));
        }

        return Bclust.Fit(new Table(cells), new() { Effects = options.Effects, Device = Device.Cpu, Threads = 1 });
    }
}
