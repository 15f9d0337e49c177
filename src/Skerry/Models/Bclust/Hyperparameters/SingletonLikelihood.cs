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
        layout = new BlockLayout(data.Count, data.Variables, data.HasGaps ? 2 * Lane.Widest : Lane.Widest, backend.TeamSize(Lane.Widest));
        parts = new double[layout.ResultsLength];
        cells = backend.Allocate((long)layout.Blocks * layout.BlockLength);
        results = backend.Allocate(layout.ResultsLength + (layout.Jobs * BlockLayout.ScratchLength));
        counts = backend.Upload(Array.ConvertAll(data.Replicates, count => (double)count));
        pool.For(layout.Jobs, job => Load(data, job * layout.Blocks / layout.Jobs, (job + 1) * layout.Blocks / layout.Jobs));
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
    private void Load(Individuals data, int firstBlock, int endBlock)
    {
        var block = new double[layout.BlockLength];
        for (var first = firstBlock * Lane.Widest; first < endBlock * Lane.Widest; first += Lane.Widest)
        {
            for (int t = 0, at = 0; t < data.Count; t++, at += layout.Stride)
            {
                var means = data.Means(t)[first..];
                for (var lane = 0; lane < Lane.Widest; lane++)
                {
                    var count = lane < means.Length ? data.Observed(t, first + lane, means[lane]) : 0;
                    block[at + lane] = count > 0 ? means[lane] : spike.Origin;
                    if (data.HasGaps)
                    {
                        block[at + Lane.Widest + lane] = count;
                    }
                }
            }

            cells.Write(first / Lane.Widest * block.Length, block);
        }
    }
}
