namespace Skerry.Kernels.Bcvs;

/// <summary>
/// A Metropolis step that moves several samples together, for a few like samples hold one another in their cluster. It picks one of a fixed
/// list of groups, the cluster of one of its members and another cluster, and exchanges those two labels within the group. Under the
/// Dirichlet process the other cluster may be new, so this also splits and merges.
/// </summary>
internal static class GroupMove
{
    /// <summary>On fewer informative factors single samples move more freely, and the step is tried in proportion.</summary>
    private const int StickyFactors = 10;

    [MethodImpl(Hot)]
    public static void Try<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var stream = replica.Random.Stream(Purpose.Group);
        var size = (int)state[at.Informative];
        if (at.DirichletProcess == 0 && stream.Uniform() * StickyFactors >= size - 1)
        {
            return;
        }

        var group = replica.Data.From(at.Data.Groups + (2 * stream.Index(at.Groups)));
        var members = replica.Data.From(at.Data.Members + (int)group[0]);
        var count = (int)group[1];
        var first = (int)state[at.Labels + (int)members[stream.Index(count)]];
        var second = Partner(at, state, first, stream.Uniform(), out var occupied);
        var flow = 0;
        for (var m = 0; m < count; m++)
        {
            var label = state[at.Labels + (int)members[m]];
            flow += label == first ? 1 : label == second ? -1 : 0;
        }

        var inFirst = (int)state[at.ScatterAt(first)];
        var inSecond = (int)state[at.ScatterAt(second)];
        var after = occupied + (inSecond == 0 ? 1 : 0) - (inFirst == flow ? 1 : 0) - (inSecond == -flow ? 1 : 0);
        if (at.DirichletProcess == 0 && after < occupied)
        {
            return;
        }

        // Both ways, the pair is picked with a probability inverse to the number of partners that a cluster has.
        var prior = replica.Data.From(at.Data.ClusterPrior);
        var logRatio = prior[inFirst - flow] + prior[inSecond + flow] - prior[inFirst] - prior[inSecond]
            + LaneMath.Log((double)Partners(at, occupied) / Partners(at, after));
        for (var side = 0; side < 2; side++)
        {
            var cluster = side == 0 ? first : second;
            logRatio += replica.Beta * Rehearse<T, TMemory>(at, replica, members, count, cluster, first + second - cluster, size);
        }

        if (stream.Accept(logRatio))
        {
            Exchange<T, TMemory>(at, replica, members, count, first, second);
        }
    }

    [MethodImpl(Inline)]
    private static int Partners(in BcvsLayout at, int occupied) => occupied < at.Components ? occupied : occupied - 1;

    /// <summary>One of the other occupied clusters or the open one, all equally likely.</summary>
    [MethodImpl(Inline)]
    private static int Partner<TMemory>(in BcvsLayout at, TMemory state, int cluster, double uniform, out int occupied)
        where TMemory : struct, IMemory<TMemory>
    {
        occupied = 0;
        for (var j = 0; j < at.Components; j++)
        {
            occupied += state[at.ScatterAt(j)] > 0 ? 1 : 0;
        }

        var partner = cluster;
        var left = (int)(uniform * Partners(at, occupied));
        for (var j = 0; j < at.Components && left >= 0; j++)
        {
            if (j != cluster && (state[at.ScatterAt(j)] > 0 || j == state[at.Open]))
            {
                partner = j;
                left = left - 1;
            }
        }

        return partner;
    }

    /// <summary>The change in one cluster's log marginal likelihood, worked out on a copy of its block.</summary>
    [MethodImpl(Inline)]
    private static double Rehearse<T, TMemory>(
        in BcvsLayout at, in Replica<TMemory> replica, TMemory members, int count, int cluster, int other, int size)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var block = state.From(at.BlockAt(cluster));
        var copy = state.From(at.SpareBlock);
        var z = state.From(at.MoverInformative);
        Triangle.Copy<T, TMemory>(at, block, copy);
        for (var m = 0; m < count; m++)
        {
            var sample = (int)members[m];
            var label = state[at.Labels + sample];
            if (label == cluster || label == other)
            {
                for (var r = 0; r < size; r++)
                {
                    z[r] = at.Cell(replica, (int)state[at.Informative + 1 + r], sample);
                }

                Triangle.Update<T, TMemory>(at, copy, z, size, label == cluster ? -1.0 : 1.0);
            }
        }

        return Marginal.Of(at, replica.Data, copy, size) - Marginal.Of(at, replica.Data, block, size);
    }

    /// <summary>Changes the labels and the scatters, and has the blocks factorised again.</summary>
    [MethodImpl(Inline)]
    private static void Exchange<T, TMemory>(
        in BcvsLayout at, in Replica<TMemory> replica, TMemory members, int count, int first, int second)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var m = 0; m < count; m++)
        {
            var sample = (int)members[m];
            var label = (int)replica.State[at.Labels + sample];
            if (label == first || label == second)
            {
                Scatter.Transfer<T, TMemory>(at, replica, sample, label, first + second - label);
            }
        }

        LabelScan.FindOpen(at, replica.State);
        replica.State[at.Stale] = 1;
    }
}
