namespace Skerry.Kernels.Sparse;

/// <summary>
/// Lian's sequential proposal for a cluster's shifts (section 3), on the variables most likely to have one. Each is seated in turn
/// given those before it, with the atoms integrated out, and the cluster's random measure is then drawn given them.
/// The weight F Q_0 / Q is the product of the normalising constants met on the way.
/// </summary>
internal static class SequentialProposal<TMemory>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>A variable that looks shifted, and one that has been seated.</summary>
    public const double Promising = 1, Seated = 2;

    /// <summary>Enough to place the atoms, and few enough for one worker.</summary>
    private const int MostSeated = 48;

    /// <summary>Returns the log weight of seats that it draws (<paramref name="proposed"/> is 1), or of the present ones (0).</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static double Run(in SparseLayout at, TMemory state, int kind, int row, int proposed, ref RandomStream random)
    {
        var tables = state.From(at.Tallies(row, 0));
        var leads = state.From(at.Leads(proposed));
        var codes = state.From(at.Codes(row));
        var prior = RandomMeasure<TMemory>.Base(at, state, kind);
        double logWeight = 0;
        double members = 0;
        var concentration = state[at.Concentrations + kind];
        int count = 0, end = 0;
        for (var seated = 0; end < at.Variables && seated < MostSeated; end++)
        {
            if (leads[end] != Promising)
            {
                continue;
            }

            seated++;
            leads[end] = Seated;
            var weight = state[at.Statistics(row) + end];
            var total = state[at.Statistics(row) + at.Width + end];
            var chance = state[at.Chances(proposed) + end];
            var shifted = chance * at.Prior.Uptake;
            var peak = WeighTables(tables, count, kind, prior, weight, total);
            var neutral = LaneMath.Exp(-peak);
            var sum = neutral * (1 - shifted);
            for (var k = 0; k <= count; k++)
            {
                var table = tables.From(k * Tally.Fields);
                sum += shifted * (k < count ? table[Tally.Count] : concentration) / (concentration + members)
                    * LaneMath.Exp(table[Tally.Odds] - peak);
                table[Tally.Odds] = sum;
            }

            logWeight += peak + LaneMath.Log(sum);
            if (proposed == 1)
            {
                var target = random.Uniform() * sum;
                codes[end] = target < neutral * (1 - chance) ? Code.Off
                    : target < neutral * (1 - shifted) ? Code.Idle
                    : Find(tables, count, target);
            }

            if (codes[end] >= 0)
            {
                count = Seat(tables, count, codes[end], weight, total);
                members += 1;
            }
        }

        if (proposed == 1)
        {
            state[at.AtomCounts + row] = count;
            DrawMeasure(at, state, kind, row, end, ref random);
        }

        return logWeight;
    }

    /// <summary>
    /// Opens an empty table, gives each table the variable's log predictive over that of no shift, and returns the largest or 0.
    /// </summary>
    [MethodImpl(Hot)]
    private static double WeighTables(TMemory tables, int count, int kind, GammaPrior prior, double weight, double total)
    {
        for (var field = 0; field < Tally.Fields; field++)
        {
            tables[(count * Tally.Fields) + field] = 0;
        }

        double peak = 0;
        for (var k = 0; k <= count; k++)
        {
            var table = tables.From(k * Tally.Fields);
            var a = prior.Shape + table[Tally.Weight];
            var b = prior.Rate + table[Tally.Total];
            var growth = LaneMath.Log1p(Kind.IsLocation(kind) ? weight / a : total / b);
            var logOdds = Kind.IsLocation(kind)
                ? 0.5 * (((b + total) * (b + total) / (a + weight)) - (b * b / a) - growth)
                : LaneMath.LogGamma(a + weight) - LaneMath.LogGamma(a) - (a * growth) - (weight * LaneMath.Log(b + total)) + total;
            table[Tally.Odds] = logOdds;
            peak = logOdds < peak ? peak : logOdds;
        }

        return peak;
    }

    [MethodImpl(Inline)]
    private static double Find(TMemory tables, int count, double target)
    {
        var k = 0;
        while (k < count && tables[(k * Tally.Fields) + Tally.Odds] < target)
        {
            k++;
        }

        return k;
    }

    /// <summary>Adds a variable to the table of its code, and returns how many tables there are then.</summary>
    [MethodImpl(Inline)]
    private static int Seat(TMemory tables, int count, double code, double weight, double total)
    {
        var k = 0;
        while (k < count && tables[(k * Tally.Fields) + Tally.Label] != code)
        {
            k++;
        }

        var table = tables.From(k * Tally.Fields);
        table[Tally.Label] = code;
        table[Tally.Count] += 1;
        table[Tally.Weight] += weight;
        table[Tally.Total] += total;
        return k < count ? count : count + 1;
    }

    [MethodImpl(Hot)]
    private static void DrawMeasure(in SparseLayout at, TMemory state, int kind, int row, int end, ref RandomStream random)
    {
        RandomMeasure<TMemory>.DrawAtoms(at, state, kind, row, ref random);
        RandomMeasure<TMemory>.Complete(at, state, kind, row, ref random);
        for (var j = 0; j < end; j++)
        {
            if (state[at.Leads(1) + j] == Seated)
            {
                var code = (int)state[at.Codes(row) + j];
                state[at.Values(row) + j] = code < 0 ? Kind.Neutral(kind) : state[at.Measure(row) + (code * Atom.Fields) + Atom.Value];
            }
        }
    }
}
