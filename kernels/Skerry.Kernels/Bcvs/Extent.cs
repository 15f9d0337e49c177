namespace Skerry.Kernels.Bcvs;

/// <summary>How much of a replica is in use. Every worker keeps its own copy, and all keep the same.</summary>
internal struct Extent
{
    /// <summary>The columns that the clusters' blocks have, and the noise block, the column of ones included.</summary>
    public int Informative, Noise;

    /// <summary>How many components are in use: those after the last occupied one rest, but for the open one.</summary>
    public int Reach;

    /// <summary>Under the Dirichlet process, the first empty component, which stands for a new cluster. Otherwise -1.</summary>
    public int Open;

    [MethodImpl(Inline)]
    public void FindOpen<TMemory>(in BcvsLayout at, TMemory state)
        where TMemory : struct, IMemory<TMemory>
    {
        var reach = 0;
        var open = -1;
        for (var j = 0; j < at.Components; j++)
        {
            var empty = state[at.ScatterAt(j)] == 0;
            reach = !empty || open < 0 ? j + 1 : reach;
            open = empty && open < 0 ? j : open;
        }

        Reach = reach;
        Open = open;
    }
}
