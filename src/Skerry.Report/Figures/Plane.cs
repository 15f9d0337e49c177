using Skerry.Compute;
using Skerry.Factors;

namespace Skerry.Report;

/// <summary>Two directions along which to show the samples.</summary>
/// <param name="Samples">Those that are shown.</param>
/// <param name="X">The horizontal direction.</param>
/// <param name="Y">The vertical one; null where the data lie on a line.</param>
/// <param name="Description">What they are, for the caption.</param>
internal sealed record Plane(int[] Samples, Plane.Direction X, Plane.Direction? Y, string Description)
{
    public const int MostSamples = 3000;

    /// <summary>Few variables are usually measurements in different units, and many are usually one assay's.</summary>
    private const int MostStandardized = 100;

    private const int MostLevels = 12;
    private const int MostIndicators = 500;
    private const int MostCells = 2_000_000;

    /// <summary>The leading principal components of the prepared table, or its variables if there are only two.</summary>
    public static Plane Of(RunView run)
    {
        var samples = run.Some(MostSamples);
        var count = run.Data.VariableCount;
        var variables = Order.Largest(run.Moments.Variance, Math.Min(MostCells / samples.Length, 10_000));
        Array.Sort(variables);
        var all = variables.SelectMany(variable => Feature.Of(run, variable, samples, MostLevels));
        Feature[] features = [.. all.Take(variables.Length + MostIndicators)];
        var isMixed = Array.Exists(features, feature => feature.IsLevel);
        if (count <= 2 && !isMixed)
        {
            var gaps = Array.Exists(features, feature => Array.Exists(feature.Values, double.IsNaN))
                ? " A missing value stands at the mean." : "";
            var second = count == 2 ? Own(features[1], count) : null;
            return new Plane(samples, Own(features[0], count), second, $"The data as they were fitted.{gaps}");
        }

        var standardize = run.Traits.HasColumnFamilies || (!run.Traits.HasSharedVariances && count <= MostStandardized);
        var directions = Components(run, features, standardize);
        var used = features.DistinctBy(feature => feature.Variable).Count();
        return new Plane(samples, directions.FirstOrDefault() ?? Own(features[0], count), directions.ElementAtOrDefault(1),
            $"Principal components of {Wording.Part(used, count, "variable")}{(used < count ? " (those that vary most)" : "")}"
            + (standardize ? ", standardised" : "") + (isMixed ? $", with indicators for up to {MostLevels} levels of each category" : "")
            + ". Clusters that overlap here may be apart in other directions.");
    }

    /// <summary>Two of the factors that the model was fitted to, numbered from 0.</summary>
    public static Plane OfFactors(RunView run, int first, int second, string description)
    {
        var samples = run.Some(MostSamples);
        var scores = new Sheet(run.Stored, "factors.csv", samples);
        var count = scores.Header.Length - 1;
        return new Plane(samples, Factor(first), second < count ? Factor(second) : null, description);

        Direction Factor(int factor) => new(
            $"Factor {Wording.Whole(factor + 1)}", scores.Numbers(scores.Header[factor + 1]), Unit(factor, count), Origin: 0);
    }

    private static double[] Unit(int index, int count)
    {
        var weights = new double[count];
        weights[index] = 1;
        return weights;
    }

    private static Direction Own(Feature feature, int count) => new(
        feature.Name, Array.ConvertAll(feature.Values, value => double.IsNaN(value) ? feature.Mean : value),
            Unit(feature.Variable, count), Origin: 0);

    private static Direction[] Components(RunView run, Feature[] features, bool standardize)
    {
        // Indicators keep their own scale: standardising a rare level would make its few samples the first component.
        var scales = Array.ConvertAll(features, feature => standardize && !feature.IsLevel ? feature.Deviation : 1);
        var count = features[0].Values.Length;
        var cells = new double[count * features.Length];
        for (var j = 0; j < features.Length; j++)
        {
            var values = features[j].Values;
            var mean = features[j].Mean;
            var isEmpty = Array.TrueForAll(values, double.IsNaN);
            for (var i = 0; i < count; i++)
            {
                cells[(i * features.Length) + j] = isEmpty ? 0 : (values[i] - mean) / scales[j];
            }
        }

        using var machine = new Machine(Device.Cpu, threads: 1);
        var table = new Table(cells, new string[count], Array.ConvertAll(features, feature => run.Data.Variables[feature.Variable]));
        var pca = Pca.Of(table, factors: 2, machine);
        return Array.ConvertAll(Order.UpTo(pca.Count), factor =>
        {
            var weights = new double[run.Data.VariableCount];
            var origin = 0.0;
            for (var j = 0; j < features.Length; j++)
            {
                var loading = pca.Projection.Loadings[factor][j];
                weights[features[j].Variable] = loading / scales[j];
                origin += loading * ((features[j].Mean / scales[j]) + pca.Projection.Centres[j]);
            }

            var title = $"Component {Wording.Whole(factor + 1)} ({Wording.Percent(Math.Round(pca.Shares[factor], 9))} of the variance)";
            return new Direction(title, Array.ConvertAll(Order.UpTo(count), i => pca.Scores[(i * pca.Count) + factor]), weights, origin);
        });
    }

    /// <summary>One direction. Where all variables are numeric, a point x of the fitted space lies at Weights . x - Origin.</summary>
    internal sealed record Direction(string Title, double[] Scores, double[] Weights, double Origin);
}
