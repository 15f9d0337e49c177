using System.Runtime.CompilerServices;
using Skerry.Kernels;
using Skerry.Kernels.Bclust;

namespace Skerry.Models.Bclust;

/// <summary>
/// The marginal likelihood with every individual a cluster of its own, which empirical Bayes maximises. Its coordinates are those of the
/// paper, made free of the data's unit and origin: the logs of the variances, the mean, and the logits of p and q.
/// </summary>
internal sealed class SingletonLikelihood : IDisposable
{
    public const int Eps = 0, Eta = 1, Theta = 2, Right = 3, Mu = 4, P = 5, Q = 6, Coordinates = 7;

    /// <summary>The doubles that go to a device at a time.</summary>
    private const int LargestWrite = 1 << 20;

    private readonly Backend backend;
    private readonly Spike spike;
    private readonly EffectFamily effects;
    private readonly BlockLayout layout;
    private readonly Slab cells, counts, results;
    private readonly double[] parts;

    public SingletonLikelihood(Backend backend, WorkerPool pool, Individuals data, Spike spike, EffectFamily effects)
    {
        this.backend = backend;
        this.spike = spike;
        this.effects = effects;
        layout = new BlockLayout(data.Count, data.Variables, data.HasGaps ? 2 * Lane.Widest : Lane.Widest, backend.TeamSize(64));
        parts = new double[layout.ResultsLength];
        cells = backend.Allocate((long)layout.Blocks * layout.BlockLength);
        results = backend.Allocate(layout.ResultsLength + (layout.Stretches * BlockLayout.ScratchLength));
        counts = backend.Upload(Array.ConvertAll(data.Replicates, count => (double)count));
        if (backend is CpuBackend)
        {
            pool.For(layout.Stretches, i => Load(data, layout.FirstBlock(i), layout.FirstBlock(i + 1), blocksPerWrite: 1));
        }
        else
        {
            Load(data, 0, layout.Blocks, blocksPerWrite: Math.Clamp(LargestWrite / layout.BlockLength, 1, layout.Blocks));
        }
    }

    private double Square => spike.Unit * spike.Unit;

    /// <summary>An infinite coordinate is a variance of 0 or a chance of 1.</summary>
    public SpikeAndSlab Model(double[] x) => new(
        effects, Square * Math.Exp(x[Eps]), Square * Math.Exp(x[Eta]), Square * Math.Exp(x[Theta]), Square * Math.Exp(x[Right]),
        spike.Origin + (spike.Unit * x[Mu]), 1 / (1 + Math.Exp(-x[P])), 1 / (1 + Math.Exp(-x[Q])));

    public double[] Point(SpikeAndSlab model) =>
    [
        Math.Log(model.ReplicateVariance / Square), Math.Log(model.IndividualVariance / Square), Math.Log(model.EffectVariance / Square),
        Math.Log(model.RightVariance / Square), (model.Mean - spike.Origin) / spike.Unit,
        Math.Log(model.P / (1 - model.P)), Math.Log(model.Q / (1 - model.Q)),
    ];

    /// <summary>The log likelihood at a point; its gradient goes into the second array.</summary>
    public double Evaluate(double[] x, double[] gradient)
    {
        var model = Model(x);
        var sums = model.IsGaussian ? Sums(model.Gaussian, model) : Sums(model.Laplace, model);
        var (value, byEps, byEta, byMean) = spike.Evaluate(model);
        gradient[Eps] = model.ReplicateVariance * (byEps + sums[BlockLayout.ByReplicateVariance]);
        gradient[Eta] = model.IndividualVariance * (byEta + sums[BlockLayout.ByIndividualVariance]);
        gradient[Theta] = sums[BlockLayout.ByLogEffectVariance];
        gradient[Right] = sums[BlockLayout.ByLogRightVariance];
        gradient[Mu] = spike.Unit * (byMean + sums[BlockLayout.ByMean]);
        gradient[P] = sums[BlockLayout.ExpectedEffects] - (model.P * layout.Individuals * sums[BlockLayout.ExpectedActive]);
        gradient[Q] = sums[BlockLayout.ExpectedActive] - (model.Q * layout.Variables);
        return value + sums[BlockLayout.Likelihood];
    }

    public void Dispose()
    {
        cells.Dispose();
        counts.Dispose();
        results.Dispose();
    }

    private double[] Sums<TEffects>(TEffects family, SpikeAndSlab model)
        where TEffects : unmanaged, IEffects
    {
        var noise = new Noise(model.ReplicateVariance, model.IndividualVariance, model.Mean);
        backend.Run(new LikelihoodKernel<TEffects>(family, model.Selection, noise, layout), layout.Jobs, cells, counts, results);
        results.Read(0, parts);
        return SumParts();
    }

    [MethodImpl(Jit.Hot)]
    private double[] SumParts()
    {
        var sums = new double[BlockLayout.Results];
        for (var at = 0; at < parts.Length; at++)
        {
            sums[at / Lane.Widest % BlockLayout.Results] += parts[at];
        }

        return sums;
    }

    [MethodImpl(Jit.Hot)]
    private void Load(Individuals data, int firstBlock, int endBlock, int blocksPerWrite)
    {
        var staged = new double[blocksPerWrite * layout.BlockLength];
        for (var start = firstBlock; start < endBlock; start += blocksPerWrite)
        {
            var at = 0;
            for (var block = start; block < Math.Min(start + blocksPerWrite, endBlock); block++)
            {
                var first = block * Lane.Widest;
                for (var t = 0; t < data.Count; t++, at += layout.Stride)
                {
                    var means = data.Means(t)[first..];
                    for (var lane = 0; lane < Lane.Widest; lane++)
                    {
                        var count = lane < means.Length ? data.Observed(t, first + lane, means[lane]) : 0;
                        staged[at + lane] = count > 0 ? means[lane] : spike.Origin;
                        if (data.HasGaps)
                        {
                            staged[at + Lane.Widest + lane] = count;
                        }
                    }
                }
            }

            cells.Write(start * layout.BlockLength, staged.AsSpan(0, at));
        }
    }
}
