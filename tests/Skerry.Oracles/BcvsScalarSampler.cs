using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Skerry.Oracles;

/// <summary>
/// Anchor-mode BCVS with independent noise and the paper's priors, as a careful programmer would write it without SIMD: rank-one Cholesky
/// updates, tables of the gamma functions, no allocation, and a sample that stays put costs a copy instead of a second update.
/// </summary>
public sealed class BcvsScalarSampler
{
    private const double Rho = 0.01;
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly double[][] rows;
    private readonly int factors;
    private readonly Cluster[] clusters;
    private readonly Cluster spare;
    private readonly double[] halfGamma, logRho, logJoin, noise, weights, work, gains;
    private readonly double concentration;
    private ulong random;

    /// <summary>Starts from labels that leave no cluster empty, on standardised factors given as rows.</summary>
    public BcvsScalarSampler(double[][] rows, int[] labels, double concentration, ulong seed)
    {
        this.rows = rows;
        Labels = [.. labels];
        factors = rows[0].Length;
        this.concentration = concentration;
        random = seed;
        clusters = [.. Enumerable.Range(0, labels.Max() + 1).Select(_ => new Cluster(factors))];
        var sizes = Enumerable.Range(0, rows.Length + factors + 2);
        halfGamma = [.. sizes.Select(m => m == 0 ? 0 : SpecialFunctions.GammaLn(m / 2.0))];
        logRho = [.. sizes.Select(m => Math.Log(m + Rho))];
        logJoin = [.. sizes.Select(m => Math.Log(m + concentration))];
        noise = [.. Enumerable.Range(0, factors).Select(f => new BcvsExact().LogMarginal([.. rows.Select(row => new[] { row[f] })]))];
        spare = new Cluster(factors);
        weights = new double[Math.Max(factors, clusters.Length)];
        work = new double[factors];
        gains = new double[factors];
    }

    /// <summary>Each sample's cluster.</summary>
    public int[] Labels { get; }

    /// <summary>k.</summary>
    public int Informative { get; private set; }

    /// <summary>The log posterior, up to a constant, of the state that the last sweep started from.</summary>
    public double LogPosterior { get; private set; }

    /// <summary>Draws k, then every label.</summary>
    [MethodImpl(Hot)]
    public void Sweep()
    {
        Refresh();
        DrawAnchor();
        var k = Informative;
        for (var i = 0; i < rows.Length; i++)
        {
            var own = clusters[Labels[i]];
            if (own.Count == 1)
            {
                continue;
            }

            spare.CopyFrom(own, k);
            own.Change(rows[i], k, -1, work);
            for (var j = 0; j < clusters.Length; j++)
            {
                var n = clusters[j].Count;
                weights[j] = logJoin[n] + halfGamma[n + k + 1] - halfGamma[n + 1] + (0.5 * k * (logRho[n] - logRho[n + 1]))
                    - clusters[j].HalfLogDeterminant
                    - (0.5 * (n + k + 1) * Math.Log(1 + ((n + Rho) / (n + Rho + 1) * clusters[j].Distance(rows[i], k, work))));
            }

            Labels[i] = Pick(clusters.Length);
            if (clusters[Labels[i]] == own)
            {
                own.CopyFrom(spare, k);
            }
            else
            {
                clusters[Labels[i]].Change(rows[i], k, 1, work);
            }
        }
    }

    [MethodImpl(Hot)]
    private void Refresh()
    {
        foreach (var cluster in clusters)
        {
            cluster.Clear();
        }

        for (var i = 0; i < rows.Length; i++)
        {
            clusters[Labels[i]].Accumulate(rows[i]);
        }

        foreach (var cluster in clusters)
        {
            cluster.Factorise();
        }
    }

    [MethodImpl(Hot)]
    private void DrawAnchor()
    {
        var constant = 0.0;
        for (var f = 0; f < factors; f++)
        {
            gains[f] = -noise[f];
            constant = constant + noise[f];
        }

        foreach (var cluster in clusters)
        {
            var n = cluster.Count;
            var halfLog = 0.0;
            constant += SpecialFunctions.GammaLn(n + concentration);
            for (var f = 0; f < factors; f++)
            {
                var logDiagonal = Math.Log(cluster.Diagonal(f));
                gains[f] += halfGamma[n + f + 1] - halfGamma[f + 1] + (0.5 * (logRho[0] - logRho[n] - (n * Math.Log(Math.PI)))) - halfLog
                    - ((n + f + 1) * logDiagonal);
                halfLog += logDiagonal;
            }
        }

        for (var f = 0; f < factors; f++)
        {
            weights[f] = gains[f] += f == 0 ? constant : gains[f - 1];
        }

        Informative = 1 + Pick(factors);
        LogPosterior = gains[Informative - 1];
        foreach (var cluster in clusters)
        {
            cluster.HalfLogDeterminant = 0;
            for (var f = 0; f < Informative; f++)
            {
                cluster.HalfLogDeterminant += Math.Log(cluster.Diagonal(f));
            }
        }
    }

