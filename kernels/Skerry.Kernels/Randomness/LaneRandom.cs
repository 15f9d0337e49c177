namespace Skerry.Kernels;

/// <summary>
/// Random draws for a lane of items at once. An element's value depends on its own item alone, never on the lane's width or its
/// neighbours, and two elements with the same item get the same value. No two calls may share a purpose, an item and a position.
/// </summary>
internal static class LaneRandom
{
    /// <summary>The positions that one call of <see cref="Gamma{T}"/> may use.</summary>
    public const int GammaPositions = 64;

    /// <summary>Four uniforms of 32 bits from one block: a quarter of the cost, and fine enough to choose among clusters.</summary>
    [MethodImpl(Inline)]
    public static void CoarseUniforms<T>(this in RandomKey key, int purpose, T items, out T a, out T b, out T c, out T d)
        where T : struct, ILane<T>
    {
        key.Block(purpose, items, 0, out var first, out var second);
        a = High(first);
        b = Low(first);
        c = High(second);
        d = Low(second);
    }

    /// <summary>Two independent standard normals, by the Box-Muller transform.</summary>
    [MethodImpl(Inline)]
    public static T Normals<T>(this in RandomKey key, int purpose, T items, int position, out T other)
        where T : struct, ILane<T>
    {
        key.Block(purpose, items, position, out var first, out var second);
        return BoxMuller(RandomKey.ToUniform(first), RandomKey.ToUniform(second), out other);
    }

    /// <summary>
    /// Gamma with rate 1 (Marsaglia and Tsang 2000), as value x exp(logFactor), so that tiny shapes do not underflow.
    /// The factor is 1 for a shape of at least 1. It uses positions from <paramref name="index"/> x <see cref="GammaPositions"/>.
    /// </summary>
    [MethodImpl(Hot)]
    public static T Gamma<T>(this in RandomKey key, int purpose, T items, int index, T shape, out T logFactor)
        where T : struct, ILane<T>
    {
        var d = T.IfLess(shape, 1.0, shape + (2.0 / 3), shape - (1.0 / 3));
        var c = 1.0 / T.Sqrt(9.0 * d);
        var value = d;
        T pending = 1.0;
        for (var attempt = 1; attempt < GammaPositions && T.LessMask(0.0, pending) != 0; attempt++)
        {
            key.Block(purpose, items, (index * GammaPositions) + attempt, out var first, out var second);
            var x = BoxMuller(RandomKey.ToUniform(first), High(second), out _);
            var root = T.Max(T.Fma(c, x, 1.0), 1e-50);
            var v = root * root * root;
            var margin = T.Fma(d, 1.0 - v + LaneMath.Log(v), 0.5 * x * x) - LaneMath.Log(Low(second));
            var accepted = T.IfLess(0.0, margin, pending, 0.0);
            value = T.IfLess(0.0, accepted, d * v, value);
            pending -= accepted;
        }

        logFactor = 0.0;
        if (T.LessMask(shape, 1.0) != 0)
        {
            key.Block(purpose, items, index * GammaPositions, out var bits, out _);
            logFactor = T.IfLess(shape, 1.0, LaneMath.Log(RandomKey.ToUniform(bits)) / shape, 0.0);
        }

        return value;
    }

    [MethodImpl(Inline)]
    private static T BoxMuller<T>(T radial, T angular, out T other)
        where T : struct, ILane<T>
    {
        // The sine of a quarter of the angle by its Taylor series, then the angle doubled twice.
        var quarter = T.Fma(angular, Math.PI / 2, -Math.PI / 4);
        var z = quarter * quarter;
        var p = T.Fma(-1.0 / 1307674368000, z, 1.0 / 6227020800);
        p = T.Fma(p, z, -1.0 / 39916800);
        p = T.Fma(p, z, 1.0 / 362880);
        p = T.Fma(p, z, -1.0 / 5040);
        p = T.Fma(p, z, 1.0 / 120);
        p = T.Fma(p, z, -1.0 / 6);
        var sine = T.Fma(p * z, quarter, quarter);
        var halfCosine = T.Fma(-2.0 * sine, sine, 1.0);
        var halfSine = 2.0 * sine * T.Sqrt(T.Fma(-sine, sine, 1.0));
        var radius = T.Sqrt(-2.0 * LaneMath.Log(radial));
        other = 2.0 * radius * halfSine * halfCosine;
        return radius * T.Fma(-2.0 * halfSine, halfSine, 1.0);
    }

    [MethodImpl(Inline)]
    private static T High<T>(T bits)
        where T : struct, ILane<T> => Low(T.ShiftRight(bits, 32));

    /// <summary>The low 32 bits as the middle of one of 2^32 equal cells of (0, 1).</summary>
    [MethodImpl(Inline)]
    private static T Low<T>(T bits)
        where T : struct, ILane<T> => RandomKey.ToUniform(T.XorBits(T.ShiftLeft(bits, 32), T.Bits(1L << 31)));
}
