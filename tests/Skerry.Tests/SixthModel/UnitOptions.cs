using Skerry.Fitting;
using Skerry.Posterior;
using Skerry.Results;
using Skerry.Sampling;

namespace Skerry.Tests.SixthModel;

/// <summary>The smallest whole model: equally likely normal clusters with unit variances, on a table without gaps.</summary>
[Model("unit", typeof(UnitPredictor), Title = "Mixture with unit variances", Citation = "The example of Skerry's architecture page.")]
public sealed record UnitOptions : SamplerOptions, IModelOptions
{
    ClusteringResult IModelOptions.Fit(FitContext context)
    {
        var run = SamplingHost.Run(context, new UnitSampler(context.Data, Clusters?.Max ?? 2));
        var posterior = new PosteriorSummary(context, run.Sampler, run.Chains, Clusters);
        var variables = ClusterProfiles.Of(context.Data, posterior.Membership).Variables;
        double[][] means = [.. Enumerable.Range(0, posterior.Membership.Clusters)
            .Select(k => Array.ConvertAll(variables, variable => variable.PerCluster[k]))];
        var findings = new Findings(posterior.Membership, variables, new UnitPredictor(means))
        {
            ImportanceScale = ClusterProfiles.ImportanceScale,
            PerClusterName = "mean",
        };
        return new UnitResult(context, findings, posterior);
    }
}
