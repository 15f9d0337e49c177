namespace Skerry.Kernels.Sparse;

/// <summary>
/// The Gibbs update of one kind of value: Lian's steps 1, 2, 3, 4, 5(c), 6 and 7. It draws the random measures given the variables'
/// choices, and then the choices given the measures, which makes the variables independent.
/// </summary>
internal static class VariableUpdate<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    [MethodImpl(Inline)]
    public static void Run(in SparseLayout at, in Replica<TMemory> replica, TGroup group, in Share share, ref Steps<TGroup> steps, int kind)
    {
        if (steps.Wide())
        {
            ClusterSums<T, TMemory>.Reduce(at, replica, share, kind);
            group.Barrier();
            Count(at, replica, group, share, kind);
        }

        if (steps.Narrow())
        {
            DrawMeasures(at, replica, group, kind);
        }

        if (steps.Wide())
        {
            Choose(at, replica, share, kind);
        }
    }

    /// <summary>Counts, for each variable, the clusters in which it is not off.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void CountActive(in SparseLayout at, TMemory state, in Share share)
    {
        var clusters = (int)state[at.Clusters];
        for (var kind = Kind.Shift; kind < at.Kinds; kind++)
        {
            var codes = state.From(at.Codes(at.Row(kind, 0)));
            for (var j = share.First; j < share.End; j += share.Step)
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

    [MethodImpl(Inline)]
    private static int RowsOf(in SparseLayout at, TMemory state, int kind) => kind < Kind.Shift ? 1 : (int)state[at.Clusters];

    /// <summary>Tallies a tile's variables by their atoms. The workers share out the atoms, so each sum runs in a fixed order.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Count(in SparseLayout at, in Replica<TMemory> replica, TGroup group, in Share share, int kind)
    {
        var state = replica.State;
        var centers = replica.Data.From(at.Centers);
        var end = share.End < at.Variables ? share.End : at.Variables;
        for (int cluster = 0, rows = RowsOf(at, state, kind); cluster < rows; cluster++)
        {
            var row = at.Row(kind, cluster);
            var tallies = state.From(at.Tallies(cluster, share.Tile));
            var codes = state.From(at.Codes(row));
            var weights = state.From(at.Statistics(cluster));
            var totals = weights.From(at.Width);
            for (int k = group.Rank, atoms = (int)state[at.AtomCounts + row]; k < atoms; k += group.Size)
            {
                var tally = tallies.From(k * Tally.Fields);
                tally[Tally.Count] = 0;
                tally[Tally.Weight] = 0;
                tally[Tally.Total] = 0;
            }

            for (var j = share.Start; j < end; j++)
            {
                if (kind >= Kind.Shift && T.LessMask(Code.Idle, T.Load(ref codes[j & -Lane.Width<T>()])) == 0)
                {
                    j |= Lane.Width<T>() - 1;
                }
                else if (codes[j] >= 0 && ((int)codes[j] & (group.Size - 1)) == group.Rank)
                {
                    var tally = tallies.From((int)codes[j] * Tally.Fields);
                    tally[Tally.Count] += 1;
                    tally[Tally.Weight] += weights[j];
                    tally[Tally.Total] += kind == Kind.Mean ? totals[j] + (centers[j] * weights[j]) : totals[j];
                }
            }
        }
    }

    /// <summary>The atoms in use, then the concentration of this kind and, with the shifts, eta; then the rest of each measure.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawMeasures(in SparseLayout at, in Replica<TMemory> replica, TGroup group, int kind)
    {
        var state = replica.State;
        var rows = RowsOf(at, state, kind);
        var squares = 0.0;
        for (var cluster = 0; cluster < rows; cluster++)
        {
            var row = at.Row(kind, cluster);
            var tallies = state.From(at.Tallies(cluster, 0));
            var used = GatherTallies(at, state, group, cluster, row);
            squares += RandomMeasure<TGroup, TMemory>.DrawAtoms(at, replica, group, new MeasureName(kind, row, row), tallies, used);
        }

        DrawHyperparameters(at, replica, group, kind, rows, squares);
        var allFit = true;
        for (var cluster = 0; cluster < rows; cluster++)
        {
            var row = at.Row(kind, cluster);
            var used = (int)state[at.AtomCounts + row];
            var members = Members(state.From(at.Tallies(cluster, 0)), used);
            allFit &= RandomMeasure<TGroup, TMemory>.Complete(at, replica, group, new MeasureName(kind, row, row), used, members);
        }

        // Shifts are the first kind of a sweep.
        if (group.Rank == 0 && (kind == Kind.Shift || !allFit))
        {
            state[at.Truncated] = allFit ? 0.0 : 1.0;
        }
    }

    /// <summary>
    /// Adds the tiles' tallies to the first's, moves those of the atoms in use to the front, and returns how many they are.
    /// </summary>
    [MethodImpl(Inline)]
    private static int GatherTallies(in SparseLayout at, TMemory state, TGroup group, int cluster, int row)
    {
        var tallies = state.From(at.Tallies(cluster, 0));
        var count = (int)state[at.AtomCounts + row];
        for (var cell = group.Rank; cell < count * Tally.Fields && at.Tiles > 1; cell += group.Size)
        {
            var sum = tallies[cell];
            for (var tile = 1; tile < at.Tiles; tile++)
            {
                sum += tallies[(tile * at.Slots * Tally.Fields) + cell];
            }

            tallies[cell] = sum;
        }

        group.Barrier();
        var used = 0;
        for (var first = 0; first < count; first += group.Size)
        {
            var tally = tallies.From((first + group.Rank < count ? first + group.Rank : 0) * Tally.Fields);
            var members = first + group.Rank < count ? tally[Tally.Count] : 0.0;
            var weight = tally[Tally.Weight];
            var total = tally[Tally.Total];
            var place = used + group.SumBefore(members > 0 ? 1 : 0, out var found);
            group.Barrier();
            if (members > 0)
            {
                tallies[(place * Tally.Fields) + Tally.Count] = members;
                tallies[(place * Tally.Fields) + Tally.Weight] = weight;
                tallies[(place * Tally.Fields) + Tally.Total] = total;
            }

            used += found;
            group.Barrier();
        }

        if (group.Rank == 0)
        {
            state[at.AtomCounts + row] = used;
        }

        return used;
    }

    [MethodImpl(Inline)]
    private static double Members(TMemory tallies, int used)
    {
        var members = 0.0;
        for (var k = 0; k < used; k++)
        {
            members += tallies[(k * Tally.Fields) + Tally.Count];
        }

        return members;
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawHyperparameters(
        in SparseLayout at, in Replica<TMemory> replica, TGroup group, int kind, int rows, double squares)
    {
        var state = replica.State;
        var atoms = 0.0;
        var shape = 0.0;
        var rate = 0.0;
        for (var cluster = group.Rank; cluster < rows; cluster += group.Size)
        {
            var row = at.Row(kind, cluster);
            var used = (int)state[at.AtomCounts + row];
            var stream = replica.Random.Stream(Purpose.Augment, row);
            var gain =
                Concentration.Augment(state[at.Concentrations + kind], Members(state.From(at.Tallies(cluster, 0)), used), used, ref stream);
            atoms += used;
            shape += gain.Shape;
            rate += gain.Rate;
        }

        atoms = group.Sum(atoms);
        shape = group.Sum(shape);
        rate = group.Sum(rate);
        group.Barrier();
        if (group.Rank == 0)
        {
            var random = replica.Random.Stream(Purpose.Concentration, kind);
            state[at.AtomsInUse + kind] = atoms;
            state[at.Concentrations + kind] = Concentration.Draw(at.Prior.Concentration, shape, rate, ref random);
            if (kind == Kind.Shift)
            {
                state[at.ShiftPrecision] = Concentration.Draw(at.Prior.ShiftPrecision, atoms / 2, squares / 2, ref random);
            }
        }

        group.Barrier();
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Choose(in SparseLayout at, in Replica<TMemory> replica, in Share share, int kind)
    {
        var state = replica.State;
        var head = Head.Of(at, state, kind);
        var active = state.From(at.Active(kind < Kind.Shift ? Kind.Shift : kind));
        for (int cluster = 0, rows = RowsOf(at, state, kind); cluster < rows; cluster++)
        {
            var row = at.Row(kind, cluster);
            var codes = state.From(at.Codes(row));
            var values = state.From(at.Values(row));
            var choice = new AtomChoice<T, TMemory>(at, state, share, kind, row);
            VariableUniforms<T, TMemory>.Draw(at, replica, share, Purpose.Choice, row);
            for (var j = share.First; j < share.End; j += share.Step)
            {
                T others = 0.0;
                T chance = 1.0;
                var origin = kind == Kind.Mean ? T.Load(ref replica.Data[at.Centers + j]) : Kind.Neutral(kind);
                if (kind >= Kind.Shift)
                {
                    others = T.Load(ref active[j]) - AtomChoice<T, TMemory>.IsActive(T.Load(ref codes[j]));
                    chance = Propensity<T>.Load(at, replica.Data, j).Chance(others, rows - 1);
                }

                var data = Statistic<T>.Load(at, state, cluster, j);
                var code = choice.Sample(data, origin, chance, head, T.Load(ref state[at.Uniforms + j]), out var value);
                T.Store(code, ref codes[j]);
                T.Store(value, ref values[j]);
                if (kind >= Kind.Shift)
                {
                    T.Store(others + AtomChoice<T, TMemory>.IsActive(code), ref active[j]);
                }
            }
        }
    }
}
