namespace Skerry.Kernels;

/// <summary>
/// The kernel that checks what the others are built from. The first step leaves a uniform for each item. The second reads them in
/// reverse, which is right only if the barrier works, and writes a row for each function and distribution.
/// </summary>
internal readonly struct LaneProbe(int workers, int length, long seed) : IKernel
{
    public const int Rows = FunctionRows + 6;

    private const int FunctionRows = 7;

    public int Workers => workers;

    public int Steps => 2;

    [MethodImpl(Hot)]
    public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var random = new RandomKey(seed, RandomKey.MostChains - job, RandomKey.MostRungs, sweep: -job);
        var uniforms = state.From(job * length);
        var rows = output.From(job * Rows * length);
        for (var i = team.First<T>(); i < length; i += team.Stride<T>())
        {
            if (step == 0)
            {
                T.Store(random.Uniform<T>(purpose: 0, i), ref uniforms[i]);
            }
            else
            {
                Functions(T.Load(ref input[i]), T.Load(ref uniforms[i]), rows.From(i));
            }
        }

        for (var i = team.Rank; step == 1 && i < length; i += team.Size)
        {
            Draws(random.Stream(purpose: 1, i), 3 * uniforms[length - 1 - i], rows.From((FunctionRows * length) + i));
        }
    }

    [MethodImpl(Hot)]
    private void Functions<T, TMemory>(T x, T u, TMemory rows)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var exp = LaneMath.Exp(x);
        T.Store(exp, ref rows[0]);
        T.Store(LaneMath.Log(u * exp), ref rows[length]);
        T.Store(LaneMath.Log1p(exp - u), ref rows[2 * length]);
        T.Store(LaneMath.Softplus(x * 30.0), ref rows[3 * length]);
        T.Store(LaneMath.LogGamma(exp), ref rows[4 * length]);
        T.Store(T.Min(T.Sqrt(T.Abs(x)), T.Max(-x, u / exp)), ref rows[5 * length]);
        T.Store(T.IfEqual(x, 0.0, -u, T.IfLess(u, 0.5, x, u)), ref rows[6 * length]);
    }

    [MethodImpl(Hot)]
    private void Draws<TMemory>(RandomStream stream, double shape, TMemory rows)
        where TMemory : struct, IMemory<TMemory>
    {
        rows[0] = stream.Index(1000);
        rows[length] = stream.Normal();
        rows[2 * length] = stream.Gamma(shape);
        rows[3 * length] = stream.LogOfGamma(shape);
        rows[4 * length] = stream.Accept(shape - 2) ? 1.0 : 0.0;

        // The root of a negative number is NaN, which must be refused.
        rows[5 * length] = stream.Accept(Math.Sqrt(shape - 2)) ? 1.0 : 0.0;
    }
}
