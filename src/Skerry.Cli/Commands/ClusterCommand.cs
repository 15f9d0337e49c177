namespace Skerry.Cli;

internal sealed class ClusterCommand()
    : FitCommand<ClusterOptions>(
        "cluster", "Find the groups in a table: chooses the preparation, the model and their number, and says why.", 0)
{
    protected override void Declare(OptionSet<ClusterOptions> options) => options.Sampling()
        .Integer("--resamples", "Resamples that measure stability; 0 for none. Default: 10 to 32, by the size of the table.",
            (o, n) => o with { Resamples = n });

    /// <summary>Three groups of counts, so that every stage of a wide table runs.</summary>
    protected override ClusteringResult Rehearsal(ClusterOptions options)
    {
        const int Samples = 18;
        const int Variables = 60;
        var cells = new float[Samples, Variables];
        for (var at = 0; at < cells.Length; at++)
        {
            var (sample, variable) = Math.DivRem(at, Variables);
            cells[sample, variable] = (at * at % 7 / 3) + (variable % 9 == sample % 3 ? 40 : 0);
        }

        return AutoCluster.Fit(Table.FromMatrix(cells), new()
        {
            Chains = 2,
            BurnIn = 2,
            Sweeps = 8,
            Temperatures = 1,
            Resamples = 1,
            Device = Device.Cpu,
            Threads = 1,
        });
    }
}
