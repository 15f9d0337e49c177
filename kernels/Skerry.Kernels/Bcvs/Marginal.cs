namespace Skerry.Kernels.Bcvs;

/// <summary>
/// The normal-inverse-Wishart marginal likelihood (13) of a block. Since nu_0 rises by one with each factor, it is a product over
/// factors, each given those before it, and a factor can be added or dropped without touching the rest.
/// </summary>
internal static class Marginal
{
    private const double LogPi = 1.1447298858494002;

    /// <summary>What one more factor adds to the log marginal likelihood of a block.</summary>
    /// <param name="at">The model.</param>
    /// <param name="data">Its tables.</param>
    /// <param name="count">The block's samples.</param>
    /// <param name="others">The factors that it has already.</param>
    /// <param name="logDeterminant">log |A| over those.</param>
    /// <param name="logPivot">What the new factor adds to log |A|.</param>
    [MethodImpl(Inline)]
    public static double Gain<TMemory>(in BcvsLayout at, TMemory data, int count, int others, double logDeterminant, double logPivot)
        where TMemory : struct, IMemory<TMemory> =>
        Constant(at, data, count, others) - (0.5 * (logDeterminant + ((at.ExtraDegrees + (others + 1 + count)) * logPivot)));

    /// <summary>The log marginal likelihood of a cluster, on <paramref name="size"/> - 1 factors.</summary>
    [MethodImpl(Inline)]
    public static double Of<TMemory>(in BcvsLayout at, TMemory data, TMemory block, int size)
        where TMemory : struct, IMemory<TMemory>
    {
        var count = (int)block[BlockLayout.Count];
        var sum = data[at.Data.SizeTerm + count] - (0.5 * (at.ExtraDegrees + (size - 1 + count)) * block[BlockLayout.LogDeterminant]);
        for (var others = 0; others < size - 1; others++)
        {
            sum += Constant(at, data, count, others);
        }

        return sum;
    }

    /// <summary>Sets the energy, the log posterior and the rest of the draw.</summary>
    [MethodImpl(Hot)]
    public static void Finish<TMemory>(in BcvsLayout at, in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var data = replica.Data;
        var noise = state.From(at.BlockAt(at.Components) + at.Block.LogPivots);
        var size = (int)state[at.Informative];
        double energy = 0;
        var prior = at.LogPriorConstant + ((size - 1) * at.InclusionLogOdds);
        var logDeterminant = noise[0];
        for (var j = 0; j < at.Components; j++)
        {
            var scatter = state.From(at.ScatterAt(j));
            for (var column = 0; column <= at.Factors; column++)
            {
                state[at.Sums + (j * at.Stride) + column] = scatter[column * at.Stride];
            }

            if (scatter[0] > 0)
            {
                energy += Of(at, data, state.From(at.BlockAt(j)), size);
                prior += data[at.Data.ClusterPrior + (int)scatter[0]];
            }
        }

        for (var r = 1; r < state[at.Noise]; r++)
        {
            energy += Gain(at, data, at.Samples, at.JointNoise * (r - 1), logDeterminant, noise[r]);
            logDeterminant += at.JointNoise * noise[r];
        }

        for (var f = 0; f < at.Factors && at.Shifts > 0; f++)
        {
            var chance = data[at.Data.TransformChance + f];
            energy += state[at.Jacobians + f];
            prior += LaneMath.Log(state[at.Shift + f] > 0 ? chance / at.Shifts : 1 - chance);
        }

        state[Replica.Energy] = energy;
        state[Replica.LogPosterior] = energy + prior;
        state[at.Lot] = replica.Random.Stream(Purpose.Lot).Uniform();
        state[at.UntilRefresh] = (state[at.UntilRefresh] > 0 ? state[at.UntilRefresh] : Scatter.RefreshInterval) - 1;
    }

    [MethodImpl(Inline)]
    private static double Constant<TMemory>(in BcvsLayout at, TMemory data, int count, int others)
        where TMemory : struct, IMemory<TMemory> =>
        (0.5 * (at.LogMeanPrecision + ((at.ExtraDegrees + ((2 * others) + 1)) * at.LogScale) - (count * LogPi)))
        + (data[at.Data.HalfGamma + count + others + 1] - data[at.Data.HalfGamma + others + 1]);
}
