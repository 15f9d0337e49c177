namespace Skerry.Oracles;

/// <summary>
/// bclust's search as the paper's section 4 describes it, in O(T^3 V): each step scores every pair, and a score recomputes only the
/// merged cluster. It is one thread of scalar code on sufficient statistics, with no matrices and nothing allocated for a score.
/// </summary>
public sealed class ExhaustiveMerging
{
    private readonly PlainSpikeAndSlab model;
    private readonly bool pooled;
    private readonly double logP, logNotP, logQ, logNotQ;

    private ExhaustiveMerging(PlainSpikeAndSlab model, bool pooled)
    {
        this.model = model;
        this.pooled = pooled;
        logP = Math.Log(model.P);
        logNotP = Math.Log(1 - model.P);
        logQ = Math.Log(model.Q);
        logNotQ = Math.Log(1 - model.Q);
    }

    /// <summary>The merges, numbered as in R's hclust. Of tied pairs, the one that was made first merges.</summary>
    public static IReadOnlyList<(int Left, int Right, double LogPosterior)> Run(
        PlainSpikeAndSlab model, double[][][] individuals, bool pooled = false) =>
        new ExhaustiveMerging(model, pooled).Run(individuals);

    private List<(int, int, double)> Run(double[][][] individuals)
    {
        var variables = Enumerable.Range(0, individuals[0][0].Length).ToArray();
        var spike = variables.Sum(v => individuals.Sum(individual => model.LogSpike(individual, v)));
        var clusters = individuals.Select((individual, t) => Single(individual, -t - 1, variables)).ToList();
        var merges = new List<(int, int, double)>();
        var scratch = new double[variables.Length];
        while (clusters.Count > 1)
        {
            var totals = Array.ConvertAll(variables, v => clusters.Sum(cluster => cluster.Evidence[v]));
            var best = double.MinValue;
            var left = clusters[0];
            var right = clusters[1];
            for (var i = 0; i < clusters.Count; i++)
            {
                for (var j = i + 1; j < clusters.Count; j++)
                {
                    var score = LogLikelihood(clusters[i], clusters[j], totals, scratch)
                        + PriorGain(clusters[i].Members.Length, clusters[j].Members.Length);
                    (best, left, right) = score > best + (1e-12 * variables.Length) + (1e-13 * Math.Abs(best))
                        ? (score, clusters[i], clusters[j])
                        : (best, left, right);
                }
            }

            var made = new Cluster(
                merges.Count + 1, [.. left.Members, .. right.Members], Add(left.Sums, right.Sums), Add(left.Weights, right.Weights));
            var logLikelihood = spike + LogLikelihood(left, right, totals, made.Evidence);
            clusters = [.. clusters.Where(cluster => cluster != left && cluster != right), made];
            merges.Add((left.Name, right.Name,
                logLikelihood + PlainSpikeAndSlab.LogPrior(clusters.ConvertAll(cluster => cluster.Members.Length))));
        }

        return merges;
    }

    private static double PriorGain(int left, int right) =>
        PlainSpikeAndSlab.LogFactorial(left + right) - PlainSpikeAndSlab.LogFactorial(left) - PlainSpikeAndSlab.LogFactorial(right);

    private static double[] Add(double[] a, double[] b) => [.. a.Zip(b, (x, y) => x + y)];

    private Cluster Single(double[][] individual, int name, int[] variables)
    {
        var parts = Array.ConvertAll(variables, v => model.Statistics(individual, v));
        var cluster = new Cluster(
            name, [individual], Array.ConvertAll(parts, part => part.Sum), Array.ConvertAll(parts, part => part.Weight));
        Array.ForEach(variables, v =>
            cluster.Evidence[v] = PlainSpikeAndSlab.LogSum(logNotP, logP + model.LogRatio(parts[v].Sum, parts[v].Weight)));
        return cluster;
    }

    /// <summary>The log likelihood over the spike's after a merge, whose a = log(1 - p + p B) is left in the last array.</summary>
    private double LogLikelihood(Cluster left, Cluster right, double[] totals, double[] evidence)
    {
        var sum = 0.0;
        var lastWeight = -1.0;
        var slope = 0.0;
        var intercept = 0.0;
        for (var v = 0; v < totals.Length; v++)
        {
            var s = left.Sums[v] + right.Sums[v];
            var w = left.Weights[v] + right.Weights[v];
            if (w != lastWeight)
            {
                lastWeight = w;
                slope = 0.5 * model.Theta / (1 + (model.Theta * w));
                intercept = -0.5 * Math.Log(1 + (model.Theta * w));
            }

            var logRatio = pooled ? model.LogRatio([.. left.Members, .. right.Members], v, pooled: true)
                : model.Right is null ? intercept + (slope * s * s)
                : model.LogRatio(s, w);
            evidence[v] = PlainSpikeAndSlab.LogSum(logNotP, logP + logRatio);
            sum += PlainSpikeAndSlab.LogSum(logNotQ, logQ + totals[v] + evidence[v] - (left.Evidence[v] + right.Evidence[v]));
        }

        return sum;
    }

    private sealed class Cluster(int name, double[][][] members, double[] sums, double[] weights)
    {
        public int Name => name;

        public double[][][] Members => members;

        public double[] Sums => sums;

        public double[] Weights => weights;

        public double[] Evidence { get; } = new double[sums.Length];
    }
}
