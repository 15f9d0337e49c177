using System.Runtime.CompilerServices;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Models.Bcvs;

/// <summary>
/// Finds where a chain should start, since moving one sample at a time seldom leaves a mode. The first trials are k-means on some leading
/// factors; the later ones merge and split clusters of the best so far. Chains search apart, so their agreement still means something.
/// </summary>
internal sealed class BcvsStart(BcvsSampler sampler, RandomKey key)
{
    private readonly BcvsModel model = sampler.Model;
    private RandomStream random = key.Stream(0);

    private bool IsOpenEnded => model.Options.Partitions == BcvsPartitions.DirichletProcess;

    /// <param name="trials">How many partitions to try.</param>
    /// <param name="peaks">Gains the top of every mode that was met.</param>
    public BcvsState Search(int trials, List<(BcvsState State, double LogPosterior)>? peaks = null)
    {
        var best = KMeans(model.Factors.Length, standardised: false);
        if (trials == 1 || sampler.Components == 1)
        {
            return best;
        }

        using var walker = new BcvsWalker(sampler, (long)(random.Uniform() * (1L << 52)));
        (best, var height) = walker.Settle(best);
        peaks?.Add((best, height));
        for (var trial = 1; trial < trials; trial++)
        {
            var factors = 1 + random.Index(model.Factors.Length);
            var standardised = trial % 2 == 0;
            var start = trial < trials / 3 ? KMeans(factors, standardised)
                : best with { Labels = Change(best.Labels, factors, standardised) };
            var (state, logPosterior) = walker.Settle(start);
            peaks?.Add((state, logPosterior));
            if (logPosterior > height + 1e-6)
            {
                best = state;
                height = logPosterior;
            }
        }

        return best;
    }

    private BcvsState KMeans(int factors, bool standardised)
    {
        var clusters = IsOpenEnded ? 1 + random.Index(Math.Min(sampler.Components, 10)) : sampler.Components;
        return BcvsState.Plain(Divide([.. Enumerable.Range(0, model.Samples)], clusters, factors, standardised), model.Factors.Length);
    }

    /// <summary>Merges two clusters and splits one. Where their number is free, it may do only one of the two.</summary>
    private int[] Change(int[] best, int factors, bool standardised)
    {
        int[] labels = [.. best];
        int[] occupied = [.. best.Distinct().Order()];
        var kind = IsOpenEnded ? random.Index(3) : 0;
        if (occupied.Length > 1 && (kind < 2 || occupied.Length == sampler.Components))
        {
            var leaving = random.Index(occupied.Length);
            labels.AsSpan().Replace(occupied[leaving], occupied[(leaving + 1 + random.Index(occupied.Length - 1)) % occupied.Length]);
        }

        var sizes = labels.CountBy(label => label).ToDictionary();
        int[] divisible = [.. labels.Where(label => sizes[label] > 1)];
        if (kind != 1 && divisible.Length > 0 && sizes.Count < sampler.Components)
        {
            var split = divisible[random.Index(divisible.Length)];
            var spare = Enumerable.Range(0, sampler.Components).First(label => !sizes.ContainsKey(label));
            int[] members = [.. Enumerable.Range(0, labels.Length).Where(i => labels[i] == split)];
            foreach (var (member, half) in members.Zip(Divide(members, 2, factors, standardised)))
            {
                labels[member] = half == 0 ? split : spare;
            }
        }

        return labels;
    }

    /// <summary>A few rounds of k-means from k-means++ seeds, each of which stays in its own cluster so that none is empty.</summary>
    private int[] Divide(int[] members, int clusters, int factors, bool standardised)
    {
        double[][] columns = [.. model.Factors.Take(factors).Select((factor, f) =>
        {
            var origin = model.Scales[f].Lowest;
            var unit = model.Scales[standardised ? f : 0].Spread;
            return Array.ConvertAll(members, i => (factor[i] - origin) / unit);
        })];
        var labels = new int[members.Length];
        var nearest = new double[members.Length];
        var seeds = new int[clusters];
        Array.Fill(nearest, 1e100);
        for (var k = 0; k < clusters; k++)
        {
            seeds[k] = Seed(nearest, seeds.AsSpan(0, k));
            Claim(columns, Array.ConvertAll(columns, column => column[seeds[k]]), k, labels, nearest);
        }

        for (var round = 0; ; round++)
        {
            foreach (var (k, seed) in seeds.Index())
            {
                labels[seed] = k;
            }

            if (round == 3)
            {
                return labels;
            }

            Array.Fill(nearest, 1e100);
            foreach (var (k, centre) in Centres(columns, labels, clusters).Index())
            {
                Claim(columns, centre, k, labels, nearest);
            }
        }
    }

    private int Seed(double[] nearest, ReadOnlySpan<int> taken)
    {
        var seed = Seeding.Next(nearest, random.Uniform());
        while (taken.Contains(seed))
        {
            seed = (seed + 1) % nearest.Length;
        }

        return seed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] Centres(double[][] columns, int[] labels, int clusters)
    {
        var centres = new double[clusters][];
        for (var k = 0; k < clusters; k++)
        {
            centres[k] = new double[columns.Length];
        }

        var shares = Enumerable.Range(0, clusters).Select(k => 1.0 / labels.AsSpan().Count(k)).ToArray();
        for (var i = 0; i < labels.Length; i++)
        {
            for (var f = 0; f < columns.Length; f++)
            {
                centres[labels[i]][f] += shares[labels[i]] * columns[f][i];
            }
        }

        return centres;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Claim(double[][] columns, double[] centre, int label, int[] labels, double[] nearest)
    {
        for (var i = 0; i < labels.Length; i++)
        {
            var distance = 0.0;
            for (var f = 0; f < columns.Length; f++)
            {
                distance += (columns[f][i] - centre[f]) * (columns[f][i] - centre[f]);
            }

            if (distance < nearest[i])
            {
                labels[i] = label;
                nearest[i] = distance;
            }
        }
    }
}
