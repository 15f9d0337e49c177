namespace Skerry.Kernels;

/// <summary>Step 4: draws each sample's cluster with the probabilities of (9). Four lanes of samples go together, to keep the FMA units full.</summary>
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
            replica.Random.CoarseUniforms(Purpose, T.Sequence(unit), out var u0, out var u1, out var u2, out var u3);
            Score(at, replica.State, replica.Data.From(at.TiledCell(sample, 0)), replica.Beta, scores, stride);
            Cumulate(at.Clusters, scores, stride);
            TMemory labels = replica.State.From(at.Labels + sample), previous = replica.State.From(at.PreviousLabels + sample);
            Choose(at.Clusters, scores, 4 * stride, u0, ref labels[0], ref previous[0]);
            Choose(at.Clusters, scores.From(stride), 4 * stride, u1, ref labels[Quarter], ref previous[Quarter]);
            Choose(at.Clusters, scores.From(2 * stride), 4 * stride, u2, ref labels[2 * Quarter], ref previous[2 * Quarter]);
            Choose(at.Clusters, scores.From(3 * stride), 4 * stride, u3, ref labels[3 * Quarter], ref previous[3 * Quarter]);
        }
    }

    /// <summary>log p_j + beta (log |A| - |A x - A mu|^2 / 2) for every cluster, two rows of A at a time.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Score(in GaussianLayout at, TMemory state, TMemory tile, double beta, TMemory scores, int stride)
    {
        int pitch = at.Pitch, dimension = at.Dimension;
        for (var k = 0; k < at.Clusters; k++, scores = scores.From(4 * stride))
        {
            TMemory factor = state.From(at.Factor + k), offsets = state.From(at.Offsets + k);
            T q0 = 0.0, q1 = 0.0, q2 = 0.0, q3 = 0.0;
            for (var row = 0; row < dimension; row += 2, offsets = offsets.From(2 * pitch))
            {
                T a0 = offsets[0], a1 = a0, a2 = a0, a3 = a0;
                T b0 = offsets[pitch], b1 = b0, b2 = b0, b3 = b0;
                var x = tile;
                for (var left = row + 2 < dimension ? row + 2 : dimension; left > 0; left--)
                {
                    T upper = factor[0], lower = factor[pitch];
                    T x0 = T.Load(ref x[0]), x1 = T.Load(ref x[Quarter]), x2 = T.Load(ref x[2 * Quarter]), x3 = T.Load(ref x[3 * Quarter]);
                    (a0, a1, a2, a3) = (T.Fma(-upper, x0, a0), T.Fma(-upper, x1, a1), T.Fma(-upper, x2, a2), T.Fma(-upper, x3, a3));
                    (b0, b1, b2, b3) = (T.Fma(-lower, x0, b0), T.Fma(-lower, x1, b1), T.Fma(-lower, x2, b2), T.Fma(-lower, x3, b3));
                    x = x.From(GaussianLayout.Tile);
                    factor = factor.From(2 * pitch);
                }

                (q0, q1) = (T.Fma(b0, b0, T.Fma(a0, a0, q0)), T.Fma(b1, b1, T.Fma(a1, a1, q1)));
                (q2, q3) = (T.Fma(b2, b2, T.Fma(a2, a2, q2)), T.Fma(b3, b3, T.Fma(a3, a3, q3)));
            }

            T slope = -0.5 * beta, level = state[at.LogWeights + k] + (beta * state[at.LogDeterminants + k]);
            T.Store(T.Fma(slope, q0, level), ref scores[0]);
            T.Store(T.Fma(slope, q1, level), ref scores[stride]);
            T.Store(T.Fma(slope, q2, level), ref scores[2 * stride]);
            T.Store(T.Fma(slope, q3, level), ref scores[3 * stride]);
        }
    }

    /// <summary>Turns the scores into running sums of probabilities, up to a factor.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Cumulate(int clusters, TMemory scores, int stride)
    {
        var end = clusters * 4 * stride;
        for (var quarter = 0; quarter < 4 * stride; quarter += stride)
        {
            var largest = T.Load(ref scores[quarter]);
            for (var k = quarter + (4 * stride); k < end; k += 4 * stride)
            {
                largest = T.Max(largest, T.Load(ref scores[k]));
            }

            T sum = 0.0;
            for (var k = quarter; k < end; k += 4 * stride)
            {
                sum += LaneMath.Exp(T.Load(ref scores[k]) - largest);
                T.Store(sum, ref scores[k]);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Choose(int clusters, TMemory sums, int stride, T uniform, ref double label, ref double previous)
    {
        var last = (clusters - 1) * stride;
        T threshold = uniform * T.Load(ref sums[last]), chosen = 0.0;
        for (var k = 0; k < last; k += stride)
        {
            chosen = T.IfLess(T.Load(ref sums[k]), threshold, chosen + 1.0, chosen);
        }

        T.Store(T.Load(ref label), ref previous);
        T.Store(chosen, ref label);
    }
}
