using Skerry.Factors;
using Skerry.Fitting;
using Skerry.Posterior;
using Skerry.Results;
using Skerry.Sampling;

namespace Skerry.Models.Gaussian;

/// <summary>From a prepared table to a <see cref="GaussianResult"/>: the candidates, their chains, and the summaries of the best.</summary>
internal static class GaussianFit
{
    public static GaussianResult Run(FitContext context, GaussianOptions options)
    {
        var data = context.Data;
        var reduction = options.Factors is not { } factors ? null
            : context.View is null ? Pca.Of(data, factors, context.Machine)
            : RandomizedPca.Leading(context.View, factors);
        if (reduction?.Count < options.Factors)
        {
            context.Warn($"The table has only {Text.Count(reduction.Count, "principal component")}, so no more were fitted.");
        }

        var space = SpaceOf(data, reduction, context.View?.KnownCells);
        var run = HeldRun.WhereNeeded(context, options, SamplingHost.Run(context, Candidates(context, options, space)));
        var sampler = run.Sampler;
        var model = run.Sampler.Model;
        var posterior = new PosteriorSummary(context, sampler, run.Chains, model.Clusters);
        var membership = posterior.Membership;
        var deviant = model.Deviant ? posterior.FixedClusters[^1] : (int?)null;
        var profiles = context.View is null ? ClusterProfiles.Of(data, membership) : ClusterProfiles.Of(context.View, data, membership);
        var findings = new Findings(membership, profiles.Variables, Predictor(sampler, posterior, deviant, context, reduction))
        {
            ImportanceScale = ClusterProfiles.ImportanceScale,
            PerClusterName = "mean",
            Imputed = reduction is null ? Impute(data, sampler, posterior, deviant) : profiles.Impute(),
        };
        return new GaussianResult(
            context, findings, posterior, run.Evidence, deviant < membership.Clusters ? deviant + 1 : null, reduction);
    }

    /// <summary>The variables themselves, or their factors. A sample with no cells has no scores either.</summary>
    public static GaussianSpace SpaceOf(Table data, Reduction? reduction, int[]? knownCells = null)
    {
        if (reduction is not null)
        {
            int[] empty = [.. Enumerable.Range(0, data.SampleCount)
                .Where(i => knownCells is null ? !data.Row(i).ContainsAnyExcept(double.NaN) : knownCells[i] == 0)];
            var scores = empty.Length == 0 ? reduction.Scores : [.. reduction.Scores];
            Array.ForEach(empty, i => Array.Fill(scores, double.NaN, i * reduction.Count, reduction.Count));
            return reduction.Count == 0
                ? throw SkerryException.Input("The prepared samples are all alike, so there is nothing to cluster on.")
                : GaussianSpace.Of(scores, reduction.Count);
        }

        return data.VariableCount <= Math.Clamp(data.SampleCount, 24, GaussianSpace.MostDimensions)
            ? GaussianSpace.Of(data.Cells, data.VariableCount)
            : throw SkerryException.Input(
                $"{Text.Count(data.SampleCount, "sample")} of {Text.Count(data.VariableCount, "variable")} cannot support "
                + "full covariances. Use 'skerry bcvs' or 'skerry cluster', which are made for wide tables, "
                + "or reduce it with --factors or --top-variables.");
    }

    private static GaussianSampler[] Candidates(FitContext context, GaussianOptions options, GaussianSpace space)
    {
        var evidence = new Lazy<GaussianEvidence>(() => new GaussianEvidence(space, options.Criterion, context.Machine.Cpu.Pool));
        bool[] deviants = options.Deviant switch { DeviantCluster.Yes => [true], DeviantCluster.No => [false], _ => [false, true] };
        bool[] shared = options.Covariance switch
        {
            CovarianceForm.Shared => [true],
            CovarianceForm.Separate => [false],
            _ => [true, false],
        };

        // One cluster cannot be deviant, and one ordinary cluster has nobody to share with.
        var forms = (from count in options.Clusters!.Value.Values.Where(count => count <= space.Samples)
                     from share in shared
                     from deviant in deviants
                     select (Count: count, Deviant: deviant && count > 1, Shared: share && count > (deviant ? 2 : 1))).Distinct().ToList();
        var searched = new SearchedStarts();
        var candidates = new GaussianSampler[forms.Count];
        context.Report("setting priors", 0);
        context.Machine.Cpu.Pool.For(forms.Count, c =>
        {
            context.Cancellation.ThrowIfCancellationRequested();
            candidates[c] = new GaussianSampler(space, GaussianModel.Of(space, options, forms[c].Count, forms[c].Deviant, forms[c].Shared))
            {
                Starts = options.Starts,
                Searched = searched,
                Weigher = (sampler, chains) => evidence.Value.Weigh(sampler, chains),
            };
        });
        if (context.View is { } view)
        {
            searched.Search(view.Study.Backend, space, candidates.Select(candidate => candidate.Model), options);
        }

        return candidates;
    }

