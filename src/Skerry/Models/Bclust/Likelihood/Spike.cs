using System.Runtime.CompilerServices;
using Skerry.Kernels;

namespace Skerry.Models.Bclust;

/// <summary>
/// The likelihood (7) of data without any effect, through its sufficient statistics: for each number of replicates R, how many means
/// there are, and their sum and sum of squares. Means are measured from <see cref="Origin"/>, which keeps the sums accurate.
/// </summary>
internal sealed class Spike
{
    private const int MostCellsSampled = 2001;

    private readonly double[] cells, sums, squares;
    private readonly double withinSquares;

    public Spike(Individuals data)
    {
        var most = data.Replicates.Max() + 1;
        cells = new double[most];
        sums = new double[most];
        squares = new double[most];
        withinSquares = data.WithinSquares;
        var sample = Sample(data);
        Origin = sample[sample.Length / 2];
        for (var t = 0; t < data.Count; t++)
        {
            Add(data, t);
        }

        for (var count = 1; count < most; count++)
        {
            Means = Means + cells[count];
            WithinDegrees = WithinDegrees + ((count - 1) * cells[count]);
            Variance = Variance + squares[count];
            MeanInverseCount = MeanInverseCount + (cells[count] / count);
        }

        Variance = Variance > 0 ? Variance / Means : withinSquares / Means;
        MeanInverseCount = MeanInverseCount / Means;
        var distances = Array.FindAll(Array.ConvertAll(sample, value => Math.Abs(value - Origin)), distance => distance > 0);
        Array.Sort(distances);
        Unit = distances.Length == 0 ? Math.Sqrt(Variance) : Math.Min(1.4826 * distances[distances.Length / 2], Math.Sqrt(Variance));
    }

    /// <summary>A typical mean.</summary>
    public double Origin { get; }

    /// <summary>A typical distance of a mean from the origin, which neither far points nor a mass of equal values can spoil.</summary>
    public double Unit { get; }

    /// <summary>How many means were observed.</summary>
    public double Means { get; }

    /// <summary>Their mean square about the origin.</summary>
    public double Variance { get; }

    /// <summary>The average of 1 / R over the means.</summary>
    public double MeanInverseCount { get; }

    /// <summary>The degrees of freedom between replicates; 0 for unreplicated data.</summary>
    public double WithinDegrees { get; }

    /// <summary>The variance between replicates.</summary>
    public double WithinVariance => withinSquares / WithinDegrees;

    /// <summary>The mean and the variance of the means.</summary>
    public (double Mean, double Variance) Moments
    {
        get
        {
            var shift = sums.Sum() / Means;
            return (Origin + shift, Math.Max(Variance - (shift * shift), 1e-6 * Unit * Unit));
        }
    }

    /// <summary>The log likelihood if all means were from one normal distribution, and eps as given.</summary>
    public double SingleNormalLogLikelihood(SpikeAndSlab model)
    {
        var (mean, variance) = Moments;
        return LogLikelihood(WithinDegrees > 0
            ? model with { Mean = mean, IndividualVariance = Math.Max(variance - (model.ReplicateVariance * MeanInverseCount), 0) }
            : model with { Mean = mean, IndividualVariance = 0, ReplicateVariance = variance });
    }

    public double LogLikelihood(SpikeAndSlab model) => Evaluate(model).Value;

    /// <summary>The log likelihood with its derivatives in eps, eta and mu.</summary>
    public (double Value, double ByReplicateVariance, double ByIndividualVariance, double ByMean) Evaluate(SpikeAndSlab model)
    {
        var eps = model.ReplicateVariance;
        var shift = model.Mean - Origin;
        var value = -0.5 * ((WithinDegrees * (LaneMath.Log2Pi + Math.Log(eps))) + (withinSquares / eps));
        var byEps = 0.5 * ((withinSquares / eps) - WithinDegrees) / eps;
        var byEta = 0.0;
        var byMean = 0.0;
        for (var count = 1; count < cells.Length; count++)
        {
            var weight = model.Weight(count);
            var scaled = weight * (squares[count] - (shift * ((2 * sums[count]) - (cells[count] * shift))));
            value -= 0.5 * ((cells[count] * (LaneMath.Log2Pi + Math.Log(count / weight))) + scaled);
            var byNoise = 0.5 * weight * (scaled - cells[count]);
            byEps = byEps + (byNoise / count);
            byEta = byEta + byNoise;
            byMean = byMean + (weight * (sums[count] - (cells[count] * shift)));
        }

        return (value, byEps, byEta, byMean);
    }

    /// <summary>Some of the means, sorted. Steps of the golden ratio meet every row and column alike.</summary>
    private static double[] Sample(Individuals data)
    {
        var total = (long)data.Count * data.Variables;
        var taken = 0;
        var sample = new double[Math.Min(total, MostCellsSampled)];
        for (long i = 0; i < total && taken < sample.Length; i++)
        {
            var at = total <= MostCellsSampled ? i : (long)(i * 0.6180339887498949 % 1 * total);
            sample[taken] = data.Means((int)(at / data.Variables))[(int)(at % data.Variables)];
            taken += double.IsNaN(sample[taken]) ? 0 : 1;
        }

        sample = sample[..Math.Max(taken, 1)];
        sample[0] = taken == 0 ? 0 : sample[0];
        Array.Sort(sample);
        return sample;
    }

    [MethodImpl(Jit.Hot)]
    private void Add(Individuals data, int individual)
    {
        var means = data.Means(individual);
        var full = data.Replicates[individual];
        var complete = 0;
        var sum = 0.0;
        var square = 0.0;
        for (var v = 0; v < means.Length; v++)
        {
            var count = data.Observed(individual, v, means[v]);
            var deviation = means[v] - Origin;
            if (count == full)
            {
                complete = complete + 1;
                sum = sum + deviation;
                square = square + (deviation * deviation);
            }
            else if (count > 0)
            {
                cells[count] = cells[count] + 1;
                sums[count] = sums[count] + deviation;
                squares[count] = squares[count] + (deviation * deviation);
            }
        }

        cells[full] = cells[full] + complete;
        sums[full] = sums[full] + sum;
        squares[full] = squares[full] + square;
    }
}
