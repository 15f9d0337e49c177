using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Skerry.Oracles;

/// <summary>
/// The exact posterior of Lian's model for one or two variables, where the priors pin the variance, eta and the concentrations to their
/// means. Given which values are shifted and which are tied, the cells are jointly normal.
/// </summary>
/// <param name="cells">Samples by variables; NaN is missing.</param>
/// <param name="priors">The priors.</param>
/// <param name="factor">The one value that a variance shift can take, or null for none.</param>
public sealed class SparseEnumeration(double[,] cells, LianPriors priors, double? factor = null)
{
    private readonly int variables = cells.GetLength(1);
    private readonly double concentration = priors.Concentration.Shape / priors.Concentration.Rate;

    /// <summary>Leaves out the divisor (gamma + the number of other shifts), as the paper's step 5(c) does.</summary>
    public bool AsMisprinted { get; init; }

    /// <summary>The unnormalised log posterior of each state of a partition, with a bit set for each variable that has any shift.</summary>
    public IEnumerable<(int Shifted, double LogWeight)> States(int[] labels)
    {
        var clusters = labels.Max() + 1;
        var logPartition = labels.CountBy(label => label)
            .Sum(size => Math.Log(concentration) - priors.ClusterPenalty + SpecialFunctions.GammaLn(size.Value));
        IEnumerable<Pattern[]> choices = [[]];
        for (var cluster = 0; cluster < clusters; cluster++)
        {
            choices = [.. choices.SelectMany(before => Patterns().Select(pattern => (Pattern[])[.. before, pattern]))];
        }

        return
            from patterns in choices
            from tiedMeans in variables == 2 ? [false, true] : new[] { false }
            let logPrior = logPartition + LogPrior(patterns) + (variables == 2 ? LogTie(tiedMeans) : 0)
            select (patterns.Aggregate(0, (bits, pattern) => bits | pattern.Shifts | pattern.Factors),
                logPrior + LogLikelihood(labels, patterns, tiedMeans));
    }

    private IEnumerable<Pattern> Patterns() =>
        from shifts in Enumerable.Range(0, 1 << variables)
        from tied in shifts == 3 ? [false, true] : new[] { false }
        from factors in Enumerable.Range(0, factor is null ? 1 : 1 << variables)
        select new Pattern(shifts, tied, factors);

    private double LogTie(bool tied) => Math.Log((tied ? 1 : concentration) / (1 + concentration));

    private double LogPrior(Pattern[] patterns) =>
        patterns.Where(pattern => pattern.Shifts == 3)
            .Sum(pattern => LogTie(pattern.Tied) + (AsMisprinted ? Math.Log(1 + concentration) : 0))
        + Enumerable.Range(0, variables).Sum(j => LogSparsity(patterns.Count(pattern => Has(pattern.Shifts, j)), patterns.Length)
            + (factor is null ? 0 : LogSparsity(patterns.Count(pattern => Has(pattern.Factors, j)), patterns.Length)));

    /// <summary>log E[(w rho)^m (1 - w rho)^(K - m)], by expanding 1 - w rho as (1 - w) rho + (1 - rho).</summary>
    private double LogSparsity(int shifted, int clusters) => Math.Log(Enumerable.Range(0, clusters - shifted + 1).Sum(idle =>
        SpecialFunctions.Binomial(clusters - shifted, idle) * Math.Pow(priors.Uptake, shifted) * Math.Pow(1 - priors.Uptake, idle)
        * SpecialFunctions.Beta(priors.C + shifted + idle, priors.D + clusters - shifted - idle)
            / SpecialFunctions.Beta(priors.C, priors.D)));

    private double LogLikelihood(int[] labels, Pattern[] patterns, bool tiedMeans)
    {
        var seen = (from i in Enumerable.Range(0, labels.Length)
                    from j in Enumerable.Range(0, variables)
                    where !double.IsNaN(cells[i, j])
                    select (i, j)).ToArray();
        var covariance = Matrix<double>.Build.Dense(seen.Length, seen.Length, (a, b) =>
        {
            var (i, j) = seen[a];
            var (k, l) = seen[b];
            var pattern = patterns[labels[seen[a].i]];
            var sameShift = labels[i] == labels[k] && Has(pattern.Shifts, j) && (j == l || pattern.Tied);
            return (j == l || tiedMeans ? priors.MeanVariance : 0)
                + (sameShift ? priors.ShiftVariance.Rate / priors.ShiftVariance.Shape : 0)
                + (a == b ? priors.Variance.Rate / priors.Variance.Shape * (Has(pattern.Factors, j) ? factor!.Value : 1) : 0);
        }).Cholesky();
        var values = Vector<double>.Build.Dense(seen.Length, a => cells[seen[a].i, seen[a].j]);
        return -0.5 * (covariance.DeterminantLn + values.DotProduct(covariance.Solve(values)));
    }

    private static bool Has(int bits, int variable) => ((bits >> variable) & 1) == 1;

    /// <summary>Which variables a cluster shifts, whether two shifts share an atom, and which variances it shifts.</summary>
    private readonly record struct Pattern(int Shifts, bool Tied, int Factors);
}
