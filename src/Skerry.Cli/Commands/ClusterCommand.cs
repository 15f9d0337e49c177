namespace Skerry.Cli;

internal sealed class ClusterCommand()
    : FitCommand<ClusterOptions>(
        "cluster", "Find the groups in a table: chooses the preparation, the model and their number, and says why.", 0)
{
    protected override void Declare(OptionSet<ClusterOptions> options) => options.Sampling()
        .Integer("--resamples", "Resamples that measure stability; 0 for none. Default: 10 to 32, by the size of the table.",
            (o, n) => o with { Resamples = n });
}
