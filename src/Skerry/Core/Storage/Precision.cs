using System.Numerics;
using System.Runtime.CompilerServices;

namespace Skerry.Core;

/// <summary>Moves numbers between single and double precision, and tells where single precision will not do.</summary>
internal static class Precision
{
    public const string SingleNote = "The table is large, so its values are kept in single precision, to about seven digits.";

    /// <summary>Rounding moves a value by up to 2^-24 of its size, and must not move it by a thousandth (2^-10) of the range.</summary>
    private const double NarrowestRange = 1.0 / (1 << 14);

    /// <summary>The square of anything beyond this, or below its reciprocal, is outside the range of single precision.</summary>
    private const double LargestSize = 1e18;

    /// <summary>Whether values from least to most stay apart in single precision. Near 1e8, a range of units does not.</summary>
    public static bool SingleWillDo(double least, double most)
    {
        var size = Math.Max(-least, most);
        var range = most - least;
        return range < 0 || size == 0 || (size is < LargestSize and > 1 / LargestSize && (range == 0 || range >= NarrowestRange * size));
    }

    /// <summary>Rounds values to single precision, and returns whether <see cref="SingleWillDo"/> for them. NaN is passed over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Narrow(ReadOnlySpan<double> values, Span<float> destination)
    {
        var leastLanes = new Vector<double>(double.PositiveInfinity);
        var mostLanes = -leastLanes;
        var k = 0;
        for (; k + Vector<float>.Count <= values.Length; k += Vector<float>.Count)
        {
            var first = new Vector<double>(values[k..]);
            var second = new Vector<double>(values[(k + Vector<double>.Count)..]);
            Vector.Narrow(first, second).CopyTo(destination[k..]);
            leastLanes = Lesser(leastLanes, first);
            mostLanes = Greater(mostLanes, first);
            leastLanes = Lesser(leastLanes, second);
            mostLanes = Greater(mostLanes, second);
        }

        var least = double.PositiveInfinity;
        var most = double.NegativeInfinity;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            least = Math.Min(least, leastLanes[lane]);
            most = Math.Max(most, mostLanes[lane]);
        }

        for (; k < values.Length; k++)
        {
            destination[k] = (float)values[k];
            least = double.MinNumber(least, values[k]);
            most = double.MaxNumber(most, values[k]);
        }

        return SingleWillDo(least, most);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Widen(ReadOnlySpan<float> values, Span<double> destination)
    {
        var k = 0;
        for (; k + Vector<float>.Count <= values.Length; k += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(values[k..]), out var first, out var second);
            first.CopyTo(destination[k..]);
            second.CopyTo(destination[(k + Vector<double>.Count)..]);
        }

        for (; k < values.Length; k++)
        {
            destination[k] = values[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Lesser(Vector<double> known, Vector<double> next) =>
        Vector.ConditionalSelect(Vector.LessThan(next, known), next, known);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Greater(Vector<double> known, Vector<double> next) =>
        Vector.ConditionalSelect(Vector.GreaterThan(next, known), next, known);
}
