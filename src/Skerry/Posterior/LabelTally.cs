using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Skerry.Kernels;

namespace Skerry.Posterior;

/// <summary>
/// How often each sample falls in each cluster, over some draws. It counts a block of samples at a time, so nothing of the size of
/// samples by clusters is held unless that is the answer.
/// </summary>
/// <param name="draws">Each draw's labels.</param>
/// <param name="clusterOf">For each draw, the cluster that each of its labels counts for.</param>
/// <param name="clusters">How many there are.</param>
internal sealed class LabelTally(byte[][] draws, int[][] clusterOf, int clusters)
{
    private const int Block = 1024;

    private int Samples => draws[0].Length;

    private int DrawCount => draws.Length;

    private int Blocks => (Samples + Block - 1) / Block;

    /// <summary>The chains' likeliest partitions, and the largest mean total variation distance between two chains' frequencies.</summary>
    /// <param name="chains">With equally many draws.</param>
    /// <param name="pool">The threads.</param>
    public static (int[][] Partitions, double LargestGap) Compare(LabelTally[] chains, WorkerPool pool)
    {
        var partitions = Array.ConvertAll(chains, chain => new int[chain.Samples]);
        var gaps = new long[chains.Length * chains.Length];
        pool.For(chains[0].Blocks, block =>
        {
            var counts = Array.ConvertAll(chains, chain => chain.Count(block));
            for (var a = 0; a < chains.Length; a++)
            {
                chains[a].WriteLikeliest(counts[a], partitions[a].AsSpan(block * Block));
                for (var b = 0; b < a; b++)
                {
                    Interlocked.Add(ref gaps[(a * chains.Length) + b], Distance(counts[a], counts[b]));
                }
            }
        });
        return (partitions, gaps.Max() / (2.0 * chains[0].Samples * chains[0].DrawCount));
    }

    /// <summary>Each sample's commonest cluster, and whether it is there in every draw.</summary>
    public (int[] Labels, bool[] IsSettled) Likeliest(WorkerPool pool)
    {
        var labels = new int[Samples];
        var isSettled = new bool[Samples];
        pool.For(Blocks, block =>
        {
            var counts = Count(block);
            var first = block * Block;
            WriteLikeliest(counts, labels.AsSpan(first));
            for (var i = 0; i < counts.Length / clusters; i++)
            {
                isSettled[first + i] = counts[(i * clusters) + labels[first + i]] == draws.Length;
            }
        });
        return (labels, isSettled);
    }

    /// <summary>Puts the frequencies in every place of a row-major table that holds NaN.</summary>
    public void FillFrequencies(double[] table, WorkerPool pool) => pool.For(Blocks, block =>
    {
        var own = table.AsSpan(block * Block * clusters, Math.Min(Block, Samples - (block * Block)) * clusters);
        if (TensorPrimitives.IsNaNAny<double>(own))
        {
            var counts = Count(block);
            for (var at = 0; at < own.Length; at++)
            {
                own[at] = double.IsNaN(own[at]) ? (double)counts[at] / draws.Length : own[at];
            }
        }
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Distance(int[] first, int[] second)
    {
        var distance = 0L;
        for (var at = 0; at < first.Length; at++)
        {
            distance += first[at] > second[at] ? first[at] - second[at] : second[at] - first[at];
        }

        return distance;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Count(int block)
    {
        var samples = Math.Min(Block, Samples - (block * Block));
        var step = clusters;
        var counts = new int[samples * step];
        for (var d = 0; d < draws.Length; d++)
        {
            var columns = clusterOf[d];
            var row = 0;
            foreach (var label in draws[d].AsSpan(block * Block, samples))
            {
                counts[row + columns[label]]++;
                row += step;
            }
        }

        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteLikeliest(int[] counts, Span<int> labels)
    {
        for (var i = 0; i * clusters < counts.Length; i++)
        {
            var row = counts.AsSpan(i * clusters, clusters);
            var best = 0;
            var most = 0;
            for (var k = 0; k < row.Length && 2 * most <= draws.Length; k++)
            {
                best = row[k] > most ? k : best;
                most = Math.Max(most, row[k]);
            }

            labels[i] = best;
        }
    }
}
