using System.Numerics.Tensors;

namespace Skerry.Factors;

/// <summary>
/// Uncorrelated directions of extreme kurtosis among principal components (Pena and Prieto 2001). Two groups of like size make
/// kurtosis low, and a small far group makes it high. The low directions come first, since the anchor rule takes factors in order.
/// </summary>
internal sealed class Kurtosis
{
    /// <summary>A larger table is searched on a spread of its rows.</summary>
    private const int MostSamples = 5000;

    private const int MostSteps = 300;

    /// <summary>The components at unit variance, a column each.</summary>
    private readonly double[][] white;

    private readonly List<double[]> found = [];
    private readonly double[] projected;

    private Kurtosis(Reduction components)
    {
        var rows = Spread.Of([.. Enumerable.Range(0, components.Scores.Length / components.Count)], MostSamples);
        white = [.. components.Variances.Select(
            (variance, c) => Array.ConvertAll(rows, i => components.Scores[(i * components.Count) + c] / Math.Sqrt(variance)))];
        projected = new double[rows.Length];
    }

    /// <summary>For each direction, the weights of the components' scores that give it unit variance.</summary>
    public static double[][] Directions(Reduction components, int count)
    {
        var search = new Kurtosis(components);
        for (var direction = 0; direction < count; direction++)
        {
            var sign = 2 * direction < count ? -1 : 1;
            var best = search.Starts(sign).Select(start => search.Climb(start, sign)).MaxBy(end => sign * search.FourthMoment(end))!;
            search.Project(best);
            Reduction.Orient(search.projected, 0, 1, best);
            search.found.Add(best);
        }

        return [.. search.found.Select(
            direction => direction.Select((weight, c) => weight / Math.Sqrt(components.Variances[c])).ToArray())];
    }

    /// <summary>The most promising of the axes and of the eigenvectors of the kurtosis matrix E |z|^2 z z'.</summary>
    private IEnumerable<double[]> Starts(int sign)
    {
        var size = white.Length;
        var lengths = new double[projected.Length];
        Array.ForEach(white, column => TensorPrimitives.MultiplyAdd<double>(column, column, lengths, lengths));
        var matrix = new double[size * size];
        for (var a = 0; a < size; a++)
        {
            TensorPrimitives.Multiply<double>(white[a], lengths, projected);
            for (var b = 0; b <= a; b++)
            {
                matrix[(a * size) + b] = matrix[(b * size) + a] = TensorPrimitives.Dot<double>(projected, white[b]);
            }
        }

        var axes = Enumerable.Range(0, size).Select(a => Enumerable.Range(0, size).Select(b => a == b ? 1.0 : 0).ToArray());
        return [.. axes.Concat(Eigenpairs.Dense(matrix, size, size).Vectors).Where(start => Confine(start) > 1e-6)
            .OrderByDescending(start => sign * FourthMoment(start)).Take(6)];
    }

    /// <summary>Gradient steps on the unit sphere, longer after a success and shorter after a failure.</summary>
    private double[] Climb(double[] direction, int sign)
    {
        var height = sign * FourthMoment(direction);
        var length = 0.25;
        for (var step = 0; step < MostSteps && length > 1e-6; step++)
        {
            Project(direction);
            var cubes = Array.ConvertAll(projected, value => value * value * value);
            var slope = Array.ConvertAll(white, column => TensorPrimitives.Dot<double>(column, cubes));
            TensorPrimitives.MultiplyAdd(direction, -TensorPrimitives.Dot<double>(slope, direction), slope, slope);
            if (Confine(slope) < 1e-9 * projected.Length)
            {
                break;
            }

            TensorPrimitives.MultiplyAdd(slope, sign * length, direction, slope);
            Confine(slope);
            var next = sign * FourthMoment(slope);
            (direction, height, length) = next > height ? (slope, next, Math.Min(1, 1.5 * length)) : (direction, height, length / 3);
        }

        return direction;
    }

    /// <summary>Makes a vector orthogonal to the directions found, then of unit length. Returns its length in between.</summary>
    private double Confine(double[] vector)
    {
        found.ForEach(other => TensorPrimitives.MultiplyAdd(other, -TensorPrimitives.Dot<double>(vector, other), vector, vector));
        var length = TensorPrimitives.Norm<double>(vector);
        TensorPrimitives.Divide(vector, length, vector);
        return length;
    }

    private double FourthMoment(double[] direction)
    {
        Project(direction);
        TensorPrimitives.Multiply<double>(projected, projected, projected);
        return TensorPrimitives.SumOfSquares<double>(projected) / projected.Length;
    }

    private void Project(double[] direction)
    {
        Array.Clear(projected);
        for (var c = 0; c < white.Length; c++)
        {
            TensorPrimitives.MultiplyAdd(white[c], direction[c], projected, projected);
        }
    }
}
