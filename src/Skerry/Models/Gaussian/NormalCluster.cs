using Skerry.Kernels;

namespace Skerry.Models.Gaussian;

/// <summary>One multivariate normal of a mixture.</summary>
/// <param name="Weight">Its share of the mixture.</param>
/// <param name="Mean">Its mean.</param>
/// <param name="Covariance">Row-major.</param>
internal sealed record NormalCluster(double Weight, double[] Mean, double[] Covariance)
{
    private Cholesky? whole;

    public Cholesky Factor => whole ??= new Cholesky(Covariance, Mean.Length);

    /// <summary>The normal seen through a sample's observed cells.</summary>
    public ConditionalNormal Given(ReadOnlySpan<double> sample)
    {
        // With the observed dimensions first, the factor's top block gives their density and the rest the conditional of the others.
        var size = Mean.Length;
        var order = new int[Mean.Length];
        var observed = 0;
        for (int a = 0, last = size; a < size; a++)
        {
            order[double.IsNaN(sample[a]) ? --last : observed++] = a;
        }

        var factor = observed == size ? Factor
            : new Cholesky([.. order.SelectMany(a => order.Select(b => Covariance[(a * size) + b]))], size);
        var white = new double[size];
        var completed = sample.ToArray();
        var distance = 0.0;
        var logVolume = 0.0;
        for (var a = 0; a < size; a++)
        {
            var expected = Mean[order[a]];
            for (var b = 0; b < Math.Min(a, observed); b++)
            {
                expected += factor[a, b] * white[b];
            }

            if (a < observed)
            {
                white[a] = (sample[order[a]] - expected) / factor[a, a];
                distance = distance + (white[a] * white[a]);
                logVolume = logVolume + Math.Log(factor[a, a]);
            }
            else
            {
                completed[order[a]] = expected;
            }
        }

        return new ConditionalNormal(observed, distance, logVolume, completed, order, factor);
    }
}

/// <summary>A normal given some of a sample's cells.</summary>
/// <param name="Observed">How many cells there are.</param>
/// <param name="Distance">Their squared Mahalanobis distance.</param>
/// <param name="LogVolume">Half the log determinant of their covariance.</param>
/// <param name="Completed">The sample, with each missing cell at its conditional mean.</param>
/// <param name="Order">The dimensions, the observed ones first.</param>
/// <param name="Factor">Of the covariance in that order.</param>
internal readonly record struct ConditionalNormal(
    int Observed, double Distance, double LogVolume, double[] Completed, int[] Order, Cholesky Factor)
{
    public double LogDensity => -LogVolume - (0.5 * (Distance + (Observed * LaneMath.Log2Pi)));

    /// <summary>Of the missing cells.</summary>
    public double Entropy => Factor.HalfLogDeterminant - LogVolume + (0.5 * (Order.Length - Observed) * (1 + LaneMath.Log2Pi));

    /// <summary>The conditional covariance of the missing cells at two places of <see cref="Order"/>.</summary>
    public double Covariance(int a, int b)
    {
        var sum = 0.0;
        for (var c = Observed; c <= Math.Min(a, b); c++)
        {
            sum += Factor[a, c] * Factor[b, c];
        }

        return sum;
    }
}
