namespace Skerry.Kernels;

/// <summary>Short names for the two compiler hints that kernel code needs on nearly every method.</summary>
internal static class Jit
{
    /// <summary>For small methods called from a hot loop.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For a method that holds a hot loop: it skips the unoptimised first tier, where lane operators are calls.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
}
