namespace Skerry.Models.Bclust;

/// <summary>
/// Maximises a log likelihood of a few coordinates within a box, by BFGS started from the observed information. On the ridges and
/// boundaries that mixtures are prone to, it stops at the best point found and never fails.
/// </summary>
/// <remarks>The matrices have at most seven rows, and starting MathNet's linear algebra for them costs some 30 ms a run.</remarks>
/// <param name="evaluate">Gives the value at a point, and fills in the gradient.</param>
/// <param name="lower">The box's lower corner.</param>
/// <param name="upper">Its upper corner.</param>
internal sealed class QuasiNewton(Func<double[], double[], double> evaluate, double[] lower, double[] upper)
{
    private const int MostSteps = 200;
    private const double LongestStep = 2;
    private const double Difference = 1e-5;

    /// <summary>A gain of this much log likelihood moves the estimate by about 1e-5 of a standard error.</summary>
    private const double LeastGain = 1e-10;

    private double[] gradientAtMaximum = [];

    /// <summary>Moves the free coordinates of x to the maximum, and returns the value there.</summary>
    public double Maximize(double[] x, int[] free)
    {
        var gradient = new double[x.Length];
        Array.ForEach(free, i => x[i] = Math.Clamp(x[i], lower[i], upper[i]));
        var value = evaluate(x, gradient);
        var information = Definite(Information(x, gradient, free), free);
        for (var step = 0; step < MostSteps; step++)
        {
            var moving = Array.FindAll(free, i => gradient[i] > 0 ? x[i] < upper[i] : x[i] > lower[i]);
            if (Solve(information, moving, gradient) is not { } direction || !(Dot(direction, gradient) > 2 * LeastGain))
            {
                break;
            }

            var next = new double[x.Length];
            var nextGradient = new double[x.Length];
            if (Climb(x, value, direction, next, nextGradient) is not { } nextValue)
            {
                break;
            }

            Learn(information, free, Minus(next, x, free), Minus(gradient, nextGradient, free));
            next.CopyTo(x, 0);
            value = nextValue;
            gradient = nextGradient;
        }

        gradientAtMaximum = gradient;
        return value;
    }

    /// <summary>
    /// The standard errors of the free coordinates at the last maximum. NaN for one on the boundary, and for all on a ridge.
    /// </summary>
    public double[] StandardErrors(double[] x, int[] free)
    {
        var errors = new double[x.Length];
        Array.Fill(errors, double.NaN);
        var inside = Array.FindAll(free, i => x[i] > lower[i] && x[i] < upper[i]);
        var information = Information(x, gradientAtMaximum, inside);
        foreach (var i in inside)
        {
            var unit = new double[x.Length];
            unit[i] = 1;
            errors[i] = Solve(information, inside, unit) is { } column ? Math.Sqrt(column[i]) : double.NaN;
        }

        return errors;
    }

    /// <summary>Solves A z = b on some coordinates by elimination; null unless A is positive definite there.</summary>
    private static double[]? Solve(double[][] matrix, int[] on, double[] right)
    {
        var rows = Array.ConvertAll(matrix, row => (double[])row.Clone());
        var z = new double[right.Length];
        Array.ForEach(on, i => z[i] = right[i]);
        foreach (var pivot in on)
        {
            if (!(rows[pivot][pivot] > 1e-12 * Math.Abs(matrix[pivot][pivot])))
            {
                return null;
            }

            foreach (var i in on)
            {
                var factor = i == pivot ? 0 : rows[i][pivot] / rows[pivot][pivot];
                z[i] -= factor * z[pivot];
                foreach (var j in on)
                {
                    rows[i][j] -= factor * rows[pivot][j];
                }
            }
        }

        Array.ForEach(on, i => z[i] /= rows[i][i]);
        return z;
    }

    /// <summary>Adds to the diagonal until the matrix is positive definite, with as much again to spare.</summary>
    private static double[][] Definite(double[][] matrix, int[] free)
    {
        var diagonal = Array.ConvertAll(free, i => matrix[i][i]);
        var zeros = new double[matrix.Length];
        for (var damping = 1e-3; damping < 1e12; damping *= 2)
        {
            var isDefinite = Solve(matrix, free, zeros) is not null;
            for (var k = 0; k < free.Length; k++)
            {
                matrix[free[k]][free[k]] = diagonal[k] + (damping * (Math.Abs(diagonal[k]) + 1));
            }

            if (isDefinite)
            {
                break;
            }
        }

        return matrix;
    }

    /// <summary>The BFGS update, with Powell's damping to keep the matrix positive definite where the function curves upwards.</summary>
    private static void Learn(double[][] matrix, int[] free, double[] step, double[] fall)
    {
        var expected = Array.ConvertAll(matrix, row => Dot(row, step));
        var model = Dot(expected, step);
        var seen = Dot(fall, step);
        var trust = seen >= 0.2 * model ? 1 : 0.8 * model / (model - seen);
        Array.ForEach(free, i => fall[i] = (trust * fall[i]) + ((1 - trust) * expected[i]));
        seen = Dot(fall, step);
        foreach (var i in free)
        {
            foreach (var j in free)
            {
                matrix[i][j] += (fall[i] * fall[j] / seen) - (expected[i] * expected[j] / model);
            }
        }
    }

    private static double[] Minus(double[] a, double[] b, int[] on)
    {
        var difference = new double[a.Length];
        Array.ForEach(on, i => difference[i] = a[i] - b[i]);
        return difference;
    }

    private static double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Backtracks along a direction to a higher point; null if there is none.</summary>
    private double? Climb(double[] x, double value, double[] direction, double[] next, double[] gradient)
    {
        var length = 1.0;
        Array.ForEach(direction, part => length = Math.Min(length, LongestStep / Math.Abs(part)));
        for (var attempt = 0; attempt < 8; attempt++, length /= 4)
        {
            for (var i = 0; i < x.Length; i++)
            {
                next[i] = direction[i] == 0 ? x[i] : Math.Clamp(x[i] + (length * direction[i]), lower[i], upper[i]);
            }

            // The last steps gain less than the value's rounding error.
            if (evaluate(next, gradient) is var found && found > value - (1e-14 * Math.Abs(value)))
            {
                return found;
            }
        }

        return null;
    }

    /// <summary>Minus the Hessian, from forward differences of the gradient.</summary>
    private double[][] Information(double[] x, double[] gradient, int[] free)
    {
        var matrix = Array.ConvertAll(x, _ => new double[x.Length]);
        var moved = new double[x.Length];
        foreach (var i in free)
        {
            var point = (double[])x.Clone();
            point[i] += Difference;
            evaluate(point, moved);
            foreach (var j in free)
            {
                var half = 0.5 * (gradient[j] - moved[j]) / Difference;
                matrix[i][j] += half;
                matrix[j][i] += half;
            }
        }

        return matrix;
    }
}
