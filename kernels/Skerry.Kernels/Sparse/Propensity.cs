namespace Skerry.Kernels.Sparse;

/// <summary>
/// The Beta(c, d) prior on rho_j for a lane of variables. With rho_j integrated out, clusters draw their pi_cj from a Polya urn.
/// </summary>
[method: MethodImpl(Inline)]
internal readonly struct Propensity<T>(T c, T d)
    where T : struct, ILane<T>
{
    private readonly T c = c, d = d;

    [MethodImpl(Inline)]
    public static Propensity<T> Load<TMemory>(in SparseLayout at, TMemory data, int j)
        where TMemory : struct, IMemory<TMemory> =>
            new(T.Load(ref data[at.Propensities + j]), T.Load(ref data[at.Propensities + at.Width + j]));

    /// <summary>The chance of not being off in one more cluster, for a variable that is active in some of the others.</summary>
    [MethodImpl(Inline)]
    public T Chance(T active, int others) => (c + active) / (c + d + (double)others);

    /// <summary>The same as odds.</summary>
    [MethodImpl(Inline)]
    public T Odds(int active, int others) => (c + (double)active) / (d + (double)(others - active));

    /// <summary>Adds log B(c + m, d + K - m) / B(c, d), as the chance of drawing the m active clusters first and then the others.</summary>
    [MethodImpl(Inline)]
    public void AddLogChance(T active, int clusters, ref LogProduct<T> sum)
    {
        for (var k = 0.0; k < clusters; k++)
        {
            sum.Add(0.0, T.IfLess(k, active, c + k, d + (k - active)) / (c + d + k));
        }
    }
}
