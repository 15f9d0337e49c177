using System.Runtime.CompilerServices;
using Skerry.Kernels;
using Skerry.Kernels.Gaussian;
using Skerry.Sampling;

namespace Skerry.Models.Gaussian;

/// <summary>
/// Finds where a chain should start. Gibbs sampling cannot move a whole cluster, so it stays in the mode that it starts in. The first trial
/// is the paper's start; then come other seedings, and then changes to the best so far, each dissolving one cluster and splitting another.
/// Every trial is settled by some sweeps and judged by log p(y, V). Chains search apart, so their agreement still means something.
/// </summary>
internal sealed class GaussianStart : IDisposable
{
    /// <summary>A larger table is searched on a spread of its rows.</summary>
    private const int MostSamples = 2000;

    private readonly CpuBackend backend = new();
    private readonly GaussianLayout at;
    private readonly GaussianModel model;
    private readonly ChainBank bank;
    private readonly double[] chain;

    /// <summary>
    /// The samples, gaps at the mean, both standardised and whitened by the prior's shape. Each metric finds modes that the other misses.
    /// </summary>
    private readonly double[][] metrics;

    private RandomStream random;
    private int sweeps;

    private GaussianStart(GaussianSampler sampler, RandomKey key)
    {
        at = sampler.Layout;
        model = sampler.Model;
        random = key.Stream(0);
        bank = new ChainBank(backend, sampler, new Ensemble((long)(random.Uniform() * (1L << 52))));
        chain = new double[bank.SavedLength];
        var standard = Array.ConvertAll(sampler.Space.Cells, cell => double.IsNaN(cell) ? 0 : cell);
        var whitened = Whiten(standard, model.Priors[0].Scale);
        var isSphere = at.Dimension > 1 && model.Priors[0].Scale[1] == 0;
        metrics = isSphere ? [whitened, standard] : [standard, whitened];
    }

    private Span<double> State => chain.AsSpan(Ladder.Fields);

    /// <summary>The start of a state, up to its labels, drawn given the best partition.</summary>
    public static double[] Parameters(GaussianSampler sampler, int trials, RandomKey key)
    {
        using var start = Search(sampler, trials, key);
        start.State[start.at.HasMoments] = 0;
        return start.State[..start.at.Labels].ToArray();
    }

    /// <summary>The same, given a partition that has been found already.</summary>
    public static double[] Parameters(GaussianSampler sampler, StartingPartition partition, RandomKey key)
    {
        using var start = new GaussianStart(new GaussianSampler(sampler.Space.Subset(partition.Samples), sampler.Model), key);
        start.Score(partition.Labels);
        start.State[start.at.HasMoments] = 0;
        return start.State[..start.at.Labels].ToArray();
    }

    /// <summary>The posterior's centre given the best partition, on the standard scale.</summary>
    public static NormalCluster[] Centre(GaussianSampler sampler, int trials, RandomKey key)
    {
        using var start = Search(sampler, trials, key);
        var at = start.at;
        var size = start.at.Dimension + 1;
        double[][] moments = [.. Enumerable.Range(0, at.Clusters).Select(k =>
            Enumerable.Range(0, size * size)
                .Select(e => start.State[at.Moments + (k * at.MomentsLength) + (e / size * at.RowLength) + (e % size)])
                .ToArray())];
        return start.model.Posterior(moments, at.Samples).Clusters;
    }

    /// <summary>log p(y, V) of the best partition, on the standard scale. A large table's is that of the rows that are searched.</summary>
    public static double LogMarginal(GaussianSampler sampler, int trials, RandomKey key)
    {
        using var start = Search(sampler, trials, key);
        return start.State[Replica.LogPosterior];
    }

    public void Dispose()
    {
        bank.Dispose();
        backend.Dispose();
    }

    /// <summary>Leaves the state at the best partition.</summary>
    private static GaussianStart Search(GaussianSampler sampler, int trials, RandomKey key)
    {
        var space = sampler.Space;
        var search = new GaussianStart(space.Samples <= MostSamples ? sampler
            : new GaussianSampler(space.Subset(Spread.Of([.. Enumerable.Range(0, space.Samples)], MostSamples)), sampler.Model), key);
        var best = search.PaperStart();
        var bestScore = trials > 1 ? search.Settle(best) : 0;
        for (var trial = 1; trial < trials && sampler.Components > 1; trial++)
        {
            var metric = search.metrics[trial % 2];
            var labels = trial < trials / 3 ? search.KMeans(metric, sampler.Components, rounds: 2) : search.Change(best, metric);
            if (search.Settle(labels) is var score && score > bestScore)
            {
                best = labels;
                bestScore = score;
            }
        }

        search.Score(best);
        return search;
    }

    /// <summary>
    /// k-means for the ordinary clusters, and the 20 samples farthest from their centres, at most a tenth of all, for the deviant.
    /// </summary>
    private int[] PaperStart()
    {
        var cells = metrics[0];
        var labels = KMeans(metrics[0], model.Ordinary, rounds: 10);
        if (model.Deviant)
        {
            var centers = Centers(cells, labels, model.Ordinary);
            var farthest = Enumerable.Range(0, at.Samples).OrderByDescending(i => Distance(cells, i, centers, labels[i])).ToList();
            farthest[..Math.Clamp(at.Samples / 10, 1, 20)].ForEach(i => labels[i] = model.Ordinary);
        }

        return labels;
    }

