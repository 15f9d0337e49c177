using MathNet.Numerics.Statistics;
using Skerry.Factors;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>The stages that reduce a wide table to principal components, once for each choice of variables.</summary>
internal static class ViewStages
{
    /// <summary>
    /// A larger table finds its groups among the usual number of variables, and each further view would cost as much again.
    /// </summary>
    private const int MostSamplesForSeveralViews = 1500;

    private const int UsualVariables = 2000;

    /// <summary>Steps of about three, from a panel of markers to most of the genes that a tissue expresses.</summary>
    private static readonly int[] VariableCounts = [200, 700, UsualVariables, 6000];

    public static void FindComponents(ClusterPlan plan)
    {
        int[] counts = plan.Steps.TopVariables is { } asked ? [asked]
            : plan.Table.SampleCount > MostSamplesForSeveralViews ? [UsualVariables]
            : VariableCounts;
        plan.Views = [];
        foreach (var count in counts)
        {
            plan.Cancellation.ThrowIfCancellationRequested();
            var keepsAll = count >= plan.NumericVariables;
            plan.Views.Add(ViewOf(plan, keepsAll ? plan.Steps : plan.Steps with { TopVariables = count }));
            if (keepsAll)
            {
                break;
            }
        }
    }

    /// <summary>
    /// Scaling to equal depth does not undo what the log does to small counts, so shallow and deep samples of one population can look like
    /// two. Where a leading component follows the depth, the counts are rarefied, which removes that and leaves real differences.
    /// </summary>
    public static void RarefyIfDepthShows(ClusterPlan plan)
    {
        const double ShallowQuantile = 0.1;
        if (plan.Steps is not { Depth: not null, Rarefy: null } || plan.Asked.Preparation.Depth is not null
            || plan.Survey.Covariates.FirstOrDefault(covariate => covariate.Kind == Covariates.Depth) is not { } depth)
        {
            return;
        }

        var shallow = Math.Round(Math.Exp(depth.Values.Quantile(ShallowQuantile)) - 1);
        var deep = Math.Exp(depth.Values.Quantile(1 - ShallowQuantile));
        if (shallow > 0 && deep > 2 * shallow && plan.Views.Exists(view => FollowsDepth(view, depth)) && Rarefaction.CanThin(plan.Table))
        {
            plan.Steps = plan.Steps with { Rarefy = shallow };
            plan.Reasons.Add(Text.Invariant(
                $"Depth: deeper samples are thinned at random to about {shallow:N0} counts, because the components follow the depth."));
            FindComponents(plan);
        }
    }

    /// <summary>
    /// Whether depth explains half of a leading component or, in a small table, of the samples' distance from the centre: there the noise
    /// of a few shallow samples makes components of its own.
    /// </summary>
    private static bool FollowsDepth(View view, Covariate depth)
    {
        const int LeadingComponents = 3;
        var scores = view.SignalOf(depth.Rows);
        bool Follows(Func<int, double> trait) =>
            Math.Pow(Correlation.Pearson(depth.Values, depth.Rows.Select((_, r) => trait(r))), 2) > 0.5;
        return Enumerable.Range(0, Math.Min(LeadingComponents, scores.Dimension)).Any(f => Follows(r => scores[r][f]))
            || (view.Scores.Count <= MostSamplesForSeveralViews && Follows(r => Math.Log(Vectors.Norm(scores[r]))));
    }

    private static View ViewOf(ClusterPlan plan, PreparationOptions steps)
    {
        var lengths = Array.FindAll(plan.Study.View(steps with { CapLength = null }).Lengths, length => length > 0);
        steps = steps with { CapLength = steps.CapLength ?? (lengths.Length > 0 ? PreparationStages.Round(lengths.Median()) : 1) };
        var prepared = plan.Study.View(steps);
        var wanted = View.ComponentsWanted(plan.Table.SampleCount, prepared.Variables, plan.Asked.Clusters?.Min ?? 1);
        var reduction = RandomizedPca.Of(prepared, wanted);
        return reduction.Count > 0
            ? new View(steps, prepared.Variables, reduction, prepared.Preparation.Excess)
            : throw SkerryException.Input("The prepared samples are all alike, so there is nothing to cluster on.");
    }
}
