namespace Skerry.Models.Bclust;

/// <summary>The prior (9) of a partition of T individuals into C clusters: (C - 1)! T_1! ... T_C! / (T (T + C - 1)!).</summary>
internal sealed class PartitionPrior
{
    private readonly int individuals;
    private readonly double[] logFactorial;

    public PartitionPrior(int individuals)
    {
        this.individuals = individuals;
        logFactorial = new double[2 * individuals];
        for (var n = 2; n < logFactorial.Length; n++)
        {
            logFactorial[n] = logFactorial[n - 1] + Math.Log(n);
        }
    }

    public double LogFactorial(int n) => logFactorial[n];

    /// <summary>The part of the log prior that depends on the number of clusters alone.</summary>
    public double OfCount(int clusters) => logFactorial[clusters - 1] - Math.Log(individuals) - logFactorial[individuals + clusters - 1];

    /// <summary>What joining clusters of these sizes adds to the rest.</summary>
    public double OfMerge(int left, int right) => logFactorial[left + right] - (logFactorial[left] + logFactorial[right]);
}
