namespace Skerry.Kernels;

/// <summary>A table of variates to draw.</summary>
/// <param name="recipes">How many rows get variates.</param>
/// <param name="groups">How many groups of each, in whole lanes.</param>
/// <param name="stride">The distance between rows.</param>
/// <param name="firstItem">Keys the random numbers.</param>
/// <param name="beta">Scales the sums.</param>
[method: MethodImpl(Inline)]
internal readonly struct VariateJob(int recipes, int groups, int stride, int firstItem, double beta)
{
    public readonly int Recipes = recipes, Groups = groups, Stride = stride, FirstItem = firstItem;
    public readonly double Beta = beta;
}

/// <summary>
/// Draws a whole table of Gamma and normal variates a lane at a time, so that the families only transform them. A recipe names a row, and
/// asks in each group for the log of a Gamma(shape + slope x the row's sum) variate, or for a standard normal where the shape is 0.
/// </summary>
internal static class BClassVariates
{
    public const int Row = 0;
    public const int Shape = 1;
    public const int Slope = 2;
    public const int RecipeFields = 3;

    /// <summary>Each attempt succeeds more than 19 times in 20.</summary>
    private const int MostAttempts = 60;

    private const double Pending = 1e300;

    /// <summary>Every attempt goes through the whole table, which lets the processor overlap the lanes of the first.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Fill<T, TMemory>(in VariateJob job, in RandomKey random, Team team, TMemory recipes, TMemory sums, TMemory variates)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (int attempt = 0, pending = 1; attempt < MostAttempts && pending != 0; attempt++)
        {
            pending = 0;
            var purpose = BClassSweep.VariatePurpose + (2 * attempt);
            for (int r = 0, j = team.First<T>(); r < job.Recipes; r++, j -= job.Groups)
            {
                var recipe = recipes.From(r * RecipeFields);
                for (var row = (int)recipe[Row] * job.Stride; j < job.Groups; j += team.Stride<T>())
                {
                    if (attempt == 0)
                    {
                        T.Store(Pending, ref variates[row + j]);
                    }

                    if (attempt == 0 || T.LessMask(0.5 * Pending, T.Load(ref variates[row + j])) != 0)
                    {
                        var item = job.FirstItem + (r * job.Stride) + j;
                        pending |= Attempt<T, TMemory>(random, purpose, item, job.Beta, recipe, sums.From(row + j), variates.From(row + j));
                    }
                }
            }
        }
    }

    /// <summary>Marsaglia and Tsang's (2000) method. Returns a mask of the elements that are still to be drawn.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static int Attempt<T, TMemory>(in RandomKey random, int purpose, int item, double beta, TMemory recipe, TMemory sum, TMemory variate)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T uniform = random.Uniform<T>(purpose, item), judge = random.Uniform<T>(purpose + 1, item);
        var normal = Normal(uniform);
        if (recipe[Shape] == 0)
        {
            T.Store(normal, ref variate[0]);
            return 0;
        }

        var shape = T.Fma(beta * recipe[Slope], T.Load(ref sum[0]), recipe[Shape]);
        var d = shape + T.IfLess(shape, 1.0, 2.0 / 3, -1.0 / 3);
        var root = T.Max(T.Fma(normal, 1.0 / T.Sqrt(9.0 * d), 1.0), 1e-100);
        var logCube = 3.0 * LaneMath.Log(root);
        var margin = LaneMath.Log(judge) - T.Fma(0.5 * normal, normal, d * (1.0 - (root * root * root) + logCube));

        // Below a shape of 1, a Gamma(shape + 1) variate is scaled by U^(1 / shape). Once accepted, exp(margin) is such a uniform.
        var log = LaneMath.Log(d) + logCube + T.IfLess(shape, 1.0, margin / shape, 0.0);
        var earlier = T.Load(ref variate[0]);
        var result = T.IfEqual(earlier, Pending, T.IfLess(margin, 0.0, log, Pending), earlier);
        T.Store(result, ref variate[0]);
        return T.LessMask(0.5 * Pending, result);
    }

    /// <summary>Box and Muller's transform, with the angle taken from the last 24 bits of the uniform that gives the radius.</summary>
    [MethodImpl(Inline)]
    private static T Normal<T>(T uniform)
        where T : struct, ILane<T>
    {
        var bits = T.ShiftRight(T.ShiftLeft(T.Fma(uniform, 1.0, 0.9999999999999999), 40), 12);
        var x = (T.XorBits(bits, 1.0) - (1.5 - (0.5 / (1 << 24)))) * Math.PI;
        var z = x * x;
        var sine = T.Fma(T.Fma(T.Fma(1.0 / 355687428096000, z, -1.0 / 1307674368000), z, 1.0 / 6227020800), z, -1.0 / 39916800);
        sine = T.Fma(T.Fma(T.Fma(T.Fma(T.Fma(sine, z, 1.0 / 362880), z, -1.0 / 5040), z, 1.0 / 120), z, -1.0 / 6), z, 1.0);
        return T.Sqrt(-2.0 * LaneMath.Log(uniform)) * (x * sine);
    }
}
