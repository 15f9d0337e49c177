using System.Numerics.Tensors;
using Skerry.Fitting;
using Skerry.Posterior;
using Skerry.Results;
using Skerry.Sampling;

namespace Skerry.Models.Bcvs;

/// <summary>From a prepared table to a result: factors, chains for each candidate, and what the chosen one says.</summary>
internal static class BcvsFit
{
    private const int MostClustersCompared = 8;

    /// <summary>The bound on the clusters of the Dirichlet process, unless more are asked for.</summary>
    private const int MostClustersSampled = 30;

    public static BcvsResult Run(FitContext context, BcvsOptions options)
    {
        context.Report("finding factors", 0);
        var table = FactorTable.Of(context.Data, options.Reduce, options.Factors!.Value, context.Machine);
        var model = new BcvsModel(table.Fitted, options, TransformGrid.For(table.Fitted, options));
        var candidates = Candidates(model).Select(count => new BcvsSampler(model, count, table.Observed, context.Data.SampleCount));
        var run = SamplingHost.Run(context, [.. candidates]);
        var allowed = options.SplitsByClusters ? run.Sampler.Components : options.Clusters;
        var posterior = new PosteriorSummary(context, run.Sampler, run.Chains, allowed);
        var (factors, scales) = Factors(table, run.Sampler, posterior.Conditional);
        Warn(context, run.Sampler, posterior, factors);

        var variables = new BcvsVariables(context.Data, table);
        var predictor = Predictor(table, model, posterior.Membership, factors, scales, variables);
        var findings = new Findings(posterior.Membership, variables.Importances(posterior.Membership, factors), predictor)
        {
            ImportanceScale = options.Reduce == FactorReduction.None ? "probability of being informative"
                : "share of variance between clusters, through the informative factors",
            PerClusterName = "mean",
            Imputed = variables.Imputed(),
        };
        return new BcvsResult(context, findings, posterior, run.Evidence, table, factors);
    }

    private static IEnumerable<int> Candidates(BcvsModel model)
    {
        var asked = model.Options.Clusters;
        Require.That(!(asked?.Min > model.Samples),
            $"--clusters {asked} asks for more clusters than the {Text.Count(model.Samples, "sample")} with any value.");
        return model.Options.Partitions == BcvsPartitions.DirichletProcess
            ? [Math.Min(model.Samples, Math.Max(MostClustersSampled, asked?.Max ?? 0))]
            : (asked ?? new ClusterRange(1, Math.Clamp(model.Samples / 2, 1, MostClustersCompared)))
                .Values.Where(count => count <= model.Samples);
    }

    /// <summary>Each factor's posterior, and its scale under the median transformation if most draws have one.</summary>
    private static (FactorSummary[] Summaries, FactorScale[] Scales) Factors(
        FactorTable table, BcvsSampler sampler, IReadOnlyList<Draw> draws)
    {
        var model = sampler.Model;
        var count = table.Count;
        var summaries = new FactorSummary[count];
        var scales = new FactorScale[count];
        for (var f = 0; f < count; f++)
        {
            summaries[f] = new FactorSummary(table.Shares[f], draws.Average(draw => (double)draw.Extra[f]));
            scales[f] = model.Scales[f];
            var transformed = draws.Where(draw => draw.Extra[count + f] > 0).ToList();
            if (transformed.Count > 0)
            {
                int Median(int at) => (int)transformed.Select(draw => draw.Extra[at]).Order().ElementAt(transformed.Count / 2);
                var median = FactorScale.Of(
                    model.Factors[f], model.Grid!.Gaps[f][Median(count + f) - 1], model.Grid.Powers[Median((2 * count) + f)]);
                summaries[f] = summaries[f] with
                {
                    TransformProbability = (double)transformed.Count / draws.Count,
                    Shift = model.Options.FactorShift ?? median.Shift,
                    Power = median.Power,
                };
                scales[f] = 2 * transformed.Count > draws.Count ? median : scales[f];
            }
        }

        return (summaries, scales);
    }

    private static BcvsPredictor Predictor(
        FactorTable table, BcvsModel model, Membership membership, FactorSummary[] factors, FactorScale[] scales, BcvsVariables variables)
    {
        var threshold = Math.Min(0.5, factors.Max(factor => factor.Inclusion));
        int[] informative = [.. Enumerable.Range(0, table.Count).Where(f => factors[f].Inclusion >= threshold)];
        double[][] scaled = [.. scales.Select((scale, f) => Array.ConvertAll(model.Factors[f], scale.Apply))];
        var members = Enumerable.Range(0, model.Samples).ToLookup(i => membership.Labels[table.Observed[i]]);
        var lengths = new double[model.Samples];
        Array.ForEach(scaled, column => TensorPrimitives.MultiplyAdd<double>(column, column, lengths, lengths));
        return new BcvsPredictor(
            table.Map,
            scales,
            informative,
            [.. Enumerable.Range(0, membership.Clusters)
                .Select(k => PredictiveCluster.Of(Array.ConvertAll(informative, f => scaled[f]), [.. members[k]], model.Options))],
            (2 * lengths.Max()) + 10,
            variables.FarthestOffFactors);
    }

    private static void Warn(FitContext context, BcvsSampler sampler, PosteriorSummary posterior, FactorSummary[] factors)
    {
        var options = sampler.Model.Options;
        var grid = sampler.Model.Grid;
        if (factors.Length < options.Factors)
        {
            context.Warn(Text.Invariant($"The table has only {Text.Count(factors.Length, "factor")}, not {options.Factors}."));
        }

        var barred = Enumerable.Range(1, factors.Length).Where(f => grid?.Chances[f - 1] == 0).Select(f => Text.Invariant($"{f}")).ToList();
        if (barred.Count > 0)
        {
            context.Warn("With this --factor-shift some factors are not positive, or too far from 0, and are never transformed: "
                + $"{Text.List(barred)}. Leave it out to have it sampled.");
        }

        if (options.Clusters is null
            && posterior.CountPosterior.Keys.Max() == (options.SplitsByClusters ? MostClustersCompared : MostClustersSampled))
        {
            context.Warn(Text.Invariant($"The number of clusters reached the most that were tried, {sampler.Components}. ")
                + Text.Invariant($"Allow more with --clusters 1..{2 * sampler.Components}."));
        }

        if (options.Clusters is { Min: > 1 } asked && posterior.Membership.Sizes().Count(size => size == 1) is > 0 and var single)
        {
            context.Warn($"{Text.Count(single, "cluster")} of one sample only: either outliers, or the data hold fewer clusters "
                + Text.Invariant($"than were asked for. Compare with --clusters 1..{asked.Max}. ")
                + "If the clusters are much tighter than the table as a whole, try --prior scale=0.2.");
        }
    }
}
