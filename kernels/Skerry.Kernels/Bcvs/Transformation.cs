namespace Skerry.Kernels.Bcvs;

/// <summary>
/// The Box-Cox family of section 4: a factor x is left alone, or becomes (x + m)^alpha / alpha, which is log(x + m) at alpha = 0.
/// The shift m and the power alpha are indexes into grids. A factor that is left alone keeps a power, which then follows its prior.
/// </summary>
internal static class Transformation<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>The furthest that a local proposal moves the shift along its grid.</summary>
    private const int ShiftStep = 3;

    /// <summary>Makes every factor's column as it stands and, if <paramref name="propose"/> is 1, as newly proposed.</summary>
    [MethodImpl(Hot)]
    public static void MakeColumns(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, int propose)
    {
        var state = replica.State;
        CopyColumn(at, group, replica.Data.From(at.Data.Columns), state.From(at.Columns));
        for (var factor = group.Rank; factor < propose * at.Factors; factor += group.Size)
        {
            Propose(at, replica, factor);
        }

        group.Barrier();
        for (var item = 0; item < (1 + propose) * at.Factors; item++)
        {
            var isProposal = item >= at.Factors;
            var factor = isProposal ? item - at.Factors : item;
            var shift = (int)state[(isProposal ? at.ProposedShift : at.Shift) + factor];
            var power = (int)state[(isProposal ? at.ProposedPower : at.Power) + factor];
            if (shift < 0)
            {
                continue;
            }

            var column = state.From(at.Columns + ((item + 1) * at.ColumnStride));
            var logJacobian = Apply(at, replica.Data, group, factor, shift, replica.Data[at.Data.Powers + power], column);
            if (at.Standardise == 1)
            {
                logJacobian += Standardise(at, replica.Data, group, column);
            }

            if (group.Rank == 0)
            {
                state[at.Jacobians + item] = logJacobian;
            }
        }

        group.Barrier();
    }

    /// <summary>Takes a proposal into the state, the columns and the scatters.</summary>
    [MethodImpl(Hot)]
    public static void Accept(in BcvsLayout at, TMemory state, TGroup group, int reach, int factor)
    {
        if (group.Rank == 0)
        {
            state[at.Shift + factor] = state[at.ProposedShift + factor];
            state[at.Power + factor] = state[at.ProposedPower + factor];
            state[at.Jacobians + factor] = state[at.Jacobians + at.Factors + factor];
        }

        var grid = Grid.Over(group, reach + 1);
        for (var item = grid.FirstBlock; item <= reach; item += grid.BlockStep)
        {
            var block = item < reach ? item : at.Components;
            for (var other = grid.FirstCell; other <= at.Factors; other += grid.CellStep)
            {
                state[at.ScatterAt(block) + at.Pair(factor + 1, other)] = state[at.Products + (block * at.Stride) + other];
            }
        }

        var column = state.From(at.Columns + ((factor + 1) * at.ColumnStride));
        CopyColumn(at, group, column.From(at.Factors * at.ColumnStride), column);
    }

    [MethodImpl(Inline)]
    private static void CopyColumn(in BcvsLayout at, TGroup group, TMemory source, TMemory destination)
    {
        for (var i = group.Rank * Lane.Width<T>(); i < at.Samples; i += group.Size * Lane.Width<T>())
        {
            T.Store(T.Load(ref source[i]), ref destination[i]);
        }
    }

    /// <summary>Half the time a draw from the prior, otherwise a step on the grids. A shift of -1 stands for no proposal.</summary>
    [MethodImpl(Hot)]
    private static void Propose(in BcvsLayout at, in Replica<TMemory> replica, int factor)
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
    private static double Apply(in BcvsLayout at, TMemory data, TGroup group, int factor, int shift, double power, TMemory column)
    {
        var ones = data.From(at.Data.Columns);
        var raw = ones.From((factor + 1) * at.ColumnStride);
        T logs = 0.0;
        T offset = shift > 0 ? data[at.Data.Shifts + (factor * at.Shifts) + shift - 1] : 0;
        var inversePower = power == 0 ? 1 : 1 / power;
        for (var i = group.Rank * Lane.Width<T>(); i < at.Samples; i += group.Size * Lane.Width<T>())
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

        return (power - 1) * group.Sum(T.Sum(logs));
    }

    /// <summary>Gives a column mean 0 and variance 1, and returns the log Jacobian of that.</summary>
    [MethodImpl(Inline)]
    private static double Standardise(in BcvsLayout at, TMemory data, TGroup group, TMemory column)
    {
        T sum = 0.0;
        T squares = 0.0;
        for (var i = group.Rank * Lane.Width<T>(); i < at.Samples; i += group.Size * Lane.Width<T>())
        {
            sum += T.Load(ref column[i]);
        }

        var mean = group.Sum(T.Sum(sum)) / at.Samples;
        for (var i = group.Rank * Lane.Width<T>(); i < at.Samples; i += group.Size * Lane.Width<T>())
        {
            var centred = (T.Load(ref column[i]) - mean) * T.Load(ref data[at.Data.Columns + i]);
            squares = T.Fma(centred, centred, squares);
            T.Store(centred, ref column[i]);
        }

        var scale = Math.Sqrt((at.Samples - 1) / group.Sum(T.Sum(squares)));
        for (var i = group.Rank * Lane.Width<T>(); i < at.Samples; i += group.Size * Lane.Width<T>())
        {
            T.Store(T.Load(ref column[i]) * scale, ref column[i]);
        }

        return at.Samples * LaneMath.Log(scale);
    }
}
