using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Tests.SixthModel;

internal sealed class UnitSampler(Table table, int clusters) : Sampler
{
    private readonly UnitSweep sweep = new(table.SampleCount, table.VariableCount, clusters);

    public override string Name => $"k{clusters}";

    public override int Components => clusters;

    public override DrawSchema Schema { get; } = new([], [.. Enumerable.Range(1, table.VariableCount).Select(j => $"mean.{j}")]);

    public override double[] Data => table.Cells;

    public override Workload Workload => new(3.0 * table.SampleCount * table.VariableCount * clusters, 1);

    public override SweepProgram Program(Backend backend) => SweepProgram.OfGroups(sweep);

    /// <summary>Equal slices along the first variable, numbered differently in each chain.</summary>
    public override void Start(Span<double> state, int chain, RandomKey random)
    {
        foreach (var (rank, i) in Enumerable.Range(0, table.SampleCount).OrderBy(i => table[i, 0]).Index())
        {
            state[UnitSweep.Labels + i] = ((rank * clusters / table.SampleCount) + chain) % clusters;
        }
    }

    public override Draw Record(ReadOnlySpan<double> state) => new(
        [state[Replica.LogPosterior], .. state[sweep.Means..sweep.DrawLength]], Draw.ToLabels(state[UnitSweep.Labels..sweep.Means]));
}
