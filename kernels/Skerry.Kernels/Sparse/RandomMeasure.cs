namespace Skerry.Kernels.Sparse;

/// <summary>
/// Draws a Dirichlet process given the variables that sit on its atoms (Pitman 1996): the atoms in use get Dirichlet weights by their
/// counts, and what is left goes to a fresh process, broken off stick by stick. Each atom has a worker and random numbers of its own.
/// </summary>
internal static class RandomMeasure<TGroup, TMemory>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>
    /// The last atom takes all that is left once so few variables are expected on it. That differs from the process itself only when
    /// two land there together, about once in 5,000 draws of the measure.
    /// </summary>
    private const double LastAtomLoad = 0.02;

    /// <summary>The baseline means' tail starts where this much weight is left. It affects only how fast they are drawn.</summary>
    private const double TailShare = 2e-3;

    /// <summary>The base measure, as the statistic that would have led to it.</summary>
    [MethodImpl(Inline)]
    public static GammaPrior Base(in SparseLayout at, TMemory state, int kind) =>
        kind == Kind.Mean ? new(1 / at.Prior.MeanVariance, 0)
        : kind == Kind.Shift ? new(state[at.ShiftPrecision], 0)
        : kind == Kind.Precision ? at.Prior.Precision : at.Prior.Factor;

    /// <summary>
    /// Draws the atoms in use from their posteriors, each with a weight that is not yet normalised, and returns the sum of their squares.
    /// </summary>
    /// <param name="at">The layout.</param>
    /// <param name="replica">The replica.</param>
    /// <param name="group">The workers.</param>
    /// <param name="measure">Which measure.</param>
    /// <param name="tallies">Of the atoms in use alone.</param>
    /// <param name="used">How many those are.</param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static double DrawAtoms(
        in SparseLayout at, in Replica<TMemory> replica, TGroup group, MeasureName measure, TMemory tallies, int used)
    {
        var prior = Base(at, replica.State, measure.Kind);
        var squares = 0.0;
        for (var k = group.Rank; k < used; k += group.Size)
        {
            var random = replica.Random.Stream(Purpose.Atoms, (measure.Item * at.Slots) + k);
            var tally = tallies.From(k * Tally.Fields);
            var atom = replica.State.From(at.Measure(measure.Row) + (k * Atom.Fields));
            DrawAtom(atom, measure.Kind, prior.Shape + tally[Tally.Weight], prior.Rate + tally[Tally.Total], ref random);
            atom[Atom.LogWeight] = random.Gamma(tally[Tally.Count]) + Concentration.Tiny;
            squares += atom[Atom.Value] * atom[Atom.Value];
        }

        group.Barrier();
        return group.Sum(squares);
    }

    /// <summary>
    /// After <see cref="DrawAtoms"/>, for so many variables on so many atoms: draws the atoms not in use, and normalises the weights.
    /// Returns whether all the atoms that were needed fitted.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static bool Complete(
        in SparseLayout at, in Replica<TMemory> replica, TGroup group, MeasureName measure, int used, double members)
    {
        var state = replica.State;
        var atoms = state.From(at.Measure(measure.Row));
        var concentration = state[at.Concentrations + measure.Kind];
        var prior = Base(at, state, measure.Kind);
        var taken = 0.0;
        for (var k = group.Rank; k < used; k += group.Size)
        {
            taken += atoms[(k * Atom.Fields) + Atom.LogWeight];
        }

        // With no atom in use, the fresh process has all the weight.
        var left = used == 0 ? 1.0 : replica.Random.Stream(Purpose.Weights, measure.Item).Gamma(concentration) + Concentration.Tiny;
        var sum = group.Sum(taken) + left;
        var head = new Head(used, left / sum);
        var count = used;
        var enough = false;
        while (!enough && count < at.Slots)
        {
            // Each worker draws one more atom and the share of the stick that it leaves; then all walk along the stick.
            var first = count;
            var own = first + group.Rank;
            var atom = atoms.From(own * Atom.Fields);
            var isLast = group.Size == 1 && left * (members + 1) < LastAtomLoad * sum;
            if (own < at.Slots)
            {
                var random = replica.Random.Stream(Purpose.Atoms, (measure.Item * at.Slots) + own);
                DrawAtom(atom, measure.Kind, prior.Shape, prior.Rate, ref random);
                atom[Atom.LogWeight] = isLast ? 0.0 : LaneMath.Exp(LaneMath.Log(random.Uniform()) / concentration);
            }

            group.Barrier();
            var weight = 0.0;
            for (; !enough && count < at.Slots && count < first + group.Size; count++)
            {
                enough = left * (members + 1) < LastAtomLoad * sum;
                var kept = enough || count + 1 == at.Slots ? 0.0 : atoms[(count * Atom.Fields) + Atom.LogWeight];
                weight = count == own ? left * (1 - kept) : weight;
                head = left > TailShare * sum ? new Head(count + 1, left * kept / sum) : head;
                left *= kept;
            }

            group.Barrier();
            if (own < count)
            {
                atom[Atom.LogWeight] = weight;
            }
        }

        group.Barrier();
        for (var k = group.Rank; k < count; k += group.Size)
        {
            atoms[(k * Atom.Fields) + Atom.LogWeight] = LaneMath.Log(atoms[(k * Atom.Fields) + Atom.LogWeight] / sum);
        }

        if (group.Rank == 0)
        {
            state[at.AtomCounts + measure.Row] = count;
            if (measure.Kind == Kind.Mean)
            {
                state[at.MeanHead] = head.Atoms;
                state[at.MeanHead + 1] = head.TailWeight + Concentration.Tiny;
            }
        }

        return enough;
    }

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
            atom[Atom.Value] = (random.Gamma(weight) + Concentration.Tiny) / total;
            atom[Atom.LogValue] = LaneMath.Log(atom[Atom.Value]);
        }
    }
}

/// <summary>A random measure's kind and row, and the number that tells its random numbers from the others' in the sweep.</summary>
internal readonly record struct MeasureName(int Kind, int Row, int Item);
