namespace Skerry.Kernels.Sparse;

/// <summary>
/// The conditional distribution of a lane of variables over the atoms of one random measure and, for shifts, over having no shift.
/// Its running sums stay in the worker's scratch, so a choice must be drawn from before the next is made.
/// </summary>
internal struct AtomChoice<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    private readonly TMemory atoms, cumulative;
    private readonly int count, pitch, kind;
    private readonly double uptake;
    private T peak, off, unshifted, total;

    [MethodImpl(Inline)]
    public AtomChoice(in SparseLayout at, in Replica<TMemory> replica, int kind, int row)
    {
        atoms = replica.State.From(at.Measure(row));
        cumulative = replica.State.From(at.Cumulative + replica.Team.First<T>());
        count = (int)replica.State[at.AtomCounts + row];
        pitch = at.Pitch;
        uptake = kind < Kind.Shift ? 1.0 : at.Prior.Uptake;
        this.kind = kind;
        peak = off = unshifted = total = 0.0;
    }

    /// <summary>For shifts: the log likelihood with the choice summed out, less that with no shift.</summary>
    public readonly T LogMarginal
    {
        [MethodImpl(Inline)]
        get => peak + LaneMath.Log(total);
    }

    /// <summary>Weighs every choice.</summary>
    /// <param name="data">The likelihood.</param>
    /// <param name="origin">What a location is measured from; for a factor 1, so that no shift has log likelihood 0.</param>
    /// <param name="chance">The chance of not being off: 1 for a baseline.</param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Weigh(in Statistic<T> data, in T origin, in T chance)
    {
        T largest = kind < Kind.Shift ? LaneMath.LogZero : 0.0;
        var zero = origin;
        var linear = -data.Total;
        T square = 0.0;
        var logarithmic = data.Weight;
        if (Kind.IsLocation(kind))
        {
            linear = data.Total;
            square = data.Weight * -0.5;
            logarithmic = 0.0;
        }

        var atom = atoms;
        var sums = cumulative;
        var step = pitch;
        var end = count * step;
        for (var k = 0; k < end; k += step, atom = atom.From(Atom.Fields))
        {
            var x = atom[Atom.Value] - zero;
            var logOdds = T.Fma(x, T.Fma(x, square, linear), T.Fma(logarithmic, atom[Atom.LogValue], atom[Atom.LogWeight]));
            largest = T.Max(largest, logOdds);
            T.Store(logOdds, ref sums[k]);
        }

        var neutral = LaneMath.Exp(T.Min(-largest, 0.0));
        var shifted = chance * uptake;
        var sum = neutral * (1.0 - shifted);
        peak = largest;
        off = neutral * (1.0 - chance);
        unshifted = sum;
        for (var k = 0; k < end; k += step)
        {
            // The floor keeps the product from going subnormal, which is slow, and is far below the rounding of the sum.
            sum = T.Fma(shifted, LaneMath.Exp(T.Max(T.Load(ref sums[k]) - largest, -600.0)), sum);
            T.Store(sum, ref sums[k]);
        }

        total = sum;
    }

    /// <summary>Returns the codes that the uniforms choose.</summary>
    [MethodImpl(Inline)]
    public readonly T Draw(T uniform, out T value)
    {
        var target = uniform * total;
        var code = T.IfLess(off, target, Code.Idle, Code.Off);
        T chosen = Kind.Neutral(kind);
        var below = unshifted;
        for (var k = 0; k < count && T.LessMask(below, target) != 0; k++)
        {
            code = T.IfLess(below, target, (double)k, code);
            chosen = T.IfLess(below, target, atoms[(k * Atom.Fields) + Atom.Value], chosen);
            below = T.Load(ref cumulative[k * pitch]);
        }

        value = chosen;
        return code;
    }

    /// <summary>1 where a code is not off.</summary>
    [MethodImpl(Inline)]
    public static T IsActive(T code) => T.IfEqual(code, Code.Off, 0.0, 1.0);
}
