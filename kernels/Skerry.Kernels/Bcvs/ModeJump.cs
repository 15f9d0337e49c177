namespace Skerry.Kernels.Bcvs;

/// <summary>
/// The record of a jump from one known partition to another, whose clusters are matched and numbered alike. It is the number of movers;
/// a triple for each cluster; and a triple for each mover, which is a sample that the two partitions put in different clusters.
/// </summary>
internal static class Jump
{
    /// <summary>For a cluster: a member of it in the origin, a member in the destination, and the latter's cluster in the origin.</summary>
    public const int OriginMember = 0, DestinationMember = 1, MemberOrigin = 2;

    /// <summary>For a mover: the sample, its cluster in the origin, and its cluster in the destination.</summary>
    public const int Sample = 0, Origin = 1, Destination = 2;

    public const int Fields = 3;

    /// <summary>What stands for the present state's density while no jump is under way.</summary>
    public const double None = LaneMath.LogZero;
}

/// <summary>
/// A Metropolis step between modes that differ in several groups of samples at once, so that any path of smaller moves crosses a deep
/// valley. One member of each of the origin's clusters tells which label that cluster has now. Each mover then exchanges the labels of its
/// two clusters, and the opposite jump, which is as likely to be picked, undoes that. Under the anchor rule k is summed out.
/// </summary>
internal static class ModeJump<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>
    /// The first call may make a jump and the second, on fresh blocks, may take it back. Each returns whether it changed the scatters.
    /// </summary>
    /// <param name="at">The model.</param>
    /// <param name="replica">The rung.</param>
    /// <param name="group">Its workers.</param>
    /// <param name="extent">What is in use.</param>
    /// <param name="attempt">Tells this jump from the sweep's others.</param>
    /// <param name="isFirst">Which call this is.</param>
    /// <param name="before">Carries the log density from the first to the second; <see cref="Jump.None"/> if there was no jump.</param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static bool Step(
        in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent, int attempt, bool isFirst, ref double before)
    {
        var jumps = (int)replica.Data[at.Data.Jumps];
        if (jumps == 0 || (!isFirst && before == Jump.None))
        {
            return false;
        }

        var stream = replica.Random.Stream(Purpose.Jump, attempt);
        var table = replica.Data.From(at.Data.Length);
        var jump = table.From((int)table[stream.Index(jumps)]);
        if (isFirst && !Applies(at, replica.State, group, jump))
        {
            before = Jump.None;
            return false;
        }

        var density = LogDensity(at, replica, group, extent);
        if (!isFirst && stream.Accept(density - before))
        {
            return false;
        }

        before = density;
        Exchange(at, replica, group, jump);
        return true;
    }

    /// <summary>
    /// Finds the clusters' labels. They must differ, and the opposite jump must find the same ones. Most movers must also be where the
    /// origin has them, which spares hopeless attempts and holds for the opposite jump exactly when it does for this.
    /// </summary>
    [MethodImpl(Inline)]
    private static bool Applies(in BcvsLayout at, TMemory state, TGroup group, TMemory jump)
    {
        var labels = state.From(at.Labels);
        var labelOf = state.From(at.FieldAt(Field.JumpLabel));
        for (var c = group.Rank; c < at.Components; c += group.Size)
        {
            labelOf[c] = labels[(int)jump[1 + (c * Jump.Fields) + Jump.OriginMember]];
        }

        group.Barrier();
        var faults = 0;
        for (var c = group.Rank; c < at.Components; c += group.Size)
        {
            var cluster = jump.From(1 + (c * Jump.Fields));
            faults += labels[(int)cluster[Jump.DestinationMember]] == labelOf[(int)cluster[Jump.MemberOrigin]] ? 0 : 1;
            for (var other = 0; other < c; other++)
            {
                faults += labelOf[other] == labelOf[c] ? 1 : 0;
            }
        }

        var movers = (int)jump[0];
        var inPlace = 0;
        for (var m = group.Rank; m < movers; m += group.Size)
        {
            var mover = jump.From(1 + ((at.Components + m) * Jump.Fields));
            inPlace += labels[(int)mover[Jump.Sample]] == labelOf[(int)mover[Jump.Origin]] ? 1 : 0;
        }

        group.Barrier();
        faults = group.Sum(faults);
        inPlace = group.Sum(inPlace);
        return faults == 0 && 2 * inPlace > movers;
    }

    /// <summary>The tempered log density of the partition, less what does not depend on it.</summary>
    [MethodImpl(Inline)]
    private static double LogDensity(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent)
    {
        var state = replica.State;
        var weights = state.From(at.Weights);
        var most = extent.Informative - 1;
        var anchors = at.Selection == SelectionRule.Anchor ? most : 1;
        var largest = LaneMath.LogZero;
        for (var anchor = group.Rank; anchor < anchors; anchor += group.Size)
        {
            weights[anchor] = replica.Beta * Blocks<T, TGroup, TMemory>.LogLikelihood(at, state, extent.Reach, most - anchor);
            largest = Math.Max(largest, weights[anchor]);
        }

        largest = group.Max(largest);
        var total = 0.0;
        for (var anchor = group.Rank; anchor < anchors; anchor += group.Size)
        {
            total += LaneMath.Exp(weights[anchor] - largest);
        }

        var density = largest + LaneMath.Log(group.Sum(total));
        for (var j = 0; j < at.Components; j++)
        {
            density += replica.Data[at.Data.ClusterPrior + (int)state[at.ScatterAt(j)]];
        }

        return density;
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Exchange(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, TMemory jump)
    {
        var state = replica.State;
        var labelOf = state.From(at.FieldAt(Field.JumpLabel));
        for (int m = 0, movers = (int)jump[0]; m < movers; m++)
        {
            var mover = jump.From(1 + ((at.Components + m) * Jump.Fields));
            var sample = (int)mover[Jump.Sample];
            var origin = (int)labelOf[(int)mover[Jump.Origin]];
            var destination = (int)labelOf[(int)mover[Jump.Destination]];
            var label = (int)state[at.Labels + sample];
            if (label == origin || label == destination)
            {
                var other = origin + destination - label;
                Scatter<T, TGroup, TMemory>.Lift(at, replica, group, sample);
                group.Barrier();
                Scatter<T, TGroup, TMemory>.Transfer(at, state, group, at.ScatterAt(label), at.ScatterAt(other));
                if (group.Rank == 0)
                {
                    state[at.Labels + sample] = other;
                }

                group.Barrier();
            }
        }
    }
}
