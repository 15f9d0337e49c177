using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Models.Sparse;

/// <summary>
/// A few sweeps with variance shifts, a missing cell and the search. The one kernel serves with and without variance shifts.
/// </summary>
internal sealed class SparseCheck : IKernelCheck
{
    public string Name => "sparse sweep";

    public double[] Run(Backend backend)
    {
        var table = Simulation.Draw("lian-4", new SimulationOptions { Samples = 6, Variables = 5 }).Table;
        table.Cells[7] = double.NaN;
        var options =
            new SparseOptions { VarianceShifts = true, BurnIn = 2, Prior = new SparsePrior { C = 1, D = 1, ClusterPenalty = 0.1 } };
        return SamplerCheck.Run(backend, new SparseSampler(table, (SparseOptions)options.WithDefaults(table)));
    }
}
