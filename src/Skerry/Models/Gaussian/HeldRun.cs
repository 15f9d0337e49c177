using Skerry.Fitting;
using Skerry.Posterior;
using Skerry.Sampling;

namespace Skerry.Models.Gaussian;

/// <summary>Makes up the number of clusters that was asked for, where the posterior leaves some of them empty.</summary>
internal static class HeldRun
{
    /// <summary>
    /// The run itself if it has enough clusters; otherwise a second run, on a <see cref="HeldPartition"/> cut from its best draw. Clusters
    /// with priors of their own are left as they are, since the samples of an ordinary cluster cannot stand in for theirs.
    /// </summary>
    public static Sampled<GaussianSampler> WhereNeeded(FitContext context, GaussianOptions options, Sampled<GaussianSampler> run)
    {
        var wanted = options.Clusters!.Value.Min;
        var supported = PosteriorSummary.MostOccupied(run.Chains);
        if (supported >= wanted || options.Deviant == DeviantCluster.Yes || options.ClusterPriors is not null)
        {
            return run;
        }

        var space = run.Sampler.Space;
        var shared = run.Sampler.Model.Shared || options.Covariance == CovarianceForm.Shared;
        var model = GaussianModel.Of(space, options, wanted, deviant: false, shared);
        var best = run.Chains.SelectMany(chain => chain.Draws).Where(draw => draw.Occupied() <= supported)
            .MaxBy(draw => draw.LogPosterior)!;
        if (HeldPartition.Cut(space, model.Priors[0].Scale, best.Labels, wanted) is not { } held)
        {
            context.Warn(Text.Invariant($"There are fewer than {wanted} different samples, so there cannot be {wanted} clusters."));
            return run;
        }

        context.Warn(
            Text.Invariant($"{wanted} clusters were asked for, but the data support no more than {supported}. Those were cut into pieces, ")
            + "which were kept apart by holding the samples at their centres in place. Pieces of one group are not groups of their own.");
        return SamplingHost.Run(context, new GaussianSampler(space, model, held)) with { Evidence = run.Evidence };
    }
}
