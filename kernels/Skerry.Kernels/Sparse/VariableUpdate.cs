namespace Skerry.Kernels.Sparse;

/// <summary>
/// The Gibbs update of one kind of value: Lian's steps 1, 2, 3, 4, 5(c), 6 and 7. It draws the random measures given the variables'
/// choices, and then the choices given the measures, which makes the variables independent.
/// </summary>
internal static class VariableUpdate<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(in SparseLayout at, in Replica<TMemory> replica, int kind, int step)
    {
        var rows = kind < Kind.Shift ? 1 : (int)replica.State[at.Clusters];
        if (step == 0)
        {
            ClusterSums<T, TMemory>.Reduce(at, replica, kind);
        }
        else if (step == 1)
        {
            for (var item = replica.Team.Rank; item < rows * at.Chunks; item += replica.Team.Size)
            {
                Count(at, replica, at.Row(kind, item / at.Chunks), item % at.Chunks);
            }
        }
        else if (step == 2)
        {
            for (var cluster = replica.Team.Rank; cluster < rows; cluster += replica.Team.Size)
            {
                DrawAtoms(at, replica, kind, at.Row(kind, cluster));
            }
        }
        else if (step == 3)
        {
            if (replica.Team.IsLeader)
            {
                DrawHyperparameters(at, replica, kind, rows);
            }
        }
        else if (step == 4)
        {
            for (var cluster = replica.Team.Rank; cluster < rows; cluster += replica.Team.Size)
            {
                var row = at.Row(kind, cluster);
                var random = replica.Random.Stream(Purpose.Weights, row);
                var fits = RandomMeasure<TMemory>.Complete(at, replica.State, kind, row, ref random);
                replica.State[at.Summaries(row) + Summary.Truncated] = fits ? 0.0 : 1.0;
            }
        }
        else
        {
            Choose(at, replica, kind, rows);
        }
    }

    /// <summary>Counts, for each variable, the clusters in which it is not off.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void CountActive(in SparseLayout at, in Replica<TMemory> replica)
    {
        var state = replica.State;
        var clusters = (int)state[at.Clusters];
        for (var kind = Kind.Shift; kind < at.Kinds; kind++)
        {
            var codes = state.From(at.Codes(at.Row(kind, 0)));
            for (var j = replica.Team.First<T>(); j < at.Width; j += replica.Team.Stride<T>())
            {
                T active = 0.0;
                for (var cluster = 0; cluster < clusters; cluster++)
                {
                    active += AtomChoice<T, TMemory>.IsActive(T.Load(ref codes[(cluster * at.Width) + j]));
                }

                T.Store(active, ref state[at.Active(kind) + j]);
            }
        }
    }

    /// <summary>Tallies every <see cref="SparseLayout.Chunks"/>-th variable of a row by its atom.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Count(in SparseLayout at, in Replica<TMemory> replica, int row, int chunk)
    {
        var state = replica.State;
        var tallies = state.From(at.Tallies(row, chunk));
        var codes = state.From(at.Codes(row));
        var weights = state.From(at.Statistics(row));
        for (int k = 0, end = (int)state[at.AtomCounts + row] * Tally.Fields; k < end; k++)
        {
            tallies[k] = 0;
        }

        for (int j = chunk, variables = at.Variables, chunks = at.Chunks; j < variables; j += chunks)
        {
            if (codes[j] >= 0)
            {
                var tally = tallies.From((int)codes[j] * Tally.Fields);
                var origin = row == Kind.Mean ? replica.Data[at.Centers + j] : 0.0;
                tally[Tally.Count] += 1;
                tally[Tally.Weight] += weights[j];
                tally[Tally.Total] += weights[at.Width + j] + (origin * weights[j]);
            }
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawAtoms(in SparseLayout at, in Replica<TMemory> replica, int kind, int row)
    {
        var state = replica.State;
        var tallies = state.From(at.Tallies(row, 0));
        var summary = state.From(at.Summaries(row));
        for (var chunk = 1; chunk < at.Chunks; chunk++)
        {
            for (int k = 0, end = (int)state[at.AtomCounts + row] * Tally.Fields; k < end; k++)
            {
                tallies[k] += state[at.Tallies(row, chunk) + k];
            }
        }

        var random = replica.Random.Stream(Purpose.Atoms, row);
        var atoms = RandomMeasure<TMemory>.DrawAtoms(at, state, kind, row, ref random);
        double members = 0, squares = 0;
        for (var k = 0; k < atoms; k++)
        {
            var value = state[at.Measure(row) + (k * Atom.Fields) + Atom.Value];
            members += tallies[(k * Tally.Fields) + Tally.Count];
            squares += value * value;
        }

        var gain = RandomMeasure<TMemory>.Augment(state[at.Concentrations + kind], members, atoms, ref random);
        summary[Summary.Atoms] = atoms;
        summary[Summary.Squares] = squares;
        summary[Summary.Shape] = gain.Shape;
        summary[Summary.Rate] = gain.Rate;
    }

    /// <summary>The concentration of this kind and, with the shifts, eta.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawHyperparameters(in SparseLayout at, in Replica<TMemory> replica, int kind, int rows)
    {
        var state = replica.State;
        double atoms = 0, squares = 0, shape = 0, rate = 0;
        for (var cluster = 0; cluster < rows; cluster++)
        {
            var summary = state.From(at.Summaries(at.Row(kind, cluster)));
            atoms += summary[Summary.Atoms];
            squares += summary[Summary.Squares];
            shape += summary[Summary.Shape];
            rate += summary[Summary.Rate];
        }

        var random = replica.Random.Stream(Purpose.Concentration, kind);
        state[at.AtomsInUse + kind] = atoms;
        state[at.Concentrations + kind] = RandomMeasure<TMemory>.DrawGamma(at.Prior.Concentration, shape, rate, ref random);
        if (kind == Kind.Shift)
        {
            state[at.ShiftPrecision] = RandomMeasure<TMemory>.DrawGamma(at.Prior.ShiftPrecision, atoms / 2, squares / 2, ref random);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Choose(in SparseLayout at, in Replica<TMemory> replica, int kind, int rows)
    {
        var state = replica.State;
        for (var cluster = 0; cluster < rows; cluster++)
        {
            var row = at.Row(kind, cluster);
            var choice = new AtomChoice<T, TMemory>(at, replica, kind, row);
            if (replica.Team.IsLeader && state[at.Summaries(row) + Summary.Truncated] > 0)
            {
                state[at.Truncated] = 1;
            }

            for (var j = replica.Team.First<T>(); j < at.Width; j += replica.Team.Stride<T>())
            {
                T others = 0.0;
                T chance = 1.0;
                T origin = kind == Kind.Mean ? T.Load(ref replica.Data[at.Centers + j]) : Kind.Neutral(kind);
                if (kind >= Kind.Shift)
                {
                    others = T.Load(ref state[at.Active(kind) + j]) - AtomChoice<T, TMemory>.IsActive(T.Load(ref state[at.Codes(row) + j]));
                    chance = Propensity<T>.Load(at, replica.Data, j).Chance(others, rows - 1);
                }

                choice.Weigh(Statistic<T>.Load(at, state, row, j), origin, chance);
                var code = choice.Draw(Uniforms<T>.Of(replica.Random, Purpose.Choice, (row * at.Width) + j), out var value);
                T.Store(code, ref state[at.Codes(row) + j]);
                T.Store(value, ref state[at.Values(row) + j]);
                if (kind >= Kind.Shift)
                {
                    T.Store(others + AtomChoice<T, TMemory>.IsActive(code), ref state[at.Active(kind) + j]);
                }
            }
        }
    }
}

/// <summary>Philox as a call, which leaves its caller the compiler's budget for inlining.</summary>
internal static class Uniforms<T>
    where T : struct, ILane<T>
{
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static T Of(in RandomKey key, int purpose, int firstItem) => key.Uniform<T>(purpose, firstItem);
}
