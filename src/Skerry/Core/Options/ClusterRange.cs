using System.Globalization;

namespace Skerry;

/// <summary>How many clusters to report: exactly so many, or the best number in a range.</summary>
/// <param name="Min">The fewest.</param>
/// <param name="Max">The most.</param>
public readonly record struct ClusterRange(int Min, int Max)
{
    internal bool IsSingle => Min == Max;

    internal IEnumerable<int> Values => Enumerable.Range(Min, Max - Min + 1);

    /// <summary>Exactly this many.</summary>
    public static implicit operator ClusterRange(int count) => new(count, count);

    /// <summary>Reads <c>K</c> or <c>A..B</c>.</summary>
    /// <exception cref="SkerryException">It is neither.</exception>
    public static ClusterRange Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var ends = text.Split("..");
        return ends.Length <= 2
            && int.TryParse(ends[0], NumberStyles.None, null, out var min)
            && int.TryParse(ends[^1], NumberStyles.None, null, out var max)
            ? new ClusterRange(min, max)
            : throw SkerryException.Usage($"--clusters takes a number or a range such as 2..6, not '{text}'.");
    }

    /// <inheritdoc/>
    public override string ToString() => IsSingle ? Text.Invariant($"{Min}") : Text.Invariant($"{Min}..{Max}");
}
