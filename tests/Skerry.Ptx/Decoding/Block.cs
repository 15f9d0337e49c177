namespace Skerry.Ptx;

/// <summary>Instructions that run one after another, and where each thread goes next.</summary>
internal sealed class Block
{
    /// <summary>The end of every function.</summary>
    public static Block End { get; } = new() { Priority = int.MaxValue, IsMeeting = true, Stops = true };

    public Instruction[] Body { get; init; } = [];

    /// <summary>The instructions that a thread runs in it, with the branch that ends it.</summary>
    public int Length { get; init; }

    /// <summary>Its number within the program.</summary>
    public int Index { get; set; }

    /// <summary>Whether all threads of a warp must enter it together, since it starts with a shuffle or a barrier.</summary>
    public bool IsMeeting { get; init; }

    /// <summary>Whether a warp waits before it for the rest of the group.</summary>
    public bool Stops { get; init; }

    /// <summary>The register whose value picks among <see cref="Next"/>, if there are several.</summary>
    public int Selector { get; set; } = Instruction.None;

    public Block[] Next { get; set; } = [];

    /// <summary>When the threads of a warp have parted, those at the lowest priority go first.</summary>
    public int Priority { get; set; }

    public override string ToString() => Body is [var first, ..] ? $"'{first}'" : "the end";
}
