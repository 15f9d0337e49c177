using Skerry.Kernels.Bcvs;

namespace Skerry.Models.Bcvs;

/// <summary>All the unknowns of the collapsed model.</summary>
/// <param name="Labels">The cluster of each sample that is fitted.</param>
/// <param name="Included">For each factor, 1 if it is informative.</param>
/// <param name="Shifts">For each factor, its place on the grid of shifts from 1, or 0 if it is not transformed.</param>
/// <param name="Powers">For each factor, its place on the grid of powers.</param>
internal sealed record BcvsState(int[] Labels, int[] Included, int[] Shifts, int[] Powers)
{
    /// <summary>Every factor informative, and none transformed.</summary>
    public static BcvsState Plain(int[] labels, int factors) =>
        new(labels, [.. Enumerable.Repeat(1, factors)], new int[factors], new int[factors]);

    public static BcvsState Read(in BcvsLayout at, ReadOnlySpan<double> state) => new(
        Whole(state.Slice(at.Labels, at.Samples)),
        Whole(state.Slice(at.Included, at.Factors)),
        Whole(state.Slice(at.Shift, at.Factors)),
        Whole(state.Slice(at.Power, at.Factors)));

    public void Write(in BcvsLayout at, Span<double> state)
    {
        foreach (var (values, start) in new[] { (Labels, at.Labels), (Included, at.Included), (Shifts, at.Shift), (Powers, at.Power) })
        {
            for (var i = 0; i < values.Length; i++)
            {
                state[start + i] = values[i];
            }
        }

        state[at.UntilRefresh] = 0;
    }

    private static int[] Whole(ReadOnlySpan<double> values) => Array.ConvertAll(values.ToArray(), value => (int)value);
}
