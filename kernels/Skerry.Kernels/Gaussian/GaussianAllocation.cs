namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Step 4: draws each sample's cluster with the probabilities of (9). Four lanes of samples go together, to keep the FMA units full.
/// </summary>
internal static class GaussianAllocation<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    public const int Purpose = 0;

    private const int Quarter = Lane.Widest;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(in GaussianLayout at, in Replica<TMemory> replica)
    {
        var stride = replica.Team.Stride<T>();
        var scores = replica.State.From(at.Scores + replica.Team.First<T>());
        for (var unit = replica.Team.First<T>(); unit < at.Tiles * Quarter; unit += stride)
        {
            var sample = ((unit & -Quarter) * 4) + (unit & (Quarter - 1));
            Score(at, replica.State, replica.Data.From(at.TiledCell(sample, 0)), replica.Beta, scores, stride);
            Choose(at.Clusters, scores, stride, replica.Random, unit,
                replica.State.From(at.Labels + sample), replica.State.From(at.PreviousLabels + sample));
        }
    }

    /// <summary>log p_j + beta (log |A| - |A x - A mu|^2 / 2) for every cluster, two rows of A at a time.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Score(in GaussianLayout at, TMemory state, TMemory tile, double beta, TMemory scores, int stride)
    {
        var pitch = at.Pitch;
        var dimension = at.Dimension;
        var clusters = at.Clusters;
        for (var k = 0; k < clusters; k++, scores = scores.From(4 * stride))
        {
            var factor = state.From(at.Factor + k);
            var offsets = state.From(at.Offsets + k);
            T q0 = 0.0, q1 = 0.0, q2 = 0.0, q3 = 0.0;
            for (var row = 0; row + 1 < dimension; row += 2, offsets = offsets.From(2 * pitch))
            {
                T a0 = -offsets[0];
                var a1 = a0;
                var a2 = a0;
                var a3 = a0;
                T b0 = -offsets[pitch];
                var b1 = b0;
                var b2 = b0;
                var b3 = b0;
                var x = tile;
                for (var left = row + 2; left > 0; left--)
                {
                    T upper = factor[0];
                    T lower = factor[pitch];
                    var x0 = T.Load(ref x[0]);
                    var x1 = T.Load(ref x[Quarter]);
                    var x2 = T.Load(ref x[2 * Quarter]);
                    var x3 = T.Load(ref x[3 * Quarter]);

                    // Separate statements: the JIT copies every element of a tuple through another register.
                    a0 = T.Fma(upper, x0, a0);
                    a1 = T.Fma(upper, x1, a1);
                    a2 = T.Fma(upper, x2, a2);
                    a3 = T.Fma(upper, x3, a3);
                    b0 = T.Fma(lower, x0, b0);
                    b1 = T.Fma(lower, x1, b1);
                    b2 = T.Fma(lower, x2, b2);
                    b3 = T.Fma(lower, x3, b3);
                    x = x.From(GaussianLayout.Tile);
                    factor = factor.From(2 * pitch);
                }

                q0 = T.Fma(b0, b0, T.Fma(a0, a0, q0));
                q1 = T.Fma(b1, b1, T.Fma(a1, a1, q1));
                q2 = T.Fma(b2, b2, T.Fma(a2, a2, q2));
                q3 = T.Fma(b3, b3, T.Fma(a3, a3, q3));
            }

            if ((dimension & 1) != 0)
            {
                T a0 = -offsets[0];
                var a1 = a0;
                var a2 = a0;
                var a3 = a0;
                var x = tile;
                for (var left = dimension; left > 0; left--, x = x.From(GaussianLayout.Tile), factor = factor.From(2 * pitch))
                {
                    T last = factor[0];
                    a0 = T.Fma(last, T.Load(ref x[0]), a0);
                    a1 = T.Fma(last, T.Load(ref x[Quarter]), a1);
                    a2 = T.Fma(last, T.Load(ref x[2 * Quarter]), a2);
                    a3 = T.Fma(last, T.Load(ref x[3 * Quarter]), a3);
                }

                q0 = T.Fma(a0, a0, q0);
                q1 = T.Fma(a1, a1, q1);
                q2 = T.Fma(a2, a2, q2);
                q3 = T.Fma(a3, a3, q3);
            }

            T slope = -0.5 * beta;
            T level = state[at.LogWeights + k] + (beta * state[at.LogDeterminants + k]);
            T.Store(T.Fma(slope, q0, level), ref scores[0]);
            T.Store(T.Fma(slope, q1, level), ref scores[stride]);
            T.Store(T.Fma(slope, q2, level), ref scores[2 * stride]);
            T.Store(T.Fma(slope, q3, level), ref scores[3 * stride]);
        }
    }

    /// <summary>Turns the scores into running sums of probabilities, and counts those below a uniform share of the total.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Choose(int clusters, TMemory scores, int stride, in RandomKey random, int unit, TMemory labels, TMemory previous)
    {
        random.CoarseUniforms(Purpose, T.Sequence(unit), out var u0, out var u1, out var u2, out var u3);
        var s0 = scores;
        var s1 = s0.From(stride);
        var s2 = s1.From(stride);
        var s3 = s2.From(stride);
        var step = 4 * stride;
        var end = clusters * step;
        var top0 = T.Load(ref s0[0]);
        var top1 = T.Load(ref s1[0]);
        var top2 = T.Load(ref s2[0]);
        var top3 = T.Load(ref s3[0]);
        for (var k = step; k < end; k += step)
        {
            top0 = T.Max(top0, T.Load(ref s0[k]));
            top1 = T.Max(top1, T.Load(ref s1[k]));
            top2 = T.Max(top2, T.Load(ref s2[k]));
            top3 = T.Max(top3, T.Load(ref s3[k]));
        }

        T sum0 = 0.0, sum1 = 0.0, sum2 = 0.0, sum3 = 0.0;
        for (var k = 0; k < end; k += step)
        {
            T.Store(sum0 = CoarseMath.AddExp(sum0, T.Load(ref s0[k]) - top0), ref s0[k]);
            T.Store(sum1 = CoarseMath.AddExp(sum1, T.Load(ref s1[k]) - top1), ref s1[k]);
            T.Store(sum2 = CoarseMath.AddExp(sum2, T.Load(ref s2[k]) - top2), ref s2[k]);
            T.Store(sum3 = CoarseMath.AddExp(sum3, T.Load(ref s3[k]) - top3), ref s3[k]);
        }

        T label0 = 0.0, label1 = 0.0, label2 = 0.0, label3 = 0.0;
        for (var k = 0; k < end - step; k += step)
        {
            label0 = T.IfLess(T.Load(ref s0[k]), u0 * sum0, label0 + 1.0, label0);
            label1 = T.IfLess(T.Load(ref s1[k]), u1 * sum1, label1 + 1.0, label1);
            label2 = T.IfLess(T.Load(ref s2[k]), u2 * sum2, label2 + 1.0, label2);
            label3 = T.IfLess(T.Load(ref s3[k]), u3 * sum3, label3 + 1.0, label3);
        }

        Replace(label0, ref labels[0], ref previous[0]);
        Replace(label1, ref labels[Quarter], ref previous[Quarter]);
        Replace(label2, ref labels[2 * Quarter], ref previous[2 * Quarter]);
        Replace(label3, ref labels[3 * Quarter], ref previous[3 * Quarter]);
    }

    [MethodImpl(Inline)]
    private static void Replace(T chosen, ref double label, ref double previous)
    {
        T.Store(T.Load(ref label), ref previous);
        T.Store(chosen, ref label);
    }
}
