namespace Skerry.Oracles;

/// <summary>bclust's model (3) in plain scalar code. An individual is an array of replicates, each a row in which NaN is missing.</summary>
/// <param name="Eps">The variance between replicates.</param>
/// <param name="Eta">The variance between individuals.</param>
/// <param name="Theta">The variance of Gaussian effects, or of the left tail of Laplace effects.</param>
/// <param name="Right">The variance of the right tail; null for Gaussian effects.</param>
/// <param name="Mu">The mean.</param>
/// <param name="P">The chance that a cluster has an effect on an active variable.</param>
/// <param name="Q">The chance that a variable is active.</param>
public sealed record PlainSpikeAndSlab(double Eps, double Eta, double Theta, double? Right, double Mu, double P, double Q)
{
    public static double LogSum(double a, double b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    /// <summary>Equation (9).</summary>
    public static double LogPrior(IReadOnlyCollection<int> sizes) =>
        LogFactorial(sizes.Count - 1) + sizes.Sum(LogFactorial) - Math.Log(sizes.Sum()) - LogFactorial(sizes.Sum() + sizes.Count - 1);

    public static double LogFactorial(int n) => Enumerable.Range(1, n).Sum(k => Math.Log(k));

    /// <summary>log(Phi(-z) / phi(z)), by Taylor's series near 0 and Laplace's continued fraction beyond.</summary>
    public static double LogMills(double z)
    {
        if (Math.Abs(z) < 2)
        {
            var sum = z;
            var term = z;
            for (var k = 3; k < 70; k += 2)
            {
                sum += term *= z * z / k;
            }

            return Math.Log((Math.Sqrt(Math.PI / 2) * Math.Exp(z * z / 2)) - sum);
        }

        var fraction = Math.Abs(z);
        for (var k = 120; k > 0; k--)
        {
            fraction = Math.Abs(z) + (k / fraction);
        }

        return z > 0 ? -Math.Log(fraction) : (z * z / 2) + Math.Log(Math.Sqrt(2 * Math.PI) - (Math.Exp(-z * z / 2) / fraction));
    }

    /// <summary>log B = log f1 - log f0, from a cluster's S and W.</summary>
    public double LogRatio(double sum, double weight)
    {
        if (Right is not { } right || weight == 0)
        {
            return 0.5 * ((Theta * sum * sum / (1 + (Theta * weight))) - Math.Log(1 + (Theta * weight)));
        }

        var sl = Math.Sqrt(Theta);
        var sr = Math.Sqrt(right);
        var root = Math.Sqrt(weight);
        return LogSum(
            LogMills((sum + (1 / sl)) / root) - Math.Log(2 * sl * root), LogMills(((1 / sr) - sum) / root) - Math.Log(2 * sr * root));
    }

    /// <summary>An individual's S and W on one variable.</summary>
    public (double Sum, double Weight) Statistics(IEnumerable<double[]> replicates, int variable)
    {
        var values = Observed(replicates, variable);
        var weight = 1 / (Eta + (Eps / values.Length));
        return values.Length == 0 ? (0, 0) : (weight * (values.Average() - Mu), weight);
    }

    /// <summary>Equation (7), for one individual on one variable.</summary>
    public double LogSpike(IEnumerable<double[]> replicates, int variable)
    {
        var values = Observed(replicates, variable);
        if (values.Length == 0)
        {
            return 0;
        }

        var count = values.Length;
        var mean = values.Average();
        return -0.5 * ((count * Math.Log(2 * Math.PI)) + ((count - 1) * Math.Log(Eps)) + Math.Log((count * Eta) + Eps)
            + (values.Sum(y => (y - mean) * (y - mean)) / Eps) + ((mean - Mu) * (mean - Mu) / (Eta + (Eps / count))));
    }

    /// <summary>log B of a cluster of individuals on one variable.</summary>
    public double LogRatio(IReadOnlyList<double[][]> cluster, int variable, bool pooled = false)
    {
        if (pooled)
        {
            double[][] all = [.. cluster.SelectMany(individual => individual)];
            return LogSpike(all, variable) + LogRatio([all], variable) - cluster.Sum(individual => LogSpike(individual, variable));
        }

        var parts = cluster.Select(individual => Statistics(individual, variable)).ToList();
        return LogRatio(parts.Sum(part => part.Sum), parts.Sum(part => part.Weight));
    }

    /// <summary>log B_delta of a variable.</summary>
    public double Importance(IEnumerable<double[][][]> partition, int variable, bool pooled = false) =>
        partition.Sum(cluster => LogSum(Math.Log(1 - P), Math.Log(P) + LogRatio(cluster, variable, pooled)));

    /// <summary>Equations (5) and (6), from nothing but the data.</summary>
    public double LogLikelihood(IReadOnlyList<double[][][]> partition, bool pooled = false) =>
        Enumerable.Range(0, partition[0][0][0].Length).Sum(v =>
            partition.Sum(cluster => cluster.Sum(individual => LogSpike(individual, v)))
            + LogSum(Math.Log(1 - Q), Math.Log(Q) + Importance(partition, v, pooled)));

    public double LogPosterior(IReadOnlyList<double[][][]> partition, bool pooled = false) =>
        LogLikelihood(partition, pooled) + LogPrior([.. partition.Select(cluster => cluster.Length)]);

    private static double[] Observed(IEnumerable<double[]> replicates, int variable) =>
        [.. replicates.Select(row => row[variable]).Where(y => !double.IsNaN(y))];
}
