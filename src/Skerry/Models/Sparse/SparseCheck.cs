using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Models.Sparse;

/// <summary>A few sweeps with the search and a missing cell: in one group with variance shifts, and over two tiles without.</summary>
internal sealed class SparseCheck : IKernelCheck
{
    public string Name => "sparse sweep";

    public double[] Run(Backend backend) =>
    [
        .. SamplerCheck.Run(backend, [Sampler(variables: 5, varianceShifts: true, tileWidth: null)]),
        .. SamplerCheck.Run(backend, [Sampler(variables: 35, varianceShifts: false, tileWidth: 32)], sweeps: 2),
    ];

    private static SparseSampler Sampler(int variables, bool varianceShifts, int? tileWidth)
    {
        var table = Simulation.Draw("lian-4", new SimulationOptions { Samples = 6, Variables = variables }).Table;
        table.Cells[7] = double.NaN;
        var options = new SparseOptions
        {
            VarianceShifts = varianceShifts,
            Start = SparseStart.Singletons,
            MaxClusters = 4,
            BurnIn = 2,
            Prior = new SparsePrior { C = 1, D = variables / 5, ClusterPenalty = 0.1 },
        };
        return new SparseSampler(table, (SparseOptions)options.WithDefaults(table)) { TileWidth = tileWidth, MostMoves = 1 };
    }
}
