using Skerry.Kernels;

namespace Skerry.Core;

/// <summary>A chain so far: all that is needed to continue it, and the draws that it has given.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Rungs">The height of its ladder.</param>
/// <param name="Sweeps">How many it has run, burn-in included.</param>
/// <param name="Thin">The sweeps between its draws.</param>
/// <param name="State">The ladder, then the saved part of each replica.</param>
/// <param name="Draws">In order.</param>
internal sealed record Chain(int Number, int Rungs, int Sweeps, int Thin, double[] State, IReadOnlyList<Draw> Draws)
{
    public double Beta(int rung) => State[(rung * Ladder.Fields) + Ladder.Beta];

    public double SwapRate(int rung) =>
        State[(rung * Ladder.Fields) + Ladder.Accepted] / Math.Max(State[(rung * Ladder.Fields) + Ladder.Tried], 1);

    /// <summary>The chain as if it had been thinned more all along, by a multiple of its own thinning.</summary>
    public Chain ThinnedTo(int thin) => this with { Thin = thin, Draws = [.. Draws.Where((_, d) => (d + 1L) * Thin % thin == 0)] };
}
