using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Models.Bcvs;

/// <summary>Two small models that between them take every path of the sweep.</summary>
internal sealed class BcvsCheck : IKernelCheck
{
    public string Name => "bcvs sweep";

    public double[] Run(Backend backend) =>
    [
        .. Run(backend, samples: 35, components: 2, new BcvsOptions { Selection = FactorSelection.Anchor }),
        .. Run(backend, samples: 7, components: 4, new BcvsOptions
        {
            Selection = FactorSelection.Free,
            Noise = NoiseFactors.Joint,
            Transform = FactorTransform.BoxCox,
            Partitions = BcvsPartitions.DirichletProcess,
            Prior = new BcvsPrior { MeanPrecision = 1, Concentration = 2 },
        }),
    ];

    private static double[] Run(Backend backend, int samples, int components, BcvsOptions options)
    {
        var stream = new RandomKey(3).Stream(0);
        double[][] factors = [.. Enumerable.Range(0, 3)
            .Select(f => Enumerable.Range(0, samples).Select(i => stream.Normal() + (f == 0 ? i % 2 * 2 : 0)).ToArray())];
        var model = new BcvsModel(factors, options with { Starts = 1 }, TransformGrid.For(factors, options));
        var sampler = new BcvsSampler(model, components);
        if (options.Partitions == BcvsPartitions.Finite)
        {
            // One mode is where the first chain starts, so that it has a jump to try.
            var start = new BcvsStart(sampler, new RandomKey(7, chain: 1, sweep: -1)).Search(trials: 1).Labels;
            sampler = new BcvsSampler(model, components) { Modes = [start, [.. start.Select((label, i) => i < 3 ? 1 - label : label)]] };
        }

        return SamplerCheck.Run(backend, sampler);
    }
}
