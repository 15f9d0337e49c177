namespace Skerry.Kernels.Sparse;

/// <summary>
/// Lets a sweep be written as straight-line code, and run a stage at a time. A wide step is done by every tile's group on its own
/// variables, and a narrow one by one group that sees them all. Each change from one kind to the other starts a stage, so even stages
/// are wide. The calls must not depend on the state. With one tile, a single group does every step in one stage.
/// </summary>
internal struct Steps<TGroup>
    where TGroup : struct, IGroup
{
    private readonly TGroup group;
    private readonly int wanted, part;
    private int stage;

    /// <param name="group">The workers.</param>
    /// <param name="wanted">The stage to run, or -1 for all of them.</param>
    /// <param name="part">Which of that stage's groups this is.</param>
    [MethodImpl(Inline)]
    public Steps(TGroup group, int wanted, int part)
    {
        this.group = group;
        this.wanted = wanted;
        this.part = part;
        stage = 0;
    }

    /// <summary>Whether this group is to do the next step, a wide one.</summary>
    [MethodImpl(Inline)]
    public bool Wide()
    {
        stage += stage & 1;
        return Begin(true);
    }

    /// <summary>
    /// Whether this group is to do the next step, a narrow one. Two narrow steps that share nothing may name different parts.
    /// </summary>
    [MethodImpl(Inline)]
    public bool Narrow(int doneBy = 0)
    {
        stage |= 1;
        return Begin(part == doneBy);
    }

    /// <summary>Passes over an even number of stages after a wide step, unless the wanted one is among them.</summary>
    [MethodImpl(Inline)]
    public bool Skips(int stages)
    {
        var skips = wanted >= 0 && (wanted <= stage || wanted > stage + stages);
        stage += skips ? stages : 0;
        return skips;
    }

    [MethodImpl(Inline)]
    private readonly bool Begin(bool isOwn)
    {
        var runs = wanted < 0 || (stage == wanted && isOwn);
        if (runs)
        {
            group.Barrier();
        }

        return runs;
    }
}
