using Skerry.Kernels;
using Skerry.Models.Bclust;

namespace Skerry.Bench;

/// <summary>Unreplicated data from bclust's scenario, with the hyperparameters that made them.</summary>
internal sealed class BclustProblem(int samples, int variables, double missing = 0)
{
    public static SpikeAndSlab Gaussian { get; } = new(EffectFamily.Gaussian, 2, 0, 25, 25, 0, 0.5, 0.5);

    public static SpikeAndSlab Laplace { get; } = new(EffectFamily.Laplace, 2, 0, 12.5, 12.5, 0, 0.5, 0.5);

    public Table Table { get; } = Draw(samples, variables, missing);

    public Individuals Data => field ??= Individuals.Of(Table, null);

    public MergePath Search(Backend backend, SpikeAndSlab? model = null) =>
        MergeSearch.Run(backend, Data, model ?? Gaussian, MergeScore.Exact);

    public double Seconds(Backend backend, int runs, SpikeAndSlab? model = null) => Measure.Seconds(() => Search(backend, model), runs);

    /// <summary>The pair kernel alone, on every pair of samples: terms (one variable of one pair) a second.</summary>
    public double TermsPerSecond(Backend backend, SpikeAndSlab model, bool precise)
    {
        using var store = ClusterStore.OfIndividuals(backend, Data, model, MergeScore.Exact, spare: 1);
        store.EnterAll(samples, samples);
        SlotPair[] pairs =
            [.. Enumerable.Range(0, samples).SelectMany(i => Enumerable.Range(0, i).Select(j => new SlotPair(j, i, samples)))];
        var scores = new double[pairs.Length];
        var errors = new double[pairs.Length];
        return (double)pairs.Length * variables / Measure.Seconds(() => store.Score(pairs, precise, scores, errors), runs: 60);
    }

    private static Table Draw(int samples, int variables, double missing)
    {
        var table = Simulation.Draw("bclust", new() { Samples = samples, Variables = variables }).Table;
        var random = new Random(1);
        return missing == 0 ? table
            : new(Array.ConvertAll(table.Cells, y => random.NextDouble() < missing ? double.NaN : y), table.SampleIds, table.Variables);
    }
}
