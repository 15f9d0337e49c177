using System.Runtime.CompilerServices;

namespace Skerry.Models.Bcvs;

/// <summary>
/// Groups of like samples for the sweep to move together: the branches of Ward's tree, on the factors as they are and standardised.
/// They only guide proposals, so they affect how fast the chains mix and not what they converge to.
/// </summary>
/// <param name="Members">The leaves of each tree in turn, in an order in which every branch is a run.</param>
/// <param name="Runs">Where each group starts among the members, and how many it has.</param>
internal sealed record SampleGroups(int[] Members, (int Start, int Length)[] Runs)
{
    /// <summary>The trees take time in the square of the samples. A larger table gets no groups.</summary>
    private const int MostSamples = 2000;

    public static SampleGroups None { get; } = new([], []);

    public static SampleGroups Of(double[][] factors, FactorScale[] scales)
    {
        var samples = factors[0].Length;
        if (samples is < 3 or > MostSamples)
        {
            return None;
        }

        var members = new List<int>();
        var runs = new List<(int, int)>();
        foreach (var standardised in new[] { false, true })
        {
            var tree = Ward([.. Enumerable.Range(0, samples).Select(i => new Branch(
                [.. factors.Select((factor, f) => (factor[i] - scales[f].Lowest) / scales[standardised ? f : 0].Spread)], size: 1, i,
                    []))]);
            var pending = new Stack<Branch>([tree]);
            while (pending.TryPop(out var branch))
            {
                if (branch.Size == 1)
                {
                    members.Add(branch.Leaf);
                }
                else if (branch.Size < samples && (branch.Size > 2 || samples < 20))
                {
                    runs.Add((members.Count, branch.Size));
                }

                Array.ForEach(branch.Children, pending.Push);
            }
        }

        return new SampleGroups([.. members], [.. runs]);
    }

    /// <summary>Follows nearest neighbours until two are each other's, and joins them.</summary>
    private static Branch Ward(List<Branch> branches)
    {
        var chain = new List<Branch>();
        while (branches.Count > 1)
        {
            if (chain.Count == 0)
            {
                chain.Add(branches[0]);
            }

            var last = chain[^1];
            var previous = chain.Count > 1 ? chain[^2] : null;
            if (Nearest(branches, last, previous) is var nearest && nearest != previous)
            {
                chain.Add(nearest);
                continue;
            }

            var size = last.Size + nearest.Size;
            chain.RemoveRange(chain.Count - 2, 2);
            branches.Remove(last);
            branches[branches.IndexOf(nearest)] =
                new Branch([.. last.Centre.Zip(nearest.Centre, (a, b) => ((a * last.Size) + (b * nearest.Size)) / size)], size, -1,
                    [last, nearest]);

            // Only a tie broken by rounding error could have put either of them earlier in the chain too.
            chain.RemoveAll(branch => branch == last || branch == nearest);
        }

        return branches[0];
    }

    /// <summary>A tie goes to the previous link, so that the chain ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Branch Nearest(List<Branch> branches, Branch from, Branch? previous)
    {
        var nearest = previous;
        var least = double.PositiveInfinity;
        foreach (var other in branches)
        {
            var squares = 0.0;
            for (var f = 0; f < from.Centre.Length; f++)
            {
                squares += (from.Centre[f] - other.Centre[f]) * (from.Centre[f] - other.Centre[f]);
            }

            var cost = squares * (from.Size * other.Size) / (from.Size + other.Size);
            if (other != from && (cost < least || (cost == least && other == previous)))
            {
                nearest = other;
                least = cost;
            }
        }

        return nearest!;
    }

    private sealed class Branch(double[] centre, int size, int leaf, Branch[] children)
    {
        public double[] Centre { get; } = centre;

        public int Size { get; } = size;

        public int Leaf { get; } = leaf;

        public Branch[] Children { get; } = children;
    }
}
