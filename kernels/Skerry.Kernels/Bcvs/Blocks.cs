namespace Skerry.Kernels.Bcvs;

/// <summary>Brings the clusters' blocks and the noise block into line with the scatters and the choice of factors.</summary>
internal static class Blocks<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Lists the columns of each kind of block. To weigh every anchor, both kinds get all the factors.</summary>
    [MethodImpl(Hot)]
    public static void Arrange(in BcvsLayout at, TMemory state, TGroup group, ref Extent extent, bool everyFactor)
    {
        List(group, state.From(at.Informative), 0, 0);
        List(group, state.From(at.Noise), 0, 0);
        var informative = 1;
        var noise = 1;
        for (var f = 0; f < at.Factors; f++)
        {
            if (everyFactor || state[at.Included + f] > 0)
            {
                List(group, state.From(at.Informative), informative++, f + 1);
            }

            if (everyFactor || state[at.Included + at.Factors - 1 - f] == 0)
            {
                List(group, state.From(at.Noise), noise++, at.Factors - f);
            }
        }

        extent.Informative = informative;
        extent.Noise = noise;
        group.Barrier();
    }

    /// <summary>The columns before <paramref name="from"/> must be as they were.</summary>
    [MethodImpl(Inline)]
    public static void FactoriseClusters(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent, int from)
    {
        var state = replica.State;
        var blocks = state.From(at.Blocks);
        var size = extent.Informative;
        Triangle<T, TGroup, TMemory>.Gather(
            at, group, blocks, extent.Reach, state.From(at.Scatters), state.From(at.Informative), from, size);
        Triangle<T, TGroup, TMemory>.Factorise(at, group, blocks, extent.Reach, from, size);
        Triangle<T, TGroup, TMemory>.Tabulate(at, replica.Data, group, blocks, extent.Reach, size, joint: 1);
    }

    /// <inheritdoc cref="FactoriseClusters"/>
    [MethodImpl(Hot)]
    public static void FactoriseNoise(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent, int from)
    {
        var state = replica.State;
        var block = state.From(at.NoiseBlock);
        var scatter = state.From(at.ScatterAt(at.Components));
        var list = state.From(at.Noise);
        var size = NoiseSize(at, extent);
        Triangle<Scalar, TGroup, TMemory>.Gather(at, group, block, 1, scatter, list, from, size);

        // An independent noise factor is regressed on the column of ones alone.
        var meanVariance = 1 / (at.MeanPrecision + at.Samples);
        for (var r = size + group.Rank; r < extent.Noise; r += group.Size)
        {
            var row = scatter.From(list.Integer(r) * at.Stride);
            block[at.Block.Pivots + r] = Math.Max(at.Scale + row[list.Integer(r)] - (row[0] * row[0] * meanVariance), Marginal.Tiny);
        }

        Triangle<Scalar, TGroup, TMemory>.Factorise(at, group, block, 1, from, size);
        Triangle<Scalar, TGroup, TMemory>.Tabulate(at, replica.Data, group, block, 1, extent.Noise, at.JointNoise);
    }

    /// <summary>How many of the noise block's columns its triangle covers.</summary>
    [MethodImpl(Inline)]
    public static int NoiseSize(in BcvsLayout at, in Extent extent) => at.JointNoise == 1 ? extent.Noise : 1;

    /// <summary>A block's log marginal likelihood on its first so many factors.</summary>
    [MethodImpl(Inline)]
    public static double MarginalOf(in BcvsLayout at, TMemory blocks, int block, int factors) =>
        blocks[at.Block.Start<T>(block) + ((at.Block.Marginals + factors) * Lane.Width<T>())];

    /// <summary>The log likelihood with the clusters on their first so many factors, and the noise block on the rest.</summary>
    [MethodImpl(Inline)]
    public static double LogLikelihood(in BcvsLayout at, TMemory state, int reach, int factors)
    {
        var sum = state[at.NoiseBlock + at.Block.Marginals + at.Factors - factors];
        for (var j = 0; j < reach; j++)
        {
            sum += MarginalOf(at, state.From(at.Blocks), j, factors);
        }

        return sum;
    }

    [MethodImpl(Inline)]
    private static void List(TGroup group, TMemory list, int place, int column)
    {
        if (group.Rank == 0)
        {
            list.Integer(place) = column;
        }
    }
}
