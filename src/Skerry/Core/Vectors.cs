namespace Skerry.Core;

/// <summary>
/// Arithmetic on the short vectors of a sample's components. The library's generic routines cannot be precompiled, and a run would be over
/// before the runtime had optimised them.
/// </summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var sum = 0.0;
        for (var a = 0; a < x.Length; a++)
        {
            sum += x[a] * y[a];
        }

        return sum;
    }

    public static double SumOfSquares(ReadOnlySpan<double> x) => Dot(x, x);

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    public static double Distance(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var sum = 0.0;
        for (var a = 0; a < x.Length; a++)
        {
            sum += (x[a] - y[a]) * (x[a] - y[a]);
        }

        return Math.Sqrt(sum);
    }

    /// <summary>destination = factor x + addend.</summary>
    public static void MultiplyAdd(ReadOnlySpan<double> x, double factor, ReadOnlySpan<double> addend, Span<double> destination)
    {
        for (var a = 0; a < x.Length; a++)
        {
            destination[a] = (x[a] * factor) + addend[a];
        }
    }

    public static void Subtract(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination) =>
        MultiplyAdd(y, -1, x, destination);

    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> factors, Span<double> destination)
    {
        for (var a = 0; a < x.Length; a++)
        {
            destination[a] = x[a] * factors[a];
        }
    }

    public static void Multiply(ReadOnlySpan<double> x, double factor, Span<double> destination)
    {
        for (var a = 0; a < x.Length; a++)
        {
            destination[a] = x[a] * factor;
        }
    }
}
