using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Models.Gaussian;

/// <summary>
/// Separate covariances on a complete table in two parts; a shared covariance with held samples on the same; and a shared covariance
/// beside a deviant cluster on a table with gaps, whose samples the screen leaves to the exact choice.
/// </summary>
internal sealed class GaussianCheck : IKernelCheck
{
    public string Name => "gaussian sweep";

    public static double[] Cells(int samples) => Simulation.Draw("franzen-2", new SimulationOptions { Samples = samples }).Table.Cells;

    public static GaussianModel Model(GaussianSpace space, int clusters, bool deviant, bool shared)
    {
        var prior = new GaussianPrior { Concentration = deviant ? 0.5 : 4 };
        return GaussianModel.Of(space, new GaussianOptions { ShrinkTo = PriorShape.Data, Prior = prior }, clusters, deviant, shared);
    }

    public double[] Run(Backend backend)
    {
        var complete = GaussianSpace.Of(Cells(70), 3);
        var gappy = GaussianSpace.Of([.. Cells(20).Select((cell, at) => at % 17 == 0 || at is 1 or 30 or 31 or 32 ? double.NaN : cell)], 3);
        var shared = Model(complete, clusters: 2, deviant: false, shared: true);
        var held = HeldPartition.Cut(complete, shared.Priors[0].Scale, new byte[complete.Samples], shared.Clusters);
        GaussianSampler[] range =
        [
            new(complete, Model(complete, clusters: 3, deviant: false, shared: false)) { Parts = 2 },
            new(complete, shared, held),
        ];
        var special = new GaussianSampler(gappy, Model(gappy, clusters: 9, deviant: true, shared: true));
        return [.. SamplerCheck.Run(backend, range), .. SamplerCheck.Run(backend, special, recordedOnly: true)];
    }
}

/// <summary>The probabilities over two draws of a mixture that has both kinds of cost, on a table in two parts.</summary>
internal sealed class GaussianProbabilityCheck : IKernelCheck
{
    public string Name => "gaussian probabilities";

    public double Tolerance => SelfTest.SingleTolerance;

    public double[] Run(Backend backend)
    {
        var space = GaussianSpace.Of(GaussianCheck.Cells(70), 3);
        var sampler = new GaussianSampler(space, GaussianCheck.Model(space, clusters: 4, deviant: true, shared: true)) { Parts = 2 };
        var draws = Enumerable.Range(1, 2).Select(chain =>
        {
            var state = new double[sampler.Layout.SavedLength];
            sampler.Start(state, chain, new RandomKey(seed: 1, chain));
            return sampler.Record(state);
        });
        return GaussianProbabilities.Average(sampler, backend, [.. draws], deviant: 3);
    }
}
