namespace Skerry.Pipeline;

/// <summary>The stages that say whether a wide table has groups, how many, and in which of its views they show best.</summary>
internal static class ClusterCountStages
{
    /// <summary>Each view votes, so that no one choice of variables decides.</summary>
    public static void SurveyViews(ClusterPlan plan)
    {
        plan.Machine.Stages.Begin("search");
        plan.Ladders = [.. plan.Views.Select(view => new ClusterLadder(view, plan.Search))];
        var verdicts = plan.Ladders.ConvertAll(ladder => ladder.Judge());
        var gradients = verdicts.Count(verdict => verdict == Structure.Gradient);
        var structure = verdicts.Contains(Structure.Groups) && 2 * gradients <= verdicts.Count ? Structure.Groups
            : 2 * gradients >= verdicts.Count ? Structure.Gradient
            : Structure.None;
        plan.Survey = plan.Survey with { Structure = structure };
        var votes = plan.Ladders.Select(ladder => ladder.Recommended).Where(clusters => clusters > 1).Order().ToList();
        plan.Clusters = Settle(plan, structure == Structure.Groups ? votes[votes.Count / 2] : 1,
            "the most that all stand apart, up to the number with the best integrated classification likelihood (ICL)");
        if (plan.Views[0].HasRepeats)
        {
            plan.Warnings.Add("Some samples are exact copies of others. Each was counted once in choosing the number of clusters.");
        }

        if (plan.Table.SampleCount > Subsample.MostSearched)
        {
            plan.Reasons.Add(Text.Invariant(
                $"The number of clusters was judged on {Subsample.MostSearched:N0} samples drawn at random; the fit has them all."));
        }
    }

    /// <summary>
    /// Some groups show in a few strong markers and drown among the rest; others are a slight change in thousands of genes.
    /// </summary>
    public static void ChooseView(ClusterPlan plan)
    {
        double Silhouette(ClusterLadder other) => plan.Search.Find(other.View, [plan.Clusters], ViewSearch.Thorough)[0].Silhouette();
        var ladder = plan.Ladders.Count == 1 ? plan.Ladders[0]
            : plan.Clusters > 1 ? plan.Ladders.MaxBy(Silhouette)!
            : plan.Ladders.Last(other => other.Judge() == plan.Survey.Structure);
        var view = ladder.View;
        plan.Views = [view];
        plan.Steps = view.Steps;
        if (view.Variables < plan.NumericVariables && view.Steps.TopVariables == view.Variables)
        {
            var counts = string.Join(", ", plan.Ladders.Select(other => other.View.Variables));
            var reason = plan.Ladders.Count > 1 && plan.Clusters > 1
                ? $"the clusters stand apart best in those (of {counts} tried)"
                : "groups show as extra variance";
            plan.Reasons.Add(Text.Invariant(
                $"Variables: the {view.Variables:N0} most variable of {plan.NumericVariables:N0}, because {reason}."));
        }

        var along = plan.Ladders.LastOrDefault(other => plan.Survey.Structure == Structure.Gradient && other.Judge() == Structure.Gradient);
        plan.Survey = plan.Survey with
        {
            Tried = [.. ladder.Tried],
            Rows = view.Rows,
            Finest = plan.Survey.Structure == Structure.Groups ? ladder.Finest?.Labels ?? [] : [],
            Positions = along?.Path().Positions(along.View.SignalOf([.. Enumerable.Range(0, plan.Table.SampleCount)])) ?? [],
        };
    }

    /// <summary>The number of clusters that the data support, brought within what was asked for.</summary>
    public static int Settle(ClusterPlan plan, int supported, string how)
    {
        var why = plan.Survey.Structure switch
        {
            Structure.Groups => how,
            Structure.Gradient => "because the samples lie along one unbroken gradient",
            _ when plan.Table.SampleCount < 4 => "because there are so few samples",
            _ => "because the samples form one cloud, without gaps",
        };
        var asked = plan.Asked.Clusters ?? supported;
        var clusters = Math.Clamp(supported, asked.Min, asked.Max);
        plan.Reasons.Add(plan.Asked.Clusters is { IsSingle: true } ? $"Clusters: {asked}, as asked."
            : clusters == supported ? Text.Invariant($"Clusters: {clusters}, {why}.")
            : Text.Invariant($"Clusters: {clusters}, the nearest in {asked} to the {supported} that the data support."));
        return clusters;
    }
}
