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

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Fill<T, TMemory>(in VariateJob job, in RandomKey random, Team team, TMemory recipes, TMemory sums, TMemory variates)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (int r = 0, j = team.First<T>(); r < job.Recipes; r++, j -= job.Groups)
        {
            var recipe = recipes.From(r * RecipeFields);
            for (var row = (int)recipe[Row] * job.Stride; j < job.Groups; j += team.Stride<T>())
            {
                var items = T.Sequence(job.FirstItem + (r * job.Stride) + j);
                if (recipe[Shape] == 0)
                {
                    T.Store(random.Normals(BClassSweep.VariatePurpose, items, 0, out _), ref variates[row + j]);
                }
                else
                {
                    var shape = T.Fma(job.Beta * recipe[Slope], T.Load(ref sums[row + j]), recipe[Shape]);
                    var gamma = random.Gamma(BClassSweep.VariatePurpose, items, 0, shape, out var logFactor);
                    T.Store(LaneMath.Log(gamma) + logFactor, ref variates[row + j]);
                }
            }
        }
    }
}
