namespace Skerry.Pipeline;

/// <summary>The stages that choose a model and its priors.</summary>
internal static class ModelStages
{
    private const int MostNarrowClusters = 9;
    private const int MostClusters = 15;
    private const int MostFactors = 15;

    public static void MixedColumns(ClusterPlan plan)
    {
        var kinds = plan.Table.Variables.CountBy(variable => variable.Type).Select(entry => $"{entry.Value} {Json.Word(entry.Key)}");
        plan.Reasons.Add($"Model: bclass, because the columns are of mixed types ({string.Join(", ", kinds)}).");
        plan.Reasons.Add(plan.Asked.Clusters is { IsSingle: true }
            ? $"Clusters: {plan.Asked.Clusters}, as asked."
            : "Clusters: as many groups as stay occupied in the posterior.");
        plan.Model = plan.Asked.Fill(new BClassOptions());
    }

    public static void GaussianOnVariables(ClusterPlan plan)
    {
        plan.Reasons.Add($"Model: gaussian, because the table has only {Text.Count(plan.Uncapped!.VariableCount, "variable")}; "
            + "the evidence chooses between shared and separate covariances, and on a deviant cluster.");
        Choose(plan, new GaussianOptions { Covariance = CovarianceForm.Auto, Criterion = Criterion.Icl }, MostNarrowClusters);
    }

    public static void GaussianOnFactors(ClusterPlan plan)
    {
        var factors = FactorCount(plan);
        plan.Reasons.Add($"Model: gaussian on {Text.Count(factors, "principal component")}, with one covariance shrunk towards a sphere, "
            + "because separate covariances would overfit.");
        Choose(plan, FactorMixture.Options(factors, weight: 10 + (plan.Table.SampleCount / 4.0)), MostClusters);
    }

    private static void Choose(ClusterPlan plan, GaussianOptions model, int mostClusters)
    {
        var range = new ClusterRange(1, Math.Clamp(plan.Table.SampleCount / 2, 1, mostClusters));
        plan.Model = plan.Asked.Fill(model with { Clusters = range });
    }

    /// <summary>One for every six samples; but a small experiment of triplicates gets one for each group, up to three.</summary>
    private static int FactorCount(ClusterPlan plan)
    {
        var n = plan.Table.SampleCount;
        var given = plan.Asked.Clusters is { IsSingle: true } single ? single.Min : 0;
        var wanted = Math.Max(given, Math.Clamp(n / 6, Math.Min(n / 3, 3), MostFactors));
        return Math.Clamp(wanted, 1, Math.Min(Math.Clamp(n - 2, 1, 64), plan.Uncapped!.VariableCount));
    }
}
