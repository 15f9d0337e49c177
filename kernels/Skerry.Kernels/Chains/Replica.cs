namespace Skerry.Kernels;

/// <summary>The places that every sampler's state has in common.</summary>
internal static class Replica
{
    /// <summary>The part of the log density that tempering scales, at beta = 1.</summary>
    public const int Energy = 0;

    /// <summary>
    /// The log posterior up to a constant, read only after a sweep at beta = 1. It must not depend on how the clusters are numbered.
    /// </summary>
    public const int LogPosterior = 1;

    /// <summary>A layout with those two places taken.</summary>
    public static Layout NewLayout()
    {
        var layout = new Layout();
        layout.Take(2);
        return layout;
    }
}

/// <summary>One rung of one chain, as a sweep sees it.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Replica<TMemory>(
    TMemory data, TMemory state, Team team, RandomKey random, double beta, int sweep, TMemory table, TMemory shared)
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>The data and the priors, shared by all replicas and never written.</summary>
    public readonly TMemory Data = data;

    /// <summary>Data that every candidate of a fit has in common. It is never written.</summary>
    public readonly TMemory Table = table;

    /// <summary>The group's shared memory.</summary>
    public readonly TMemory Shared = shared;

    public readonly TMemory State = state;
    public readonly Team Team = team;
    public readonly RandomKey Random = random;

    /// <summary>The inverse temperature: 1 on the rung whose draws are kept.</summary>
    public readonly double Beta = beta;

    /// <summary>How many sweeps came before, burn-in included.</summary>
    public readonly int Sweep = sweep;
}
