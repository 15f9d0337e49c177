namespace Skerry.Cli;

internal sealed class ClusterCommand()
    : FitCommand<ClusterOptions>(
        "cluster", "Find the groups in a table: chooses the preparation, the model and their number, and says why.", 0)
{
    protected override void Declare(OptionSet<ClusterOptions> options) => options.Sampling();
}
