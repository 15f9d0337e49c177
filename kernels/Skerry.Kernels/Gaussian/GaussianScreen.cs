using static Skerry.Kernels.Gaussian.GaussianTableLayout;

namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Step 4 in single precision, with the <see cref="GaussianCoefficients"/>. It names a sample's cluster only where no rounding within
/// their bound could have changed the choice, so its choices are those of exact arithmetic.
/// </summary>
/// <remarks>A worker has four lanes of samples, a quarter of a tile apart. Their costs lie a stride apart, cluster after cluster.</remarks>
internal static class GaussianScreen<T, TMemory>
    where T : struct, ISingleLane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>The label of a sample that the screen leaves to <see cref="GaussianExactChoice{T, TMemory}"/>.</summary>
    public const float Undecided = -1;

    private const float UniformCell = GaussianBlock<TMemory>.UniformCell;

    /// <summary>Beyond this error in a cost, the floats may have overflowed.</summary>
    private const float LargestError = 16;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void WriteCosts(in GaussianLayout at, TMemory words, TMemory tile, TMemory costs)
    {
        var stride = at.CostStride;
        var linear = words.FromWords(GaussianCoefficients.FirstLinear);
        for (var k = 0; k < at.Sharing; k += 2)
        {
            Pair(
                ref linear, tile, at.Dimension,
                out var a0, out var a1, out var a2, out var a3, out var b0, out var b1, out var b2, out var b3);
            Store(a0, a1, a2, a3, costs.FromWords(4 * k * stride), stride);
            Store(b0, b1, b2, b3, costs.FromWords(4 * (k + 1) * stride), stride);
        }

        var form = words.FromWords(GaussianCoefficients.FirstForm(at));
        var hasBothKinds = GaussianCoefficients.HasBothKinds(at);
        for (var k = at.Sharing; k < at.Clusters + (hasBothKinds ? 1 : 0); k++)
        {
            form = Quadratic(form, tile, at.Dimension, costs.FromWords(4 * k * stride), stride);
        }

        for (var lane = 4 * at.Sharing; hasBothKinds && lane < 4 * at.Clusters; lane++)
        {
            var shared = T.Load(ref costs.Single(((4 * at.Clusters) + (lane & 3)) * stride));
            T.Store(T.Load(ref costs.Single(lane * stride)) - shared, ref costs.Single(lane * stride));
        }
    }

    /// <summary>The bound on the error of every cost of a lane of samples.</summary>
    [MethodImpl(Inline)]
    public static T Error(in GaussianLayout at, TMemory words, TMemory tile) => T.Fma(
        words.Single(GaussianCoefficients.ErrorPerSquare),
        T.Load(ref tile.Single(at.Dimension * Tile)),
        words.Single(GaussianCoefficients.FixedError));

    /// <summary>Turns one lane's costs into running sums of weights, and returns the total.</summary>
    [MethodImpl(Inline)]
    public static T Accumulate(TMemory costs, int step, int end)
    {
        var least = T.Load(ref costs.Single(0));
        for (var k = step; k < end; k += step)
        {
            least = T.Min(least, T.Load(ref costs.Single(k)));
        }

        T total = 0f;
        for (var k = 0; k < end; k += step)
        {
            total += SingleMath.Exp2(least - T.Load(ref costs.Single(k)));
            T.Store(total, ref costs.Single(k));
        }

        return total;
    }

    /// <summary>
    /// The label is the number of running sums below a uniform share of the total. Errors of e in the costs change the odds of a running
    /// sum by a factor of at most 2^(2 e), so the label is certain if it is the same with the uniform's odds moved that far either way.
    /// </summary>
    /// <param name="at">The layout.</param>
    /// <param name="words">The coefficients.</param>
    /// <param name="tile">At the worker's first lane.</param>
    /// <param name="ahead">Cells that will be scored next: as many as these lanes have. The exponentials hide the wait for them.</param>
    /// <param name="costs">From <see cref="WriteCosts"/>.</param>
    /// <param name="uniforms">One more than the start of each sample's cell.</param>
    /// <param name="labels">Where the choices go.</param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Choose(
        in GaussianLayout at, TMemory words, TMemory tile, TMemory ahead, TMemory costs, TMemory uniforms, TMemory labels)
    {
        var step = 4 * at.CostStride;
        var end = at.Clusters * step;

        // For the rounding of the weights, of their sums, and of the two shares below.
        T slack = (at.Clusters + 8) * UniformCell;
        for (var first = 0; first < Tile; first += Quarter, costs = costs.FromWords(at.CostStride))
        {
            ahead = Prefetch(ahead, SingleLane.Width<T>() * (at.Dimension + 1));
            var error = Error(at, words, tile.FromWords(first));
            var odds = SingleMath.Exp2(2f * T.Min(error, LargestError));
            var bottom = T.Load(ref uniforms.Single(first)) - 1f;
            var top = bottom + UniformCell;
            var lowShare = (bottom / T.Fma(1f - bottom, odds, bottom)) - slack;
            var highShare = (top * odds / T.Fma(top, odds, 1f - top)) + slack;

            var total = Accumulate(costs, step, end);
            T low = lowShare * total, high = highShare * total, belowLow = 0f, belowHigh = 0f;
            for (var k = 0; k < end - step; k += step)
            {
                var sum = T.Load(ref costs.Single(k));
                belowLow += T.IfLess(sum, low, 1f, 0f);
                belowHigh += T.IfLess(sum, high, 1f, 0f);
            }

            var label = T.IfEqual(belowLow, belowHigh, belowLow, Undecided);
            T.Store(T.IfLess(error, LargestError, label, Undecided), ref labels.Single(first));
        }
    }

    /// <returns>What follows those words.</returns>
    [MethodImpl(Inline)]
    private static TMemory Prefetch(TMemory words, int count)
    {
        for (var line = 0; SingleLane.Width<T>() > 1 && 2 * line < count; line += Lane.Widest)
        {
            words.Prefetch(line);
        }

        return words.FromWords(count);
    }

    /// <returns>The next form.</returns>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static TMemory Quadratic(TMemory form, TMemory tile, int dimension, TMemory costs, int stride)
    {
        T q0 = form.Single(0), q1 = q0, q2 = q0, q3 = q0;
        var rows = form.FromWords(2);
        for (var columns = 2 - (dimension & 1); columns <= dimension; columns += 2)
        {
            Pair(ref rows, tile, columns, out var a0, out var a1, out var a2, out var a3, out var b0, out var b1, out var b2, out var b3);
            T.AddProduct(ref q0, a0, a0);
            T.AddProduct(ref q0, b0, b0);
            T.AddProduct(ref q1, a1, a1);
            T.AddProduct(ref q1, b1, b1);
            T.AddProduct(ref q2, a2, a2);
            T.AddProduct(ref q2, b2, b2);
            T.AddProduct(ref q3, a3, a3);
            T.AddProduct(ref q3, b3, b3);
        }

        Store(q0, q1, q2, q3, costs, stride);
        return rows;
    }

    /// <summary>Two affine functions of four lanes: eight sums, enough to keep the FMA units full. It moves on to the next pair.</summary>
    [MethodImpl(Inline)]
    private static void Pair(
        ref TMemory words, TMemory tile, int columns, out T a0, out T a1, out T a2, out T a3, out T b0, out T b1, out T b2, out T b3)
    {
        a0 = a1 = a2 = a3 = words.Single(0);
        b0 = b1 = b2 = b3 = words.Single(1);
        words = words.FromWords(2);
        do
        {
            T first = words.Single(0), second = words.Single(1);
            var x = T.Load(tile, 0);
            T.AddProduct(ref a0, first, x);
            T.AddProduct(ref b0, second, x);
            x = T.Load(tile, Quarter);
            T.AddProduct(ref a1, first, x);
            T.AddProduct(ref b1, second, x);
            x = T.Load(tile, 2 * Quarter);
            T.AddProduct(ref a2, first, x);
            T.AddProduct(ref b2, second, x);
            x = T.Load(tile, 3 * Quarter);
            T.AddProduct(ref a3, first, x);
            T.AddProduct(ref b3, second, x);
            tile = tile.FromWords(Tile);
            words = words.FromWords(2);
        }
        while (--columns != 0);
    }

    [MethodImpl(Inline)]
    private static void Store(T first, T second, T third, T fourth, TMemory costs, int stride)
    {
        T.Store(first, ref costs.Single(0));
        T.Store(second, ref costs.Single(stride));
        T.Store(third, ref costs.Single(2 * stride));
        T.Store(fourth, ref costs.Single(3 * stride));
    }
}