    [MethodImpl(Hot)]
    private int Pick(int count)
    {
        var largest = weights[0];
        double total = 0;
        for (var j = 1; j < count; j++)
        {
            largest = weights[j] > largest ? weights[j] : largest;
        }

        for (var j = 0; j < count; j++)
        {
            weights[j] = total += Math.Exp(weights[j] - largest);
        }

        // SplitMix64.
        var bits = random += 0x9E37_79B9_7F4A_7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58_476D_1CE4_E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D0_49BB_1331_11EB;
        var threshold = total * (long)((bits ^ (bits >> 31)) >> 11) / (1L << 53);
        var choice = 0;
        while (choice < count - 1 && weights[choice] < threshold)
        {
            choice++;
        }

        return choice;
    }

    /// <summary>A cluster's posterior mean, and the Cholesky factor of S_0 + SS packed row by row.</summary>
    private sealed class Cluster(int factors)
    {
        private readonly double[] mean = new double[factors];
        private readonly double[] lower = new double[Row(factors)];

        public int Count { get; private set; }

        public double HalfLogDeterminant { get; set; }

        public double Diagonal(int f) => lower[Row(f) + f];

        public void Clear()
        {
            Count = 0;
            Array.Clear(mean);
            Array.Clear(lower);
        }

        [MethodImpl(Hot)]
        public void CopyFrom(Cluster other, int k)
        {
            Count = other.Count;
            HalfLogDeterminant = other.HalfLogDeterminant;
            other.mean.AsSpan(0, k).CopyTo(mean);
            other.lower.AsSpan(0, Row(k)).CopyTo(lower);
        }

        [MethodImpl(Hot)]
        public void Accumulate(double[] x)
        {
            Count++;
            for (var a = 0; a < x.Length; a++)
            {
                var row = lower.AsSpan(Row(a), a + 1);
                var value = x[a];
                mean[a] += value;
                for (var b = 0; b < row.Length; b++)
                {
                    row[b] += value * x[b];
                }
            }
        }

        [MethodImpl(Hot)]
        public void Factorise()
        {
            for (var a = 0; a < factors; a++)
            {
                var total = mean[a];
                mean[a] /= Count + Rho;
                for (var b = 0; b <= a; b++)
                {
                    var sum = lower[Row(a) + b] - (total * mean[b]) + (a == b ? 1 : 0);
                    for (var c = 0; c < b; c++)
                    {
                        sum -= lower[Row(a) + c] * lower[Row(b) + c];
                    }

                    lower[Row(a) + b] = a == b ? Math.Sqrt(sum) : sum / Diagonal(b);
                }
            }
        }

        [MethodImpl(Hot)]
        public double Distance(double[] x, int k, double[] solved)
        {
            var distance = 0.0;
            for (var a = 0; a < k; a++)
            {
                var row = lower.AsSpan(Row(a), a);
                var sum = x[a] - mean[a];
                for (var b = 0; b < row.Length; b++)
                {
                    sum -= row[b] * solved[b];
                }

                solved[a] = sum /= Diagonal(a);
                distance += sum * sum;
            }

            return distance;
        }

        /// <summary>Adds a sample, or with a sign of -1 removes it.</summary>
        [MethodImpl(Hot)]
        public void Change(double[] x, int k, int sign, double[] offset)
        {
            var share = 1 / (Count + sign + Rho);
            var root = Math.Sqrt((Count + Rho) * share);
            double growth = 1;
            for (var a = 0; a < k; a++)
            {
                offset[a] = root * (x[a] - mean[a]);
                mean[a] += sign * share * (x[a] - mean[a]);
            }

            for (var a = 0; a < k; a++)
            {
                var old = Diagonal(a);
                var renewed = Math.Sqrt((old * old) + (sign * offset[a] * offset[a]));
                var cosine = renewed / old;
                var sine = offset[a] / old;
                var secant = old / renewed;
                lower[Row(a) + a] = renewed;
                growth = growth * cosine;
                for (int b = a + 1, at = Row(b) + a; b < k; at += ++b)
                {
                    var cell = lower[at] = (lower[at] + (sign * sine * offset[b])) * secant;
                    offset[b] = (cosine * offset[b]) - (sine * cell);
                }
            }

            Count += sign;
            HalfLogDeterminant += Math.Log(growth);
        }

        private static int Row(int index) => (index * (index + 1)) >> 1;
    }
}
