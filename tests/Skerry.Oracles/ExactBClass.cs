using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Skerry.Oracles;

/// <summary>
/// BClass's posterior on a handful of samples, straight from the stated model: parameters are integrated in closed form or on a grid,
/// and the weights by averaging over their prior. Columns have Skerry's default priors.
/// </summary>
public static class ExactBClass
{
    private const double Step = 0.25;

    /// <summary>
    /// log p(x | partition), up to a constant. NaN is missing. A normal column's values stand for intervals of the given width.
    /// </summary>
    public static double LogLikelihood(double[] column, PlainFamily family, int[] labels, double interval = 0)
    {
        var cells = column.Where(cell => !double.IsNaN(cell)).ToArray();
        var mean = cells.Average();
        var sd = Math.Sqrt(cells.Sum(cell => (cell - mean) * (cell - mean)) / (cells.Length - 1));
        var groups = column.Zip(labels).Where(cell => !double.IsNaN(cell.First)).GroupBy(cell => cell.Second, cell => cell.First)
            .Select(group => group.Select(x => family is PlainFamily.Normal or PlainFamily.Homoscedastic ? (x - mean) / sd : x).ToArray())
            .ToArray();
        return Math.Log(family switch
        {
            PlainFamily.Multinomial => Product(groups, group => Multinomial(group, cells.Distinct().Count())),
            PlainFamily.Poisson => OverGamma(1, mean, b =>
                Product(groups, group => b * SpecialFunctions.Gamma(1 + group.Sum()) / Math.Pow(b + group.Length, 1 + group.Sum()))),
            PlainFamily.Homoscedastic => OverGamma(0.5, 0.005, precision => Product(groups, group => OverMean(group, precision))),
            _ => OverGamma(0.2, 0.4, b => Product(groups, group => OverGamma(2, b, precision => OverMean(group, precision)
                * Math.Exp(-0.5 * group.Length * Math.Max(0, (precision * Math.Pow(interval / sd, 2) / (2 * Math.PI)) - 1))))),
        });
    }

    /// <summary>
    /// The prior probability, up to a constant, that exactly these groups of samples arise with so many groups alive, given that number.
    /// </summary>
    /// <param name="sizes">The partition's sizes.</param>
    /// <param name="alive">How many groups are alive.</param>
    /// <param name="groups">J.</param>
    /// <param name="entropy">The power of the entropy factor.</param>
    /// <param name="normalised">False drops the normaliser of the allocation prior, as the paper's ratio (2) does.</param>
    public static double Prior(int[] sizes, int alive, int groups, double entropy, bool normalised = true)
    {
        const int Draws = 40_000;
        var random = new Random(1);
        var total = 0.0;
        var pi = new double[groups];
        for (var draw = 0; draw < Draws && alive >= sizes.Length; draw++)
        {
            Exponential.Samples(random, pi, 1);
            var sum = pi.Sum();
            var share = normalised ? pi.Take(alive).Sum() : pi.Sum();
            var information = 0.0;
            foreach (var mass in pi)
            {
                information += mass / sum * Math.Log(mass / sum);
            }

            total += Math.Exp(entropy * information) * OverLabels(sizes, pi.AsSpan(0, alive), 0) / Math.Pow(share, sizes.Sum());
        }

        return total / Draws;
    }

    /// <summary>The sum, over the ways to give the groups different labels, of the product of their weights.</summary>
    private static double OverLabels(ReadOnlySpan<int> sizes, ReadOnlySpan<double> weights, int used)
    {
        var sum = sizes.IsEmpty ? 1.0 : 0.0;
        for (var j = 0; j < weights.Length && !sizes.IsEmpty; j++)
        {
            if ((used & (1 << j)) == 0)
            {
                var power = weights[j];
                for (var member = 1; member < sizes[0]; member++)
                {
                    power *= weights[j];
                }

                sum += power * OverLabels(sizes[1..], weights, used | (1 << j));
            }
        }

        return sum;
    }

    private static double Product(double[][] groups, Func<double[], double> of) =>
        groups.Aggregate(1.0, (product, group) => product * of(group));

    /// <summary>Polya's urn with half a ball of each level.</summary>
    private static double Multinomial(double[] group, int levels) =>
        group.Select((x, i) => (0.5 + group.Take(i).Count(earlier => earlier == x)) / ((0.5 * levels) + i)).Aggregate(1.0, (a, b) => a * b);

    /// <summary>The density of normal values whose mean is N(0, 9), one value at a time.</summary>
    private static double OverMean(double[] group, double precision)
    {
        var density = 1.0;
        var mean = 0.0;
        var certainty = 1.0 / 9;
        foreach (var x in group)
        {
            density *= Normal.PDF(mean, Math.Sqrt((1 / certainty) + (1 / precision)), x);
            mean = ((certainty * mean) + (precision * x)) / (certainty + precision);
            certainty = certainty + precision;
        }

        return density;
    }

    /// <summary>An expectation over a Gamma distribution, by the trapezoid rule in the log.</summary>
    private static double OverGamma(double shape, double rate, Func<double, double> of)
    {
        var sum = 0.0;
        var constant = SpecialFunctions.GammaLn(shape);
        for (var log = -12 / shape; log < 4; log += Step)
        {
            sum += Step * Math.Exp((shape * log) - Math.Exp(log) - constant) * of(Math.Exp(log) / rate);
        }

        return sum;
    }
}
