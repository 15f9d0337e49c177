namespace Skerry.Kernels.BClass;

/// <summary>A table of variates to draw.</summary>
/// <param name="recipes">How many rows get variates.</param>
/// <param name="groups">How many groups of each.</param>
/// <param name="stride">The distance between rows.</param>
/// <param name="purpose">Keys the random numbers.</param>
/// <param name="beta">Scales the sums.</param>
[method: MethodImpl(Inline)]
internal readonly struct VariateJob(int recipes, int groups, int stride, int purpose, double beta)
{
    public readonly int Count = recipes * groups, Groups = groups, Stride = stride, Purpose = purpose;
    public readonly double Beta = beta;
}

/// <summary>
/// Draws a whole table of Gamma and normal variates, so that the families only transform them. A recipe names a row, and asks in each
/// group for the log of a Gamma(shape + slope x the row's sum) variate, or for a standard normal where the shape is 0.
/// </summary>
/// <remarks>
/// One variate is a long chain of dependent operations. So the table is packed into full lanes and taken through the first attempt of
/// Marsaglia and Tsang's (2000) method in several short loops, whose turns the processor overlaps. The few that fail are drawn afresh.
/// </remarks>
internal static class BClassVariates
{
    public const int Row = 0;
    public const int Shape = 1;
    public const int Slope = 2;
    public const int RecipeFields = 3;

    /// <summary>The doubles of scratch for each variate.</summary>
    public const int Scratch = 4;

    private const double Failed = 1e300;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Fill<T, TMemory>(
        in VariateJob job, in RandomKey random, Team team, TMemory recipes, TMemory sums, TMemory scratch, TMemory variates)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var length = Lane.Pad(job.Count);
        var first = team.First<T>();
        var stride = team.Stride<T>();
        var shapes = scratch;
        var values = shapes.From(length);
        var angles = values.From(length);
        var acceptances = angles.From(length);
        Walk(job, team, recipes, sums, shapes, gather: true);
        for (var i = first; i < job.Count; i += stride)
        {
            random.CoarseUniforms(job.Purpose, T.Sequence(i), out var radial, out var angular, out var acceptance, out _);
            T.Store(radial, ref values[i]);
            T.Store(angular, ref angles[i]);
            T.Store(acceptance, ref acceptances[i]);
        }

        Transform<T, TMemory>(job.Count, team, values, angles, acceptances);
        Attempt<T, TMemory>(job.Count, team, shapes, values, acceptances);
        for (var i = first; i < job.Count; i += stride)
        {
            var value = T.Load(ref values[i]);
            if (T.LessMask(0.5 * Failed, value) != 0)
            {
                // The other elements get a shape that is seldom rejected, and their draws are not used.
                var shape = T.IfEqual(value, Failed, T.Load(ref shapes[i]), 1e6);
                var gamma = random.Gamma(job.Purpose, T.Sequence(i), 1, shape, out var logFactor);
                T.Store(T.IfEqual(value, Failed, LaneMath.Log(gamma) + logFactor, value), ref values[i]);
            }
        }

        Walk(job, team, recipes, variates, values, gather: false);
    }

    /// <summary>
    /// Gathers this worker's shapes from the table of sums into the packed array, or scatters its variates into their table.
    /// </summary>
    [MethodImpl(Inline)]
    private static void Walk<TMemory>(in VariateJob job, Team team, TMemory recipes, TMemory table, TMemory packed, bool gather)
        where TMemory : struct, IMemory<TMemory>
    {
        // Workers with one double take every Size-th element, and the one worker with a lane takes them all.
        var groups = job.Groups;
        var step = team.Size;
        for (var i = team.Rank; i < job.Count;)
        {
            var index = i / groups;
            var recipe = recipes.From(index * RecipeFields);
            var row = table.From((int)recipe[Row] * job.Stride);
            var shape = recipe[Shape];
            var slope = job.Beta * recipe[Slope];
            for (var j = i - (index * groups); j < groups; j += step, i += step)
            {
                if (gather)
                {
                    packed[i] = Intrinsics.Fma(slope, row[j], shape);
                }
                else
                {
                    row[j] = packed[i];
                }
            }
        }
    }

    /// <summary>
    /// Box and Muller's transform, with the sine by its Taylor series; and the log of the uniform that judges the attempt.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Transform<T, TMemory>(int count, Team team, TMemory values, TMemory angles, TMemory acceptances)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var i = team.First<T>(); i < count; i += team.Stride<T>())
        {
            var x = T.Fma(T.Load(ref angles[i]), Math.PI, -Math.PI / 2);
            var z = x * x;
            var sine = T.Fma(T.Fma(T.Fma(-1.0 / 1307674368000, z, 1.0 / 6227020800), z, -1.0 / 39916800), z, 1.0 / 362880);
            sine = x * T.Fma(T.Fma(T.Fma(T.Fma(sine, z, -1.0 / 5040), z, 1.0 / 120), z, -1.0 / 6), z, 1.0);
            T.Store(T.Sqrt(-2.0 * LaneMath.Log(T.Load(ref values[i]))) * sine, ref values[i]);
            T.Store(LaneMath.Log(T.Load(ref acceptances[i])), ref acceptances[i]);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Attempt<T, TMemory>(int count, Team team, TMemory shapes, TMemory values, TMemory acceptances)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var i = team.First<T>(); i < count; i += team.Stride<T>())
        {
            var shape = T.IfLess(T.Sequence(i), (double)count, T.Load(ref shapes[i]), 0.0);
            var normal = T.Load(ref values[i]);
            var d = shape + T.IfLess(shape, 1.0, 2.0 / 3, -1.0 / 3);
            var root = T.Max(T.Fma(normal, 1.0 / T.Sqrt(9.0 * d), 1.0), 1e-100);
            var logCube = 3.0 * LaneMath.Log(root);
            var margin = T.Load(ref acceptances[i]) - T.Fma(0.5 * normal, normal, d * (1.0 - (root * root * root) + logCube));

            // Below a shape of 1, a Gamma(shape + 1) variate is scaled by U^(1 / shape). Once accepted, exp(margin) is such a uniform.
            var log = LaneMath.Log(d) + logCube + T.IfLess(shape, 1.0, margin / T.Max(shape, 1e-100), 0.0);
            T.Store(T.IfEqual(shape, 0.0, normal, T.IfLess(margin, 0.0, log, Failed)), ref values[i]);
        }
    }
}
