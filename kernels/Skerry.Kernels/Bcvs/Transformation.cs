namespace Skerry.Kernels.Bcvs;

/// <summary>
/// The Box-Cox family of section 4: a factor x is left alone, or becomes (x + m)^alpha / alpha, which is log(x + m) at alpha = 0.
/// The shift m and the power alpha are indexes into grids. A factor that is left alone keeps a power, which then follows its prior.
/// </summary>
internal static class Transformation
{
    /// <summary>The furthest that a local proposal moves the shift along its grid.</summary>
    private const int ShiftStep = 3;

    /// <summary>Makes every factor's column as it stands and, if <paramref name="propose"/> is 1, as newly proposed.</summary>
    [MethodImpl(Hot)]
    public static void MakeColumns<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int propose)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        if (at.Shifts == 0)
        {
            return;
        }

        var state = replica.State;
        var team = replica.Team;
        for (var i = team.First<T>(); i < at.Samples; i += team.Stride<T>())
        {
            T.Store(T.Load(ref replica.Data[at.Data.Columns + i]), ref state[at.Columns + i]);
        }

        for (var item = team.Rank; item < (1 + propose) * at.Factors; item += team.Size)
        {
            var factor = item % at.Factors;
            var isProposal = item >= at.Factors;
            if (isProposal)
            {
                Propose(at, replica, factor);
            }

            var shift = (int)state[(isProposal ? at.ProposedShift : at.Shift) + factor];
            var power = (int)state[(isProposal ? at.ProposedPower : at.Power) + factor];
            if (shift >= 0)
            {
                var column = state.From(at.Columns + ((item + 1) * at.ColumnStride));
                var logJacobian = Apply<T, TMemory>(at, replica.Data, factor, shift, replica.Data[at.Data.Powers + power], column);
                state[at.Jacobians + item] = logJacobian + (at.Standardise == 1 ? Standardise<T, TMemory>(at, replica.Data, column) : 0);
            }
        }
    }

    [MethodImpl(Inline)]
    public static bool IsProposed<TMemory>(in BcvsLayout at, TMemory state, int factor)
        where TMemory : struct, IMemory<TMemory> => at.Shifts > 0 && state[at.ProposedShift + factor] >= 0;

    /// <summary>Takes a proposal into the state and the scatters. Its column follows in <see cref="Commit"/>.</summary>
    [MethodImpl(Hot)]
    public static void Accept<TMemory>(in BcvsLayout at, TMemory state, int factor)
        where TMemory : struct, IMemory<TMemory>
    {
        state[at.Shift + factor] = state[at.ProposedShift + factor];
        state[at.Power + factor] = state[at.ProposedPower + factor];
        state[at.Jacobians + factor] = state[at.Jacobians + at.Factors + factor];
        for (var b = 0; b <= at.Components; b++)
        {
            for (var column = 0; column <= at.Factors && at.InUse(state, b); column++)
            {
                state[at.ScatterAt(b) + at.Pair(factor + 1, column)] = state[at.BlockAt(b) + at.Block.Products + column];
            }
        }
    }

    [MethodImpl(Inline)]
    public static void Commit<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int factor)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        if (factor >= 0 && replica.State[at.Accepted] > 0)
        {
            var column = replica.State.From(at.Columns + ((factor + 1) * at.ColumnStride));
            var proposed = column.From(at.Factors * at.ColumnStride);
            for (var i = replica.Team.First<T>(); i < at.Samples; i += replica.Team.Stride<T>())
            {
                T.Store(T.Load(ref proposed[i]), ref column[i]);
            }
        }
    }

    /// <summary>Half the time a draw from the prior, otherwise a step on the grids. A shift of -1 stands for no proposal.</summary>
    [MethodImpl(Hot)]
    private static void Propose<TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int factor)
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var stream = replica.Random.Stream(Purpose.Propose, factor);
        var oldShift = (int)state[at.Shift + factor];
        var oldPower = (int)state[at.Power + factor];
        int shift;
        int power;
        var kind = stream.Uniform();
        var first = stream.Uniform();
        var second = stream.Uniform();
        if (kind < 0.5)
        {
            shift = 2 * kind < replica.Data[at.Data.TransformChance + factor] ? 1 + (int)(first * at.Shifts) : 0;
            power = (int)(second * at.Powers);
        }
        else
        {
            shift = oldShift + (at.Shifts > 1 ? (int)(first * ((2 * ShiftStep) + 1)) - ShiftStep : 0);
            power = oldPower + (at.Powers > 1 ? (int)(second * 3) - 1 : 0);
            shift = oldShift > 0 && shift > 0 && shift <= at.Shifts && power >= 0 && power < at.Powers ? shift : -1;
        }

        state[at.ProposedShift + factor] = shift == oldShift && power == oldPower ? -1 : shift;
        state[at.ProposedPower + factor] = power;
    }

    /// <summary>Writes the transformed factor, and returns its log Jacobian.</summary>
    [MethodImpl(Inline)]
    private static double Apply<T, TMemory>(in BcvsLayout at, TMemory data, int factor, int shift, double power, TMemory column)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var ones = data.From(at.Data.Columns);
        var raw = ones.From((factor + 1) * at.ColumnStride);
        T logs = 0.0;
        T offset = shift > 0 ? data[at.Data.Shifts + (factor * at.Shifts) + shift - 1] : 0;
        var inversePower = power == 0 ? 1 : 1 / power;
        for (var i = 0; i < at.Samples; i += Lane.Width<T>())
        {
            var value = T.Load(ref raw[i]);
            var present = T.Load(ref ones[i]);
            if (shift > 0)
            {
                value = LaneMath.Log(value + offset);
                logs = T.Fma(value, present, logs);
                if (power != 0)
                {
                    value = LaneMath.Exp(value * power) * inversePower;
                }
            }

            T.Store(value * present, ref column[i]);
        }

        return (power - 1) * T.Sum(logs);
    }

    /// <summary>Gives a column mean 0 and variance 1, and returns the log Jacobian of that.</summary>
    [MethodImpl(Inline)]
    private static double Standardise<T, TMemory>(in BcvsLayout at, TMemory data, TMemory column)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T sum = 0.0, squares = 0.0;
        for (var i = 0; i < at.Samples; i += Lane.Width<T>())
        {
            sum += T.Load(ref column[i]);
        }

        var mean = T.Sum(sum) / at.Samples;
        for (var i = 0; i < at.Samples; i += Lane.Width<T>())
        {
            var centred = (T.Load(ref column[i]) - mean) * T.Load(ref data[at.Data.Columns + i]);
            squares = T.Fma(centred, centred, squares);
            T.Store(centred, ref column[i]);
        }

        var scale = Math.Sqrt((at.Samples - 1) / T.Sum(squares));
        for (var i = 0; i < at.Samples; i += Lane.Width<T>())
        {
            T.Store(T.Load(ref column[i]) * scale, ref column[i]);
        }

        return at.Samples * LaneMath.Log(scale);
    }
}
