using Skerry.Runs;

namespace Skerry.Report;

/// <summary>samples.csv: each sample's stability, whether it is an outlier, and its place on a gradient. A run may have none.</summary>
internal sealed class SampleFacts
{
    private const string File = "samples.csv";

    public SampleFacts(StoredRun stored, RunTraits traits, int samples)
    {
        if (!traits.Lists(File))
        {
            return;
        }

        var sheet = new Sheet(stored, File);
        if (sheet.Count != samples)
        {
            throw sheet.Damaged($"It does not match {ResultFiles.Assignments}.");
        }

        Stability = Measured(sheet.Numbers("stability"));
        Position = Measured(sheet.Numbers("position"));
        var flags = sheet.Words("outlier");
        Outliers = [.. Order.UpTo(samples).Where(sample => flags[sample] == "true")];
    }

    /// <summary>The share of resamples in which each sample stayed in its cluster; null if the run did not resample.</summary>
    public double[]? Stability { get; }

    /// <summary>From 0 to 1; null unless the samples lie along a gradient.</summary>
    public double[]? Position { get; }

    public SortedSet<int> Outliers { get; } = [];

    private static double[]? Measured(double[] values) => Array.TrueForAll(values, double.IsFinite) ? values : null;
}
