using Skerry.Kernels.Tables;

namespace Skerry.Preparing;

/// <summary>Finds the numbers by which the kernels take <see cref="SampleSteps.First"/>: each sample's depth, centre and spread.</summary>
internal static class SampleTransforms
{
    public static CellTransform Fit(Study study, PreparationOptions steps)
    {
        var clamp = CellSteps.None
            with
        { Floor = (float?)steps.Floor ?? float.MinValue, Ceiling = (float?)steps.Ceiling ?? float.MaxValue };
        var transform = new CellTransform(clamp with { Shift = (float?)steps.Shift ?? 0, TakesLog = steps.Log2 ? 1 : 0 });
        if (steps.Depth is { } depth)
        {
            var clamped = study.SampleMoments(clamp);
            double[] means = [.. clamped.Mean.Zip(clamped.Count, WithWholeTotal)];
            transform = transform with
            {
                Depths = Array.ConvertAll(means, mean => mean > 0 ? (float)(depth / mean) : 1),
                Factors = Array.ConvertAll(means, mean => mean > 0 ? 1 : float.NaN),
            };
        }

        if (steps.Log2 && !(steps.Floor >= 0 && steps.Shift > 0))
        {
            RequireLogs(study, steps, transform, study.SampleMoments(clamp));
        }

        if (!steps.CenterSamples && !steps.NormalizeSamples)
        {
            return transform;
        }

        var moments = transform.Depths is null
            ? study.SampleMoments(transform.Steps)
            : study.OnDevice.SampleMoments(transform, study.Samples, study.Numeric);
        return transform with
        {
            Centres = Array.ConvertAll(moments.Mean, mean => (float)mean),
            Factors = Array.ConvertAll(
                moments.Variance, variance => variance == 0 ? float.NaN : steps.NormalizeSamples ? (float)(1 / Math.Sqrt(variance)) : 1),
        };
    }

    /// <summary>
    /// Rounding must not tell apart samples with the same total count, or their equal counts would no longer tie in rank.
    /// </summary>
    private static double WithWholeTotal(double mean, int count)
    {
        var whole = Math.Round(mean * count);
        return Math.Abs(whole - (mean * count)) < 2e-6 * whole ? whole / count : mean;
    }

    /// <summary>A sample whose least cell has no log is taken through the plain steps, which name the cell.</summary>
    private static void RequireLogs(Study study, PreparationOptions steps, CellTransform transform, Moments clamped)
    {
        var table = study.Table;
        for (var i = 0; i < table.SampleCount; i++)
        {
            if ((clamped.Least[i] * (transform.Depths?[i] ?? 1)) + transform.Steps.Shift < 1e-37 || clamped.Greatest[i] >= float.MaxValue)
            {
                var row = table.Row(i).ToArray();
                new SampleSteps(steps, table.Variables, mixed: false).First(row, table.SampleIds[i]);
                if (!float.IsNaN(transform.Factors?[i] ?? 1))
                {
                    throw SkerryException.Input($"The values of sample {table.SampleIds[i]} are too large or too small for single "
                        + "precision. Change their unit.");
                }
            }
        }
    }
}
