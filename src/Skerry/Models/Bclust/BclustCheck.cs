using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Models.Bclust;

/// <summary>Runs bclust's kernels for one kind of slab on five rows of 27 variables, complete and with missing cells.</summary>
internal abstract class BclustCheck(EffectFamily effects, MergeScore score) : IKernelCheck
{
    /// <summary>Every back end pads these variables to 32. The padding adds a constant to the scores.</summary>
    private const int Rows = 5, Variables = 27;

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
        SlotPair[] pairs = [new(0, 1, Before), new(0, 2, Before), new(1, 2, Before) { IsLater = true }];
        var precise = new double[pairs.Length];
        var errors = new double[pairs.Length];
        var direct = new double[1];
        store.EnterAll(data.Count, Before);
        store.Score(pairs, precise: true, precise, errors);
        store.Update([new SlotChange(0, 0, 2, 1, Before, After)], Range);
        var (logLikelihood, rise, laterRise) = store.Outcome();
        store.Rises([new(Before, Range)], After, direct);
        List<double> results = [.. precise, .. direct, logLikelihood, rise, laterRise, .. store.Read(After, 1)[0]];
        results.AddRange(Screen(backend, data, model, pairs));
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

    /// <summary>Floats round differently on each back end, so screened scores and their rises are scaled down to compare.</summary>
    private double[] Screen(Backend backend, Individuals data, SpikeAndSlab model, SlotPair[] pairs)
    {
        const double Scale = 1e-7;
        using var store = ClusterStore.OfIndividuals(backend, data, model, score, spare: 2);
        var scores = new double[pairs.Length];
        var errors = new double[pairs.Length];
        store.EnterAll(data.Count, data.Count);
        store.Score(pairs, precise: false, scores, errors);
        store.Update([new SlotChange(0, 0, 2, 1, data.Count, data.Count + 1)]);
        var (_, rise, laterRise) = store.Outcome();
        double[] values = [.. scores, .. errors, rise, laterRise];
        return Array.ConvertAll(values, value => Scale * value);
    }

    /// <summary>A whole search as a device makes it, with three of five individuals tied, in batches too small for a pass.</summary>
    internal sealed class Search : IKernelCheck
    {
        public string Name => "bclust search";

        public double[] Run(Backend backend)
        {
            double[,] cells = { { 3, -1, 0.5 }, { 0, 0.3, 4 }, { 3, -1, 0.5 }, { -0.4, 0, 5 }, { 3, -1, 0.5 } };
            var data = Individuals.Of(new Table(cells), null);
            var model = new SpikeAndSlab(EffectFamily.Gaussian, 0.4, 0, 3, 3, 0.1, 0.4, 0.3);
            using var store = ClusterStore.OfIndividuals(backend, data, model, MergeScore.Exact, spare: 1);
            store.EnterAll(data.Count, data.Count);
            var path = ResidentSearch.Run(backend, store, data.Count, capacity: data.Count);
            return [.. path.Left, .. path.Right, .. path.LogPosteriors];
        }
    }

    internal sealed class Gaussian() : BclustCheck(EffectFamily.Gaussian, MergeScore.Exact);

    internal sealed class Laplace() : BclustCheck(EffectFamily.Laplace, MergeScore.Exact);

    internal sealed class PooledGaussian() : BclustCheck(EffectFamily.Gaussian, MergeScore.Pooled);

    internal sealed class PooledLaplace() : BclustCheck(EffectFamily.Laplace, MergeScore.Pooled);
}
