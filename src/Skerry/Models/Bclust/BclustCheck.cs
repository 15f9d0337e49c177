using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Models.Bclust;

/// <summary>Runs bclust's kernels for one kind of slab on five rows of eleven variables, complete and with missing cells.</summary>
internal abstract class BclustCheck(EffectFamily effects, MergeScore score) : IKernelCheck
{
    private const int Rows = 5, Variables = 11;

    public string Name => $"bclust, {Json.Word(effects)} effects, {Json.Word(score)} score";

    public double[] Run(Backend backend) => [.. Run(backend, Data(withGaps: false)), .. Run(backend, Data(withGaps: true))];

    /// <summary>Three individuals, with values from noise to effects so large that B is beyond a double.</summary>
    private static Individuals Data(bool withGaps)
    {
        var cells = new double[Rows, Variables];
        for (var at = 0; at < cells.Length; at++)
        {
            cells[at / Variables, at % Variables] = withGaps && at % 7 == 3
                ? double.NaN
                : ((at * 37 % 23) - 11) * (at % Variables == 2 ? 6 : 0.2);
        }

        return Individuals.Of(new Table(cells).With(new Annotation("individual", ["a", "a", "b", "c", "c"])), "individual");
    }

    private List<double> Run(Backend backend, Individuals data)
    {
        const int Before = 3, After = 4, Range = 5;
        var model = new SpikeAndSlab(effects, 0.4, 0.3, 3, 5, 0.1, 0.4, 0.3);
        using var store = ClusterStore.OfIndividuals(backend, data, model, score, spare: 3);
        var rough = new double[3];
        var precise = new double[1];
        var direct = new double[1];
        store.Update([store.Enter(0, Before, Before), store.Enter(1, Before, Before), store.Enter(2, Before, Before)]);
        store.Score([new(0, 1, Before), new(0, 2, Before), new(1, 2, Before) { IsLater = true }], precise: false, rough);
        store.Update([new SlotChange(0, 0, 2, 1, Before, After)], Range);
        store.Score([new(0, 1, After)], precise: true, precise);
        var (logLikelihood, rise, laterRise) = store.Outcome();
        store.Rises([new(Before, Range)], After, direct);
        List<double> results = [.. rough, .. precise, .. direct, logLikelihood, rise, laterRise, .. store.Read(After, 1)[0]];
        if (score == MergeScore.Exact)
        {
            using var pool = new WorkerPool(1);
            using var likelihood = new SingletonLikelihood(backend, pool, data, new Spike(data), effects);
            var gradient = new double[SingletonLikelihood.Coordinates];
            results.Add(likelihood.Evaluate(likelihood.Point(model), gradient));
            results.AddRange(gradient);
        }

        return results;
    }

    internal sealed class Gaussian() : BclustCheck(EffectFamily.Gaussian, MergeScore.Exact);

    internal sealed class Laplace() : BclustCheck(EffectFamily.Laplace, MergeScore.Exact);

    internal sealed class PooledGaussian() : BclustCheck(EffectFamily.Gaussian, MergeScore.Pooled);

    internal sealed class PooledLaplace() : BclustCheck(EffectFamily.Laplace, MergeScore.Pooled);
}
