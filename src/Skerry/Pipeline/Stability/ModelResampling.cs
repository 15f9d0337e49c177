using Skerry.Fitting;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>
/// Clusters the resamples of a narrow or mixed table with its own model, one short chain each. Such a table has few variables, each chosen
/// for its meaning, so none is left out.
/// </summary>
internal static class ModelResampling
{
    private const int BurnIn = 150;
    private const int Sweeps = 50;

    /// <summary>For each resample, the cluster of every sample of the study.</summary>
    public static int[][] Run(Study study, FitContext context, Resamples resamples)
    {
        var table = study.Table;
        var partitions = new int[resamples.Members.Length][];
        var options = (SamplerOptions)context.Options with
        {
            Clusters = resamples.Clusters,
            Truth = null,
            Chains = 1,
            ChainId = 1,
            ChainList = null,
            BurnIn = BurnIn,
            Sweeps = Sweeps,
            Thin = 2,
            Temperatures = 1,
            Threads = 1,
            Device = Device.Cpu,
        };
        context.Machine.Cpu.Pool.For(partitions.Length, r =>
        {
            var part = Rows(table, Array.ConvertAll(resamples.Members[r], place => resamples.Samples[place]));
            try
            {
                var model = Engine.Fit(part, options with { Seed = unchecked(resamples.Seed + r + 1) }, null, context.Cancellation).Model;
                partitions[r] = [.. model.Predict(table).Assignments.Select(cluster => cluster - 1)];
            }
            catch (SkerryException)
            {
                // What is left of a tiny table may be all alike. It then has no clusters, which counts against those reported.
                partitions[r] = new int[table.SampleCount];
            }
        });
        return partitions;
    }

    private static Table Rows(Table table, int[] samples)
    {
        var cells = new double[samples.Length * table.VariableCount];
        for (var r = 0; r < samples.Length; r++)
        {
            table.CopyRow(samples[r], cells.AsSpan(r * table.VariableCount));
        }

        return new Table(cells, Array.ConvertAll(samples, i => table.SampleIds[i]), table.Variables)
        {
            Annotations =
                [.. table.Annotations.Select(labels => labels with { Values = Array.ConvertAll(samples, i => labels.Values[i]) })],
        };
    }
}
