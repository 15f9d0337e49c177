namespace Skerry.Models.Bclust;

/// <summary>A merge to score: the slots of two clusters and of the partition that holds them.</summary>
internal readonly record struct SlotPair(int Left, int Right, int Partition)
{
    /// <summary>Whether either cluster came of a merge.</summary>
    public bool IsLater { get; init; }
}

/// <summary>Sets Target = Left + Sign x Right, which turns the partition in slot Before into the one in slot After.</summary>
internal readonly record struct SlotChange(int Target, int Left, int Right, int Sign, int Before, int After)
{
    /// <summary>A slot for the target's log B, if that is wanted.</summary>
    public int? Ratios { get; init; }
}

/// <summary>Where scores were given: the slots of their partition, and of a range that holds their d.</summary>
internal readonly record struct ScoreOrigin(int Partition, int Range);
