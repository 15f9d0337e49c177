namespace Skerry.Kernels.Bcvs;

/// <summary>The choice of the informative factors and of their transformations, given the clusters.</summary>
internal static class Selection<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>
    /// Draws k from its full conditional. The pivots of one factorisation give the likelihood of every k, and the factor of a leading
    /// submatrix is the leading part of the factor.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void DrawAnchor(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, ref Extent extent)
    {
        var state = replica.State;
        var weights = state.From(at.Weights);
        for (var f = group.Rank; f < at.Factors; f += group.Size)
        {
            weights[f] = replica.Beta * Blocks<T, TGroup, TMemory>.LogLikelihood(at, state, extent.Reach, f + 1);
        }

        var chosen = 1 + Choice<T, TGroup, TMemory>.Draw(group, weights, at.Factors, 0, replica.Random.Stream(Purpose.Anchor).Uniform());
        for (var f = group.Rank; f < at.Factors; f += group.Size)
        {
            state[at.Included + f] = f < chosen ? 1.0 : 0.0;
        }

        extent.Informative = 1 + chosen;
        extent.Noise = 1 + at.Factors - chosen;
        group.Barrier();
    }

    /// <summary>
    /// A Metropolis step for the factor's transformation, with its role summed out where that is free; then a Gibbs step for its role.
    /// The proposal is the prior or is symmetric, so only the likelihood enters the ratio.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Revise(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, ref Extent extent, int factor)
    {
        var state = replica.State;
        var was = state[at.Included + factor];
        var isFree = at.Selection == SelectionRule.Free && extent.Informative - was > 1;
        var isProposed = at.Shifts > 0 && state[at.ProposedShift + factor] >= 0;
        if (isProposed)
        {
            Scatter<T, TGroup, TMemory>.SumProposed(at, state, group, extent.Reach, factor);
        }
        else if (!isFree)
        {
            return;
        }

        var stream = replica.Random.Stream(Purpose.Revise, factor);
        var logOdds = 0.0;
        var logDensity = 0.0;
        var accepted = false;
        for (var version = 0; version < (isProposed ? 2 : 1); version++)
        {
            var odds = LogOdds(at, replica, group, extent, factor, version, out var asNoise);
            var density = asNoise + (isProposed && isFree ? LaneMath.Softplus<Scalar>(odds).Value : was * odds);
            accepted = version == 1 && stream.Accept(density - logDensity);
            if (version == 0 || accepted)
            {
                logOdds = odds;
                logDensity = density;
            }
        }

        var included = was;
        if (isFree)
        {
            included = stream.Uniform() * (1 + LaneMath.Exp(logOdds > -700 ? -logOdds : 700)) < 1 ? 1.0 : 0.0;
        }

        if (accepted || included != was)
        {
            group.Barrier();
            if (accepted)
            {
                Transformation<T, TGroup, TMemory>.Accept(at, state, group, extent.Reach, factor);
            }

            Assign(at, replica, group, ref extent, factor, was, included);
        }
    }

    /// <summary>The tempered log odds that the factor is informative, and the tempered log likelihood that it brings as noise.</summary>
    [MethodImpl(Inline)]
    private static double LogOdds(
        in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent, int factor, int version, out double asNoise)
    {
        var clusters = new BlockSet(at.Blocks, 0, extent.Reach, at.Informative, extent.Informative);
        var noise = new BlockSet(at.NoiseBlock, at.Components, 1, at.Noise, Blocks<T, TGroup, TMemory>.NoiseSize(at, extent));
        var inClusters = FactorGain<T, TGroup, TMemory>.Of(at, replica, group, clusters, factor + 1, version == 1);
        var inNoise = FactorGain<Scalar, TGroup, TMemory>.Of(at, replica, group, noise, factor + 1, version == 1);
        asNoise = replica.Beta * (inNoise + replica.State[at.Jacobians + (version * at.Factors) + factor]);
        return (replica.Beta * (inClusters - inNoise)) + at.InclusionLogOdds;
    }

    /// <summary>Gives a factor its role, and factorises the blocks that it leaves or is in again, from its place on.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Assign(
        in BcvsLayout at, in Replica<TMemory> replica, TGroup group, ref Extent extent, int factor, double was, double included)
    {
        var state = replica.State;
        if (group.Rank == 0)
        {
            state[at.Included + factor] = included;
        }

        group.Barrier();
        Blocks<T, TGroup, TMemory>.Arrange(at, state, group, ref extent, everyFactor: false);
        var informativeBefore = 1;
        var noiseBefore = 1;
        for (var f = 0; f < at.Factors; f++)
        {
            informativeBefore += f < factor && state[at.Included + f] > 0 ? 1 : 0;
            noiseBefore += f > factor && state[at.Included + f] == 0 ? 1 : 0;
        }

        if (was + included > 0)
        {
            Blocks<T, TGroup, TMemory>.FactoriseClusters(at, replica, group, extent, informativeBefore);
        }

        if (was + included < 2)
        {
            Blocks<T, TGroup, TMemory>.FactoriseNoise(at, replica, group, extent, at.JointNoise * noiseBefore);
        }
    }
}
