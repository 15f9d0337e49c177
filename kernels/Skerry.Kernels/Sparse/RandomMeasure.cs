namespace Skerry.Kernels.Sparse;

/// <summary>
/// Draws a Dirichlet process given the variables that sit on its atoms (Pitman 1996): the atoms in use get Dirichlet weights by their
/// counts, and what is left goes to a fresh process, broken off stick by stick.
/// </summary>
internal static class RandomMeasure<TMemory>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>
    /// The last atom takes all that is left once so few variables are expected on it. That differs from the process itself only when
    /// two land there together, about once in 5,000 draws of the measure.
    /// </summary>
    private const double LastAtomLoad = 0.02;

    private const double Tiny = 1e-100;

    /// <summary>The base measure, as the statistic that would have led to it.</summary>
    [MethodImpl(Inline)]
    public static GammaPrior Base(in SparseLayout at, TMemory state, int kind) =>
        kind == Kind.Mean ? new(1 / at.Prior.MeanVariance, 0)
        : kind == Kind.Shift ? new(state[at.ShiftPrecision], 0)
        : kind == Kind.Precision ? at.Prior.Precision : at.Prior.Factor;

    /// <summary>
    /// Draws the atoms in use from their posteriors, and moves them and their counts to the front. Returns how many there are.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static int DrawAtoms(in SparseLayout at, TMemory state, int kind, int row, ref RandomStream random)
    {
        var tallies = state.From(at.Tallies(row, 0));
        var atoms = state.From(at.Measure(row));
        var prior = Base(at, state, kind);
        var used = 0;
        for (int k = 0, count = (int)state[at.AtomCounts + row]; k < count; k++)
        {
            var tally = tallies.From(k * Tally.Fields);
            if (tally[Tally.Count] > 0)
            {
                DrawAtom(atoms.From(used * Atom.Fields), kind, prior.Shape + tally[Tally.Weight],
                    prior.Rate + tally[Tally.Total], ref random);
                tallies[(used++ * Tally.Fields) + Tally.Count] = tally[Tally.Count];
            }
        }

        state[at.AtomCounts + row] = used;
        return used;
    }

    /// <summary>
    /// After <see cref="DrawAtoms"/>: draws the weights and the atoms not in use. Returns whether there was room for them.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static bool Complete(in SparseLayout at, TMemory state, int kind, int row, ref RandomStream random)
    {
        var tallies = state.From(at.Tallies(row, 0));
        var atoms = state.From(at.Measure(row));
        var count = (int)state[at.AtomCounts + row];
        var concentration = state[at.Concentrations + kind];
        double sum = 0;
        double left = 0;
        double members = 1;
        for (var k = 0; k <= count; k++)
        {
            var shape = k < count ? tallies[(k * Tally.Fields) + Tally.Count] : concentration;
            left = random.Gamma(shape) + Tiny;
            sum += left;
            if (k < count)
            {
                members += shape;
                atoms[(k * Atom.Fields) + Atom.LogWeight] = left;
            }
        }

        var prior = Base(at, state, kind);
        var enough = false;
        for (; count < at.Slots && !enough; count++)
        {
            enough = left * members < LastAtomLoad * sum;
            var kept = enough || count + 1 == at.Slots ? 0.0 : LaneMath.Exp(LaneMath.Log(random.Uniform()) / concentration);
            atoms[(count * Atom.Fields) + Atom.LogWeight] = left * (1 - kept);
            left *= kept;
            DrawAtom(atoms.From(count * Atom.Fields), kind, prior.Shape, prior.Rate, ref random);
        }

        for (var k = 0; k < count; k++)
        {
            atoms[(k * Atom.Fields) + Atom.LogWeight] = LaneMath.Log(atoms[(k * Atom.Fields) + Atom.LogWeight] / sum);
        }

        state[at.AtomCounts + row] = count;
        return enough;
    }

    /// <summary>
    /// The auxiliary variables of Escobar and West (1995), in the form of Teh et al. (2006) that lets processes share a concentration:
    /// what one process adds to the shape and rate of its gamma conditional.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static GammaPrior Augment(double concentration, double members, int atoms, ref RandomStream random)
    {
        if (atoms == 0)
        {
            return new(0, 0);
        }

        var x = random.Gamma(concentration + 1);
        var y = random.Gamma(members);
        return new(random.Uniform() * (members + concentration) < members ? atoms - 1 : atoms, LaneMath.Log1p(y / x));
    }

    /// <summary>A draw from a gamma prior that has gained this shape and rate. It is never zero.</summary>
    [MethodImpl(Inline)]
    public static double DrawGamma(GammaPrior prior, double shape, double rate, ref RandomStream random) =>
        (random.Gamma(prior.Shape + shape) + Tiny) / (prior.Rate + rate);

    [MethodImpl(Hot)]
    private static void DrawAtom(TMemory atom, int kind, double weight, double total, ref RandomStream random)
    {
        if (Kind.IsLocation(kind))
        {
            atom[Atom.Value] = (total / weight) + (random.Normal() / Math.Sqrt(weight));
            atom[Atom.LogValue] = 0;
        }
        else
        {
            atom[Atom.Value] = (random.Gamma(weight) + Tiny) / total;
            atom[Atom.LogValue] = LaneMath.Log(atom[Atom.Value]);
        }
    }
}
