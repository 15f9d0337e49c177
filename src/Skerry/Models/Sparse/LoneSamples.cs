using Skerry.Kernels.Sparse;

namespace Skerry.Models.Sparse;

/// <summary>
/// Measured data have more far-out cells than normal noise, and the model can explain one only by a shift. Among thousands of variables
/// every sample has enough of them to pay for a cluster of its own. This measures that gain, so that the prior can ask for more.
/// </summary>
internal static class LoneSamples
{
    /// <summary>The usual fence for outliers, in robust standard deviations above the median.</summary>
    private const double Fence = 3;

    /// <summary>The log Bayes factor for standing alone, when all the others do, that only an outlying sample exceeds.</summary>
    public static double OrdinaryGain(Table table, ColumnMoments moments, SparsePrior priors)
    {
        var gains = new double[table.SampleCount];
        var cells = new double[table.SampleCount];
        var samples = new int[table.SampleCount];
        var propensities = priors.Propensities(moments);
        for (var j = 0; j < table.VariableCount; j++)
        {
            var count = 0;
            for (var i = 0; i < gains.Length; i++)
            {
                cells[count] = table[i, j] - moments.Mean[j];
                samples[count] = i;
                count += double.IsNaN(cells[count]) ? 0 : 1;
            }

            Array.Sort(cells, samples, 0, count);
            var whole = new Pool(0, count, 0, ((count - 1) * moments.Variance[j]) + (2 * priors.VarianceScale!.Value));
            var (pool, gain) = Peel(cells, whole, priors with { C = propensities[j].C, D = propensities[j].D });

            // The shifted cells share the variable's gain by their squared distances from the rest.
            var level = pool.Sum / pool.Count;
            var ranks = Enumerable.Range(0, pool.Start).Concat(Enumerable.Range(pool.End, count - pool.End));
            var total = ranks.Sum(rank => (cells[rank] - level) * (cells[rank] - level));
            foreach (var rank in ranks)
            {
                gains[samples[rank]] += gain * (cells[rank] - level) * (cells[rank] - level) / total;
            }
        }

        var (median, deviation) = Robust.Spread(gains);
        return Math.Round(median + (Fence * deviation), 2);
    }

    /// <summary>Shifts the farthest cell again and again, as the search's score does, and returns the pool that scored best.</summary>
    private static (Pool Pool, double Gain) Peel(double[] sorted, Pool whole, SparsePrior priors)
    {
        var pool = whole;
        var best = whole;
        var score = 0.0;
        var bestScore = 0.0;
        while (2 * (pool.Count - 1) > whole.Count)
        {
            var mean = pool.Sum / pool.Count;
            var low = mean - sorted[pool.Start] > sorted[pool.End - 1] - mean;
            var cell = sorted[low ? pool.Start : pool.End - 1];
            var squares = Math.Max(pool.Squares - ((cell - mean) * (cell - mean) * pool.Count / (pool.Count - 1)), 1e-12 * pool.Squares);
            var next = new Pool(pool.Start + (low ? 1 : 0), pool.End - (low ? 0 : 1), pool.Sum - cell, squares);
            score += LogOdds(whole, pool.Squares, next, priors);
            (best, bestScore) = score > bestScore ? (next, score) : (best, bestScore);
            pool = next;
        }

        return (best, bestScore);
    }

    /// <summary>The log odds of the last shift, which took the sum of squares from <paramref name="before"/> to that of the pool.</summary>
    private static double LogOdds(Pool whole, double before, Pool pool, SparsePrior priors)
    {
        var shifted = whole.Count - pool.Count;
        var odds = priors.A / (priors.A + priors.B) * (priors.C + shifted - 1) / (priors.D!.Value + pool.Count);
        return ((((pool.Count - 1) / 2.0) + priors.VarianceShape) * Math.Log(before / pool.Squares))
            + Math.Log(odds * Math.Sqrt(before / whole.Squares / (1 + SparseSweep.ShiftSpread)));
    }

    /// <summary>The run of a variable's sorted cells that have no shift, with their sum and their squares about their mean.</summary>
    private readonly record struct Pool(int Start, int End, double Sum, double Squares)
    {
        public int Count => End - Start;
    }
}