    /// <summary>From k-means++ seeds (Arthur and Vassilvitskii 2007).</summary>
    private int[] KMeans(double[] cells, int clusters, int rounds)
    {
        var labels = new int[at.Samples];
        var nearest = new double[at.Samples];
        Array.Fill(nearest, 1e100);
        for (var k = 0; k < clusters; k++)
        {
            var seed = Seeding.Next(nearest, random.Uniform());
            Claim(cells, cells, seed, k, labels, nearest);
        }

        for (var round = 0; round < rounds; round++)
        {
            var centers = Centers(cells, labels, clusters);
            Array.Fill(nearest, 1e100);
            for (var k = 0; k < clusters; k++)
            {
                Claim(cells, centers, k, k, labels, nearest);
            }
        }

        return labels;
    }

    /// <summary>
    /// Gives one cluster's samples to the nearest others, then splits a cluster between two of its members to make up the number.
    /// </summary>
    private int[] Change(int[] best, double[] cells)
    {
        int[] labels = [.. best];
        var centers = Centers(cells, best, model.Clusters);
        var dissolved = random.Index(model.Clusters);
        var nearest = Array.ConvertAll(best, label => label == dissolved ? 1e300 : 0);
        foreach (var k in Enumerable.Range(0, model.Clusters).Where(k => k != dissolved))
        {
            Claim(cells, centers, k, k, labels, nearest);
        }

        var leaving = random.Index(at.Samples);
        var members = Enumerable.Range(0, at.Samples).Where(i => labels[i] == labels[leaving]).ToList();
        var staying = members[random.Index(members.Count)];
        members.FindAll(i => Distance(cells, i, cells, leaving) <= Distance(cells, i, cells, staying)).ForEach(i => labels[i] = dissolved);
        return labels;
    }

    /// <summary>
    /// Samples from a partition, then sharpens the likelihood to find the top of the mode. The labels become those found.
    /// </summary>
    private double Settle(int[] labels)
    {
        Load(labels);
        Run(count: 12, beta: 1);
        Run(count: 2, beta: 2);
        Run(count: 2, beta: 20);
        for (var i = 0; i < labels.Length; i++)
        {
            labels[i] = (int)State[at.Labels + i];
        }

        return Score(labels);
    }

    /// <summary>A sweep from a state without parameters keeps its labels.</summary>
    private double Score(int[] labels)
    {
        Load(labels);
        Run(count: 1, beta: 1);
        return State[Replica.LogPosterior];
    }

    private void Load(int[] labels)
    {
        State[at.HasParameters] = State[at.HasMoments] = 0;
        for (var i = 0; i < labels.Length; i++)
        {
            State[at.Labels + i] = labels[i];
        }
    }

    private void Run(int count, double beta)
    {
        chain[Ladder.Beta] = beta;
        bank.Restore(0, chain);
        bank.Advance(new SweepRange(sweeps, count, BurnIn: int.MaxValue, Thin: 1));
        bank.Save(0).CopyTo(chain, 0);
        sweeps += count;
    }

    private double[] Whiten(double[] cells, double[] covariance)
    {
        double[] white = [.. cells];
        var factor = new Cholesky(covariance, at.Dimension);
        for (var start = 0; start < white.Length; start += at.Dimension)
        {
            factor.Whiten(white.AsSpan(start, at.Dimension));
        }

        return white;
    }

    /// <summary>An empty cluster's centre is the data's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Centers(double[] cells, int[] labels, int clusters)
    {
        var d = at.Dimension;
        var centers = new double[clusters * at.Dimension];
        var counts = new int[clusters];
        for (var i = 0; i < labels.Length; i++)
        {
            var share = 1.0 / ++counts[labels[i]];
            for (var a = 0; a < d; a++)
            {
                centers[(labels[i] * d) + a] += share * (cells[(i * d) + a] - centers[(labels[i] * d) + a]);
            }
        }

        return centers;
    }

    /// <summary>Gives the label to each sample that is nearer to this point than to any before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Claim(double[] cells, double[] points, int point, int label, int[] labels, double[] nearest)
    {
        for (var i = 0; i < labels.Length; i++)
        {
            if (nearest[i] > 0 && Distance(cells, i, points, point) is var distance && distance < nearest[i])
            {
                labels[i] = label;
                nearest[i] = distance;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Distance(double[] cells, int sample, double[] points, int point)
    {
        ReadOnlySpan<double> x = cells.AsSpan(sample * at.Dimension, at.Dimension);
        ReadOnlySpan<double> y = points.AsSpan(point * at.Dimension, x.Length);
        var sum = 0.0;
        for (var a = 0; a < x.Length; a++)
        {
            sum += (x[a] - y[a]) * (x[a] - y[a]);
        }

        return sum;
    }
}
