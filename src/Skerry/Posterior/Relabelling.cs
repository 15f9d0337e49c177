using System.Runtime.CompilerServices;

namespace Skerry.Posterior;

/// <summary>
/// Undoes label switching by Stephens' (2000) method: it alternates between Q, the mean classification of the relabelled draws, and the
/// permutation of each draw that is nearest Q in Kullback-Leibler divergence. A draw's classification is its sampled allocation, whose cost
/// has Stephens' cost as its expectation, so nothing of size draws x n x K is held and no model need supply probabilities.
/// </summary>
internal sealed class Relabelling
{
    private const int AnchorsPerCluster = 250;
    private const int MostRounds = 12;

    private readonly int components;
    private readonly int exchangeable;

    /// <summary>The samples that decide: a spread of each cluster of the pivot, so that small clusters count at any n.</summary>
    private readonly int[] anchors;

    private Relabelling(int[] pivot, int components, int fixedComponents)
    {
        this.components = components;
        exchangeable = components - fixedComponents;
        anchors = [.. Enumerable.Range(0, pivot.Length).GroupBy(i => pivot[i])
            .SelectMany(cluster => Spread.Of([.. cluster], AnchorsPerCluster)).Order()];
    }

    /// <param name="draws">Each draw's labels, from all chains.</param>
    /// <param name="defining">The draws whose mean is Q: those with the number of clusters that is conditioned on.</param>
    /// <param name="pivot">A draw to start from.</param>
    /// <param name="components">One more than the largest label.</param>
    /// <param name="fixedComponents">How many of the last components are not exchangeable, and keep their labels.</param>
    /// <returns>For each draw, the new label of each component.</returns>
    public static int[][] Stephens(byte[][] draws, int[] defining, byte[] pivot, int components, int fixedComponents)
    {
        var method = new Relabelling(Array.ConvertAll(pivot, label => (int)label), components, fixedComponents);
        var sample = Array.ConvertAll(Spread.Of(defining, 1000), d => draws[d]);
        var logLoss = method.LogLoss([pivot], [[.. Enumerable.Range(0, components)]]);
        int[][]? permutations = null;
        for (var round = 0; round < MostRounds; round++)
        {
            var next = Array.ConvertAll(sample, draw => method.Nearest(draw, logLoss));
            if (permutations is not null && next.Zip(permutations).All(pair => pair.First.SequenceEqual(pair.Second)))
            {
                break;
            }

            logLoss = method.LogLoss(sample, permutations = next);
        }

        return Array.ConvertAll(draws, draw => method.Nearest(draw, logLoss));
    }

    /// <summary>-log Q, anchors by components, smoothed so that no cost is infinite.</summary>
    private double[] LogLoss(byte[][] draws, int[][] permutations)
    {
        var counts = new double[anchors.Length * components];
        foreach (var (draw, permutation) in draws.Zip(permutations))
        {
            for (var a = 0; a < anchors.Length; a++)
            {
                counts[(a * components) + permutation[draw[anchors[a]]]]++;
            }
        }

        return Array.ConvertAll(counts, count => -Math.Log((count + (1.0 / components)) / (draws.Length + 1)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Nearest(byte[] draw, double[] logLoss)
    {
        // Only occupied components have a cost; the empty ones take the labels left over, in order.
        var rowOf = new int[components];
        var occupied = new List<int>();
        foreach (var anchor in anchors)
        {
            if (draw[anchor] < exchangeable && rowOf[draw[anchor]] == 0)
            {
                occupied.Add(draw[anchor]);
                rowOf[draw[anchor]] = occupied.Count;
            }
        }

        var cost = new double[(occupied.Count + 1) * exchangeable];
        for (var a = 0; a < anchors.Length; a++)
        {
            var row = cost.AsSpan(rowOf[draw[anchors[a]]] * exchangeable, exchangeable);
            var own = logLoss.AsSpan(a * components, exchangeable);
            for (var k = 0; k < row.Length; k++)
            {
                row[k] += own[k];
            }
        }

        var chosen = Assignment.Solve(cost.AsSpan(exchangeable), occupied.Count, exchangeable);
        var permutation = new int[components];
        for (int j = 0, spare = 0; j < components; j++)
        {
            while (Array.IndexOf(chosen, spare) >= 0)
            {
                spare++;
            }

            permutation[j] = j >= exchangeable ? j : rowOf[j] > 0 ? chosen[rowOf[j] - 1] : spare++;
        }

        return permutation;
    }
}
