namespace Skerry.Pipeline;

/// <summary>
/// Small counts rise in steps, so the samples that have no read of a gene lie apart from those that have a few. In a shallow table that
/// makes a valley for each well-expressed gene, in one population.
/// </summary>
internal static class CountSteps
{
    /// <summary>Two clusters that each have a step of their own differ in two variables.</summary>
    private const double FewestForSmallChange = 3;

    /// <summary>
    /// One gene that drops out at random makes no groups, however large its step. One taxon that takes the place of another does.
    /// </summary>
    private const double FewestForLargeChange = 1.5;

    /// <summary>An eightfold change is more than a few reads make.</summary>
    private const double LargeLog2Change = 3;

    /// <summary>Whether some two of the clusters differ by no more than such a step.</summary>
    public static bool Divide(View view, Partition partition)
    {
        if (view.Steps is not { Depth: not null, Log2: true })
        {
            return false;
        }

        var centres = view.CentresInVariables(partition);
        for (var a = 0; a < centres.Length; a++)
        {
            for (var b = 0; b < a; b++)
            {
                if (DifferByAStep(centres[a], centres[b]))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>The variables that carry a difference are counted by its participation ratio, which is m for m equal changes.</summary>
    private static bool DifferByAStep(double[] one, double[] other)
    {
        var squares = 0.0;
        var fourthPowers = 0.0;
        var largestSquare = 0.0;
        for (var j = 0; j < one.Length; j++)
        {
            var square = (one[j] - other[j]) * (one[j] - other[j]);
            squares += square;
            fourthPowers += square * square;
            largestSquare = Math.Max(largestSquare, square);
        }

        var carriers = squares * squares / fourthPowers;
        return carriers < (Math.Sqrt(largestSquare) < LargeLog2Change ? FewestForSmallChange : FewestForLargeChange);
    }
}
