using System.Numerics.Tensors;

namespace Skerry.Models.Gaussian;

/// <summary>
/// A partition with more clusters than the posterior keeps occupied, and the samples that are held in them so that none can empty: an
/// anchored mixture. The core of a cluster is the half of its samples that is nearest its centre.
/// </summary>
/// <param name="Labels">Each sample's cluster.</param>
/// <param name="IsCore">Whether it is held there.</param>
internal sealed record HeldPartition(int[] Labels, bool[] IsCore)
{
    private const int Rounds = 10;

    /// <summary>Tells one partition's checkpoints from another's (FNV-1a).</summary>
    public string Fingerprint { get; } = Text.Invariant(
        $"{Labels.Zip(IsCore).Aggregate(0x811C_9DC5u, (hash, sample) => Mix(hash, (2 * sample.First) + (sample.Second ? 1 : 0))):x8}");

    /// <summary>Cuts clusters in two, each time the one where that takes most from the sum of squares, until there are enough.</summary>
    /// <param name="space">The samples.</param>
    /// <param name="shape">The covariance by which distances are measured.</param>
    /// <param name="labels">The partition that the data support.</param>
    /// <param name="clusters">How many are wanted.</param>
    /// <returns>Null if there are not so many different samples.</returns>
    public static HeldPartition? Cut(GaussianSpace space, double[] shape, IReadOnlyList<byte> labels, int clusters)
    {
        var factor = new Cholesky(shape, space.Dimension);
        var points = new double[space.Samples][];
        for (var i = 0; i < points.Length; i++)
        {
            points[i] = space.Row(i).ToArray();
            points[i].AsSpan().Replace(double.NaN, 0);
            factor.Whiten(points[i]);
        }

        var pieces = Enumerable.Range(0, points.Length).GroupBy(i => labels[i]).Select(members => Bisect(points, [.. members])).ToList();
        while (pieces.Count < clusters)
        {
            var best = pieces.MaxBy(piece => piece.Gain)!;
            if (!(best.Gain > 0))
            {
                return null;
            }

            pieces[pieces.IndexOf(best)] = Bisect(points, best.Near);
            pieces.Add(Bisect(points, best.Far));
        }

        var held = new int[points.Length];
        var isCore = new bool[points.Length];
        foreach (var (k, piece) in pieces.Index())
        {
            var center = Center(points, piece.Members);
            var nearestFirst = piece.Members.OrderBy(i => TensorPrimitives.Distance<double>(points[i], center));
            foreach (var (rank, i) in nearestFirst.Index())
            {
                held[i] = k;
                isCore[i] = 2 * rank < piece.Members.Length;
            }
        }

        return new HeldPartition(held, isCore);
    }

    private static uint Mix(uint hash, int value) => unchecked((hash ^ (uint)value) * 0x0100_0193);

    /// <summary>Two-means, started from a cut across the direction in which the samples vary most.</summary>
    private static Piece Bisect(double[][] points, int[] members)
    {
        var middle = Center(points, members);
        var direction = LongestAxis(points, members, middle);
        var piece = new Piece(members, members, [], Gain: 0);
        for (var round = 0; round < Rounds; round++)
        {
            var border = TensorPrimitives.Dot<double>(middle, direction);
            var isFar = members.ToLookup(i => TensorPrimitives.Dot<double>(points[i], direction) > border);
            if (isFar.Count < 2)
            {
                break;
            }

            int[] near = [.. isFar[false]], far = [.. isFar[true]];
            double[] nearCenter = Center(points, near), farCenter = Center(points, far);
            TensorPrimitives.Subtract(farCenter, nearCenter, direction);
            TensorPrimitives.MultiplyAdd(direction, 0.5, nearCenter, middle);
            var gain = TensorPrimitives.SumOfSquares<double>(direction) * near.Length * far.Length / members.Length;
            piece = new Piece(members, near, far, gain);
        }

        return piece;
    }

    /// <summary>By power iteration, from the sample that lies farthest out.</summary>
    private static double[] LongestAxis(double[][] points, int[] members, double[] center)
    {
        var axis = new double[center.Length];
        var offset = new double[center.Length];
        TensorPrimitives.Subtract(points[members.MaxBy(i => TensorPrimitives.Distance<double>(points[i], center))], center, axis);
        for (var round = 0; round < Rounds && TensorPrimitives.Norm<double>(axis) is > 0 and var length; round++)
        {
            var next = new double[center.Length];
            foreach (var i in members)
            {
                TensorPrimitives.Subtract(points[i], center, offset);
                TensorPrimitives.MultiplyAdd(offset, TensorPrimitives.Dot<double>(offset, axis) / length, next, next);
            }

            axis = next;
        }

        return axis;
    }

    private static double[] Center(double[][] points, int[] members)
    {
        var center = new double[points[0].Length];
        foreach (var i in members)
        {
            TensorPrimitives.MultiplyAdd(points[i], 1.0 / members.Length, center, center);
        }

        return center;
    }

    /// <summary>A cluster, its two halves, and the fall in the sum of squares that cutting it there gives.</summary>
    private sealed record Piece(int[] Members, int[] Near, int[] Far, double Gain);
}
