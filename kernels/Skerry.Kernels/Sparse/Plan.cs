namespace Skerry.Kernels.Sparse;

/// <summary>The fields of the move in hand, which replaces one or two present clusters by one or two proposed ones.</summary>
internal static class Plan
{
    /// <summary>The types. A split whose second part is one sample is Lian's birth, and the merge that undoes it his death.</summary>
    public const int None = 0, Split = 1, Merge = 2, Transfer = 3;

    public const int Type = 0;

    /// <summary>The first present cluster, and next to it the second.</summary>
    public const int Present = 1;

    /// <summary>The sample that stays in the first cluster, and next to it the one that is, or goes, in the second.</summary>
    public const int Anchor = 3;

    /// <summary>How many of the proposed clusters, counted from the first, keep the random measures of the present ones.</summary>
    public const int Kept = 5;

    /// <summary>Whether the first guess at a split measures each variable in its own standard deviations.</summary>
    public const int Standardized = 6;

    /// <summary>How a split divides its samples: one of the next three.</summary>
    public const int Method = 7;

    /// <summary>It takes off its second anchor alone, divides blindly by a Polya urn, or follows its guide.</summary>
    public const int Birth = 0, Urn = 1, Guided = 2;

    /// <summary>The sizes of the two clusters that a split makes or a merge joins.</summary>
    public const int Apart = 8;

    /// <summary>How many clusters are to be copied once the move is accepted, and from there on the source and target of each.</summary>
    public const int Copies = 10;

    public const int Fields = 17;
}
