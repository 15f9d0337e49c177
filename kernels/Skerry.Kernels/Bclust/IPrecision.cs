namespace Skerry.Kernels.Bclust;

/// <summary>The elementary functions of a pair score, so that one formula serves both the screening and the confirmation.</summary>
internal interface IPrecision
{
    /// <summary>exp x for x at most 0.</summary>
    static abstract T Exp<T>(T x)
        where T : struct, ILane<T>;

    /// <summary>1 + exp a + exp b, for a and b at most 0.</summary>
    static abstract T OnePlusExps<T>(T a, T b)
        where T : struct, ILane<T>;

    static abstract T Log<T>(T x)
        where T : struct, ILane<T>;

    /// <summary>Mills' ratio Phi(-z) / phi(z) = sqrt(pi / 2) erfcx(z / sqrt 2), for z at least 0.</summary>
    static abstract T Mills<T>(T z)
        where T : struct, ILane<T>;
}
