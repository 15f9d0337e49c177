namespace Skerry.Core;

/// <summary>Turns log weights into probabilities.</summary>
internal static class Softmax
{
    /// <summary>The largest is taken out first, so that no exponential overflows. One NaN makes all NaN.</summary>
    public static void InPlace(Span<double> values)
    {
        var largest = double.NegativeInfinity;
        foreach (var value in values)
        {
            largest = Math.Max(largest, value);
        }

        var total = 0.0;
        foreach (ref var value in values)
        {
            value = Math.Exp(value - largest);
            total += value;
        }

        foreach (ref var value in values)
        {
            value /= total;
        }
    }
}
