using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Models.Gaussian;

/// <summary>
/// Separate covariances on a complete table, whose sums follow the moves on narrow lanes and are taken afresh on wide ones; then shared
/// covariances and a deviant cluster on a table with gaps.
/// </summary>
internal sealed class GaussianCheck : IKernelCheck
{
    public string Name => "gaussian sweep";

    public double[] Run(Backend backend)
    {
        var cells = Simulation.Draw("franzen-2", new SimulationOptions { Samples = 40 }).Table.Cells;
        var withMissing = cells.Select((cell, at) => at % 17 == 0 || at is 1 or 30 or 31 or 32 ? double.NaN : cell).ToArray();
        return [.. Sample(cells, special: false), .. Sample(withMissing, special: true)];

        double[] Sample(double[] table, bool special)
        {
            var space = GaussianSpace.Of(table, 3);
            var prior = new GaussianPrior { Concentration = special ? 0.5 : 4 };
            var options = new GaussianOptions { ShrinkTo = PriorShape.Data, Prior = prior };
            var model = GaussianModel.Of(space, options, clusters: special ? 9 : 3, deviant: special, shared: special);
            return SamplerCheck.Run(backend, new GaussianSampler(space, model), recordedOnly: true);
        }
    }
}
