namespace Skerry.Kernels.Bclust;

/// <summary>
/// The logs of p, the chance that a cluster has an effect on an active variable, and of q, the chance that a variable is active.
/// </summary>
internal readonly struct Selection(double p, double q)
{
    public readonly double LogP = Math.Log(p);
    public readonly double LogNotP = Math.Max(Math.Log(1 - p), LaneMath.LogZero);
    public readonly double LogQ = Math.Log(q);
    public readonly double LogNotQ = Math.Max(Math.Log(1 - q), LaneMath.LogZero);

    /// <summary>log(e^a + e^b) is the larger of the two plus the log of this, which lies between 1 and 2.</summary>
    [MethodImpl(Inline)]
    public static T Excess<T>(T a, T b)
        where T : struct, ILane<T> => 1.0 + LaneMath.Exp(-T.Abs(a - b));
}