    /// <summary>
    /// Each reported cluster's parameters, averaged over the draws in which it has samples: in the others they come from the prior.
    /// </summary>
    private static GaussianPredictor Predictor(
        GaussianSampler sampler, PosteriorSummary posterior, int? deviant, FitContext context, Reduction? reduction)
    {
        var model = sampler.Model;
        var sizes = posterior.Membership.Sizes();
        var clusters = sizes.Select((_, k) =>
        {
            var draws = posterior.Conditional.Where(draw => draw.Labels.Contains((byte)k))
                .DefaultIfEmpty(posterior.Conditional[0]).ToList();
            var mean = new double[draws[0].Values.Length];
            draws.ForEach(draw => System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(draw.Values, 1.0 / draws.Count, mean, mean));
            var prior = model.Priors[!model.Exchangeable ? posterior.FixedClusters.ToList().IndexOf(k) : k == deviant ? model.Ordinary : 0];
            var informing = model.Shared && k != deviant ? sizes.Where((_, other) => other != deviant).Sum() : sizes[k];
            var degrees = Math.Max(prior.Degrees + informing - model.Dimension + 1, 3);
            return (Normal: sampler.Draws.Clusters(mean, deviant)[k], Degrees: degrees,
                Inflation: (1 + (1 / (prior.MeanPrecision + sizes[k]))) * (degrees - 2) / degrees);
        }).ToList();

        var total = clusters.Sum(cluster => cluster.Normal.Weight);
        return new GaussianPredictor(
            [.. clusters.Select(cluster => cluster.Normal.Weight / total)],
            [.. clusters.Select(cluster => cluster.Normal.Mean)],
            [.. clusters.Select(cluster => cluster.Normal.Covariance)],
            [.. clusters.Select(cluster => cluster.Degrees)],
            [.. clusters.Select(cluster => cluster.Inflation)],
            reduction?.Projection,
            reduction is null ? 0 : LargestResidual(context, reduction));
    }

    /// <summary>
    /// Fitting d factors and a mean shrinks the fitted samples' residuals by (n - d - 1) / n, and its error swells a new sample's by about
    /// as much again. The margin beyond that is for the chance that a new sample is simply the largest yet.
    /// </summary>
    private static double LargestResidual(FitContext context, Reduction reduction)
    {
        var data = context.Data;
        var excess = context.Preparation.Excess;
        var left = context.Data.SampleCount - reduction.Count - 1.0;
        var margin = 1.1 + (3 * Math.Sqrt(2.0 / (data.VariableCount - reduction.Count)));
        return left < 1 || reduction.Count == data.VariableCount ? double.MaxValue : margin * Math.Pow(data.SampleCount / left, 2)
            * Enumerable.Range(0, data.SampleCount).Max(i =>
                (reduction.Residuals?[i] ?? GaussianPredictor.Project(reduction.Projection, data.Row(i)).Residual)
                * (excess.Length == 0 ? 1 : excess[i] * excess[i]));
    }

    /// <summary>The mean and variance of each missing cell's conditional normal, over a spread of the draws.</summary>
    private static ImputedCell[] Impute(Table data, GaussianSampler sampler, PosteriorSummary posterior, int? deviant)
    {
        var incomplete = Enumerable.Range(0, data.SampleCount).Where(i => data.Row(i).Contains(double.NaN)).ToList();
        var draws = Spread.Of(posterior.Draws, incomplete.Count == 0 ? 0 : Math.Clamp(500_000 / incomplete.Count, 20, 200));
        var clusters = Array.ConvertAll(draws, draw => sampler.Draws.Clusters(draw.Values, deviant));
        return [.. incomplete.SelectMany(i =>
        {
            var given = draws.Select((draw, d) => clusters[d][draw.Labels[i]].Given(data.Row(i))).ToList();
            return given[0].Order.Index().Skip(given[0].Observed).Reverse().Select(gap =>
            {
                var mean = given.Average(normal => normal.Completed[gap.Item]);
                var variance = given.Average(normal =>
                    normal.Covariance(gap.Index, gap.Index) + Math.Pow(normal.Completed[gap.Item] - mean, 2));
                return new ImputedCell(i, gap.Item, mean, Math.Sqrt(variance));
            });
        })];
    }
}
