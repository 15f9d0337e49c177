namespace Skerry.Kernels.Sparse;

/// <summary>What the sequential proposal knows of a variable, and the room that it needs.</summary>
internal static class Seating
{
    /// <summary>A variable that looks shifted, and one that has been seated.</summary>
    public const double Promising = 1, Seated = 2;

    /// <summary>Enough to place the atoms, and few enough to seat one at a time.</summary>
    public const int MostSeated = 48;

    /// <summary>Arrays in shared memory, with an entry for each table and one for a new table.</summary>
    public const int Counts = 0, Weights = Pitch, Totals = 2 * Pitch, Labels = 3 * Pitch, LogOdds = 4 * Pitch, Odds = 5 * Pitch;

    /// <summary>The variables to seat, as ints; the tables as <see cref="Tally"/> has them.</summary>
    public const int Variables = 6 * Pitch, Tallies = 7 * Pitch;

    public const int SharedLength = Tallies + (Tally.Fields * Pitch);

    private const int Pitch = MostSeated + Lane.Widest;
}

/// <summary>
/// Lian's sequential proposal for a cluster's shifts (section 3), on the variables most likely to have one. Each is seated in turn
/// given those before it, with the atoms integrated out, and the cluster's random measure is then drawn given them.
/// The weight F Q_0 / Q is the product of the normalising constants met on the way. Lanes and workers run across the tables.
/// </summary>
internal static class SequentialProposal<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Returns the log weight of seats that it draws (<paramref name="proposed"/> is 1), or of the present ones (0).</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static double Run(in SparseLayout at, in Replica<TMemory> replica, TGroup group, MeasureName measure, int proposed)
    {
        var state = replica.State;
        var tables = replica.Shared;
        var codes = state.From(at.Codes(measure.Row));
        var prior = RandomMeasure<TGroup, TMemory>.Base(at, state, measure.Kind);
        var concentration = state[at.Concentrations + measure.Kind];
        var random = replica.Random.Stream(Purpose.Seating, measure.Item);
        var seated = ListPromising(at, state.From(at.Leads(proposed)), group, tables);
        var logWeight = new LogProduct<Scalar>();
        var members = 0.0;
        var count = 0;
        for (var next = 0; next < seated; next++)
        {
            var j = tables.From(Seating.Variables).Integer(next);
            var data = Statistic<Scalar>.Load(at, state, proposed, j);
            var chance = state[at.Chances(proposed) + j];
            var shifted = chance * at.Prior.Uptake;
            WeighTables(group, tables, count, measure.Kind, prior, data);
            group.Barrier();
            var code = proposed == 1 ? Code.Off : codes[j];
            var table = count;
            var peak = 0.0;
            for (var k = 0; k <= count; k++)
            {
                peak = Math.Max(peak, tables[Seating.LogOdds + k]);
                table = k < count && tables[Seating.Labels + k] == code ? k : table;
            }

            Exponentiate(group, tables, count, peak, concentration, shifted / (concentration + members));
            group.Barrier();
            var neutral = CoarseMath.AddExp<Scalar>(0.0, -peak).Value;
            var sum = neutral * (1 - shifted);
            for (var k = 0; k <= count; k++)
            {
                sum += tables[Seating.Odds + k];
            }

            logWeight.Add(peak, sum);
            if (proposed == 1)
            {
                var target = random.Uniform() * sum;
                table = Find(tables, count, target - (neutral * (1 - shifted)));
                code = target < neutral * (1 - chance) ? Code.Off : target < neutral * (1 - shifted) ? Code.Idle : table;
                if (group.Rank == 0)
                {
                    codes[j] = code;
                }
            }

            if (code >= 0)
            {
                Seat(group, tables, table, code, data);
                count += table == count ? 1 : 0;
                members += 1;
            }
        }

        if (proposed == 1)
        {
            DrawMeasure(at, replica, group, measure, count, members, seated);
        }

        return logWeight.Sum().Value;
    }

    /// <summary>Lists the first promising variables, marks them as seated, empties the tables, and returns how many it listed.</summary>
    [MethodImpl(Inline)]
    private static int ListPromising(in SparseLayout at, TMemory leads, TGroup group, TMemory tables)
    {
        var found = 0;
        for (int first = 0, variables = at.Variables; first < variables && found < Seating.MostSeated; first += group.Size)
        {
            var j = first + group.Rank;
            var isPromising = j < variables && leads[j] == Seating.Promising;
            var place = found + group.SumBefore(isPromising ? 1 : 0, out var more);
            found += more;
            if (isPromising && place < Seating.MostSeated)
            {
                tables.From(Seating.Variables).Integer(place) = j;
                leads[j] = Seating.Seated;
            }
        }

        found = found < Seating.MostSeated ? found : Seating.MostSeated;
        for (var k = group.Rank * Lane.Width<T>(); k <= found; k += group.Size * Lane.Width<T>())
        {
            T.Store(0.0, ref tables[Seating.Counts + k]);
            T.Store(0.0, ref tables[Seating.Weights + k]);
            T.Store(0.0, ref tables[Seating.Totals + k]);
            T.Store(Code.Off, ref tables[Seating.Labels + k]);
        }

        group.Barrier();
        return found;
    }

    /// <summary>Gives each table, and an empty one, the variable's log predictive over that of no shift.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void WeighTables(TGroup group, TMemory tables, int count, int kind, GammaPrior prior, Statistic<Scalar> data)
    {
        T weight = data.Weight.Value;
        T total = data.Total.Value;
        for (var k = group.Rank * Lane.Width<T>(); k <= count; k += group.Size * Lane.Width<T>())
        {
            var a = T.Load(ref tables[Seating.Weights + k]) + prior.Shape;
            var b = T.Load(ref tables[Seating.Totals + k]) + prior.Rate;
            var logOdds = Kind.IsLocation(kind)
                ? 0.5 * (((b + total) * (b + total) / (a + weight)) - (b * b / a) - LaneMath.Log((a + weight) / a))
                : OfFactor(a, b, weight, total);
            T.Store(logOdds, ref tables[Seating.LogOdds + k]);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static T OfFactor(T a, T b, T weight, T total) =>
        LaneMath.LogGamma(a + weight) - LaneMath.LogGamma(a) - (a * LaneMath.Log1p(total / b)) - (weight * LaneMath.Log(b + total)) + total;

    /// <summary>A table draws in proportion to its members, and the empty one in proportion to the concentration.</summary>
    [MethodImpl(Inline)]
    private static void Exponentiate(TGroup group, TMemory tables, int count, double peak, double concentration, double scale)
    {
        for (var k = group.Rank * Lane.Width<T>(); k <= count; k += group.Size * Lane.Width<T>())
        {
            var members = T.Load(ref tables[Seating.Counts + k]);
            var likelihood = LaneMath.Exp(T.Min(T.Load(ref tables[Seating.LogOdds + k]) - peak, 0.0));
            T.Store(T.IfEqual(members, 0.0, concentration, members) * scale * likelihood, ref tables[Seating.Odds + k]);
        }
    }

    [MethodImpl(Inline)]
    private static int Find(TMemory tables, int count, double target)
    {
        var k = 0;
        for (; k < count && tables[Seating.Odds + k] < target; k++)
        {
            target -= tables[Seating.Odds + k];
        }

        return k;
    }

    /// <summary>Adds a variable to a table. The worker that weighs the table does it, so no barrier is needed.</summary>
    [MethodImpl(Inline)]
    private static void Seat(TGroup group, TMemory tables, int table, double code, Statistic<Scalar> data)
    {
        if ((table & (group.Size - 1)) == group.Rank)
        {
            var lane = tables.From(table & -Lane.Width<T>());
            var joins = T.IfEqual(T.Sequence(table & -Lane.Width<T>()), table, 1.0, 0.0);
            T.Store(T.Load(ref lane[Seating.Counts]) + joins, ref lane[Seating.Counts]);
            T.Store(T.Fma(joins, data.Weight.Value, T.Load(ref lane[Seating.Weights])), ref lane[Seating.Weights]);
            T.Store(T.Fma(joins, data.Total.Value, T.Load(ref lane[Seating.Totals])), ref lane[Seating.Totals]);
            tables[Seating.Labels + table] = code;
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawMeasure(
        in SparseLayout at, in Replica<TMemory> replica, TGroup group, MeasureName measure, int count, double members, int seated)
    {
        var state = replica.State;
        var tables = replica.Shared;
        for (var k = group.Rank; k < count; k += group.Size)
        {
            var tally = tables.From(Seating.Tallies + (k * Tally.Fields));
            tally[Tally.Count] = tables[Seating.Counts + k];
            tally[Tally.Weight] = tables[Seating.Weights + k];
            tally[Tally.Total] = tables[Seating.Totals + k];
        }

        RandomMeasure<TGroup, TMemory>.DrawAtoms(at, replica, group, measure, tables.From(Seating.Tallies), count);
        RandomMeasure<TGroup, TMemory>.Complete(at, replica, group, measure, count, members);
        for (var next = group.Rank; next < seated; next += group.Size)
        {
            var j = tables.From(Seating.Variables).Integer(next);
            var code = (int)state[at.Codes(measure.Row) + j];
            state[at.Values(measure.Row) + j] =
                code < 0 ? Kind.Neutral(measure.Kind) : state[at.Measure(measure.Row) + (code * Atom.Fields) + Atom.Value];
        }
    }
}
