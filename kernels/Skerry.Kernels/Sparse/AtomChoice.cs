namespace Skerry.Kernels.Sparse;

/// <summary>
/// The conditional distribution of a lane of variables over the atoms of one random measure and, for shifts, over having no shift.
/// Its running sums stay in the worker's scratch, so a choice must be drawn from before the next is made.
/// </summary>
internal struct AtomChoice<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>For shifts, the log likelihood with the choice summed out, less that with no shift, is Peak + log Total.</summary>
    public T Peak, Total;

    /// <summary>A smaller total may have lost terms to underflow.</summary>
    private const double SmallestTotal = 1e-250;

    private readonly TMemory atoms, cumulative;
    private readonly int count, pitch, kind;
    private readonly double uptake;
    private T off, unshifted, shifted;

    [MethodImpl(Inline)]
    public AtomChoice(in SparseLayout at, TMemory state, in Share share, int kind, int row)
    {
        atoms = state.From(at.Measure(row));
        cumulative = state.From(at.Cumulative + share.Column);
        count = (int)state[at.AtomCounts + row];
        pitch = share.Pitch;
        uptake = at.Prior.Uptake;
        this.kind = kind;
        Peak = 0.0;
        Total = 0.0;
        off = 0.0;
        unshifted = 0.0;
        shifted = 1.0;
    }

    /// <summary>1 where a code is not off.</summary>
    [MethodImpl(Inline)]
    public static T IsActive(T code) => T.IfEqual(code, Code.Off, 0.0, 1.0);

    /// <summary>
    /// Weighs every choice. A location's weights are scaled by the peak of its likelihood, which saves a pass over the atoms unless
    /// none is anywhere near it.
    /// </summary>
    /// <param name="data">The likelihood.</param>
    /// <param name="origin">What a location is measured from; for a factor 1, so that no shift has log likelihood 0.</param>
    /// <param name="chance">For shifts, the chance of not being off.</param>
    [MethodImpl(Inline)]
    public void Weigh(in Statistic<T> data, T origin, T chance)
    {
        var findsLargest = !Kind.IsLocation(kind);
        while (true)
        {
            Add(data, origin, chance, findsLargest ? Largest(atoms, count, kind, data, origin) : data.Peak(), count);
            if (findsLargest || T.LessMask(Total, SmallestTotal) == 0)
            {
                return;
            }

            findsLargest = true;
        }
    }

    /// <summary>After <see cref="Weigh"/>: the codes that the uniforms choose.</summary>
    [MethodImpl(Inline)]
    public readonly T Draw(T uniform, out T value) => Pick(uniform * Total, count, out value);

    /// <summary>
    /// Draws a location by rejection, and mostly without weighing the tail of the atoms, for which the peak of the likelihood stands in.
    /// Only a uniform that falls in that envelope needs them. If it falls beyond their true weight, what is left of it draws afresh.
    /// </summary>
    /// <param name="data">The likelihood.</param>
    /// <param name="origin">What a location is measured from.</param>
    /// <param name="chance">For shifts, the chance of not being off.</param>
    /// <param name="head">How many atoms are always weighed, and the weight of the rest, which is above 0.</param>
    /// <param name="uniform">One for each variable.</param>
    /// <param name="value">The values chosen.</param>
    [MethodImpl(Inline)]
    public T Sample(in Statistic<T> data, T origin, T chance, Head head, T uniform, out T value)
    {
        var isLocation = Kind.IsLocation(kind);
        var bound = data.Peak();
        T envelope = 0.0;
        if (isLocation)
        {
            Add(data, origin, chance, bound, head.Atoms);
            envelope = T.Fma(shifted, head.TailWeight, Total);
        }

        var target = uniform * envelope;
        var weighed = head.Atoms;
        if (!isLocation || T.LessMask(Total, target) != 0)
        {
            Weigh(data, origin, chance);
            if (isLocation)
            {
                var known = Total * LaneMath.Exp(T.Min(Peak - bound, 0.0));
                uniform = T.IfLess(target, known, target, target - known) / T.Max(T.IfLess(target, known, known, envelope - known), 1e-300);
            }

            target = uniform * Total;
            weighed = count;
        }

        return Pick(target, weighed, out value);
    }

    /// <summary>An atom's log weight plus slope x, plus curvature times x^2 for a location or log x for a precision.</summary>
    [MethodImpl(Inline)]
    private static T LogOdds(TMemory atom, bool isLocation, T curvature, T slope, T origin, T peak)
    {
        var x = atom[Atom.Value] - origin;
        var logWeight = atom[Atom.LogWeight] - peak;
        return isLocation ? T.Fma(x, T.Fma(x, curvature, slope), logWeight)
            : T.Fma(x, slope, T.Fma(curvature, atom[Atom.LogValue], logWeight));
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static T Largest(TMemory atom, int count, int kind, Statistic<T> data, T origin)
    {
        var isLocation = Kind.IsLocation(kind);
        var curvature = isLocation ? data.Weight * -0.5 : data.Weight;
        var slope = isLocation ? data.Total : -data.Total;
        T largest = kind < Kind.Shift ? LaneMath.LogZero : 0.0;
        for (; count > 0; count--, atom = atom.From(Atom.Fields))
        {
            largest = T.Max(largest, LogOdds(atom, isLocation, curvature, slope, origin, 0.0));
        }

        return largest;
    }

    /// <summary>
    /// The sum of the atoms' weights, each over exp(<paramref name="peak"/>). Its running sums go in a column of scratch.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static T Sum(TMemory atom, int count, TMemory sums, int pitch, bool isLocation, Statistic<T> data, T origin, T peak)
    {
        var curvature = isLocation ? data.Weight * -0.5 : data.Weight;
        var slope = isLocation ? data.Total : -data.Total;
        T sum = 0.0;
        for (; count > 0; count--, atom = atom.From(Atom.Fields), sums = sums.From(pitch))
        {
            sum = CoarseMath.AddExp(sum, LogOdds(atom, isLocation, curvature, slope, origin, peak));
            T.Store(sum, ref sums[0]);
        }

        return sum;
    }

    /// <summary>The first atom whose running sum reaches the target.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static T Find(TMemory atom, int count, TMemory sums, int pitch, T target, out T value)
    {
        T index = 0.0;
        T chosen = atom[Atom.Value];
        for (; count > 1; count--, sums = sums.From(pitch))
        {
            var below = T.Load(ref sums[0]);
            atom = atom.From(Atom.Fields);
            index += T.IfLess(below, target, 1.0, 0.0);
            chosen = T.IfLess(below, target, atom[Atom.Value], chosen);
        }

        value = chosen;
        return index;
    }

    /// <summary>Sums the weights of having no shift and of so many atoms, each over exp(<paramref name="peak"/>).</summary>
    [MethodImpl(Inline)]
    private void Add(in Statistic<T> data, T origin, T chance, T peak, int atomCount)
    {
        if (kind >= Kind.Shift)
        {
            var neutral = CoarseMath.AddExp<T>(0.0, -peak);
            shifted = chance * uptake;
            off = neutral * (1.0 - chance);
            unshifted = neutral * (1.0 - shifted);
        }

        Peak = peak;
        Total = unshifted;
        if (atomCount > 0)
        {
            Total = T.Fma(shifted, Sum(atoms, atomCount, cumulative, pitch, Kind.IsLocation(kind), data, origin, peak), unshifted);
        }
    }

    [MethodImpl(Inline)]
    private readonly T Pick(T target, int atomCount, out T value)
    {
        var code = T.IfLess(off, target, Code.Idle, Code.Off);
        value = Kind.Neutral(kind);
        if (T.LessMask(unshifted, target) == 0)
        {
            return code;
        }

        var index = Find(atoms, atomCount, cumulative, pitch, (target - unshifted) / T.Max(shifted, 1e-300), out var chosen);
        value = T.IfLess(unshifted, target, chosen, value);
        return T.IfLess(unshifted, target, index, code);
    }
}

/// <summary>The first so many atoms of a measure, and the weight of the rest.</summary>
internal readonly record struct Head(int Atoms, double TailWeight)
{
    /// <summary>Most variables have no shift, so for shifts every atom is in the tail.</summary>
    [MethodImpl(Inline)]
    public static Head Of<TMemory>(in SparseLayout at, TMemory state, int kind)
        where TMemory : struct, IMemory<TMemory> => kind == Kind.Mean ? new((int)state[at.MeanHead], state[at.MeanHead + 1]) : new(0, 1);
}
