using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Skerry.Kernels;

namespace Skerry.Posterior;

/// <summary>
/// Undoes label switching by Stephens' (2000) method: it alternates between Q, the mean classification of the relabelled draws, and the
/// permutation of each draw that is nearest Q in Kullback-Leibler divergence. A draw's classification is its sampled allocation, whose cost
/// has Stephens' cost as its expectation, so nothing of size draws x n x K is held and no model need supply probabilities.
/// </summary>
internal sealed class Relabelling
{
    private const int MostRounds = 12;

    private readonly int components;
    private readonly int exchangeable;

    /// <summary>The samples that decide: a spread of each cluster of the pivot, so that small clusters count at any n.</summary>
    private readonly int[] anchors;

    /// <summary>The components, padded to whole vectors.</summary>
    private readonly int stride;

    private Relabelling(byte[] pivot, int components, int fixedComponents)
    {
        this.components = components;
        exchangeable = components - fixedComponents;
        stride = Lane.Pad(components);
        var members = new List<int>?[components];
        for (var i = 0; i < pivot.Length; i++)
        {
            (members[pivot[i]] ??= []).Add(i);
        }

        var clusters = members.OfType<List<int>>().ToList();
        var each = Math.Clamp(1000 / clusters.Count, 50, 250);
        anchors = [.. clusters.SelectMany(cluster => Spread.Of(cluster, each)).Order()];
    }

    /// <param name="draws">Each draw's labels, from all chains.</param>
    /// <param name="defining">The draws whose mean is Q: those with the number of clusters that is conditioned on.</param>
    /// <param name="pivot">A draw to start from.</param>
    /// <param name="components">One more than the largest label.</param>
    /// <param name="fixedComponents">How many of the last components are not exchangeable, and keep their labels.</param>
    /// <param name="pool">The threads.</param>
    /// <returns>For each draw, the new label of each component.</returns>
    public static int[][] Stephens(byte[][] draws, int[] defining, byte[] pivot, int components, int fixedComponents, WorkerPool pool)
    {
        var method = new Relabelling(pivot, components, fixedComponents);
        var sample = Array.ConvertAll(Spread.Of(defining, Math.Clamp(200_000 / method.anchors.Length, 200, 1000)), d => draws[d]);
        var logLoss = method.LogLoss([pivot], [[.. Enumerable.Range(0, components)]]);
        int[][]? permutations = null;
        for (var round = 0; round < MostRounds; round++)
        {
            var next = method.Nearest(sample, logLoss, pool);
            if (permutations is not null && next.Zip(permutations).All(pair => pair.First.SequenceEqual(pair.Second)))
            {
                break;
            }

            logLoss = method.LogLoss(sample, permutations = next);
        }

        return method.Nearest(draws, logLoss, pool);
    }

    /// <summary>-log Q, anchors by components, smoothed so that no cost is infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] LogLoss(byte[][] draws, int[][] permutations)
    {
        var logLoss = new double[anchors.Length * stride];
        for (var d = 0; d < draws.Length; d++)
        {
            for (var a = 0; a < anchors.Length; a++)
            {
                logLoss[(a * stride) + permutations[d][draws[d][anchors[a]]]]++;
            }
        }

        foreach (ref var count in logLoss.AsSpan())
        {
            count = -Math.Log((count + (1.0 / components)) / (draws.Length + 1));
        }

        return logLoss;
    }

    private int[][] Nearest(byte[][] draws, double[] logLoss, WorkerPool pool)
    {
        var permutations = new int[draws.Length][];
        pool.For(draws.Length, d => permutations[d] = Nearest(draws[d], logLoss));
        return permutations;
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

        var sums = new double[(occupied.Count + 1) * stride];
        for (var a = 0; a < anchors.Length; a++)
        {
            var row = MemoryMarshal.Cast<double, Vector<double>>(sums.AsSpan(rowOf[draw[anchors[a]]] * stride, stride));
            var own = MemoryMarshal.Cast<double, Vector<double>>(logLoss.AsSpan(a * stride, stride));
            for (var k = 0; k < row.Length; k++)
            {
                row[k] += own[k];
            }
        }

        var cost = new double[occupied.Count * exchangeable];
        for (var row = 0; row < occupied.Count; row++)
        {
            sums.AsSpan((row + 1) * stride, exchangeable).CopyTo(cost.AsSpan(row * exchangeable));
        }

        var chosen = Assignment.Solve(cost, occupied.Count, exchangeable);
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
