namespace Skerry.Pipeline;

/// <summary>The stages that choose a model and its priors.</summary>
internal static class ModelStages
{
    public static void MixedColumns(ClusterPlan plan)
    {
        var kinds = plan.Table.Variables.CountBy(variable => variable.Type).Select(entry => $"{entry.Value} {Json.Word(entry.Key)}");
        plan.Reasons.Add($"Model: bclass, because the columns are of mixed types ({string.Join(", ", kinds)}).");
        plan.Model = plan.Asked.Fill(new BClassOptions());
    }

    public static void GaussianOnVariables(ClusterPlan plan)
    {
        plan.Reasons.Add($"Model: gaussian, because the table has only {Text.Count(plan.NumericVariables, "variable")}; "
            + "the ICL chooses between shared and separate covariances, and on a deviant cluster.");
        plan.Model = plan.Asked.Fill(new GaussianOptions { Covariance = CovarianceForm.Auto, Criterion = Criterion.Icl });
    }

    public static void GaussianOnFactors(ClusterPlan plan)
    {
        var view = plan.Views[0];
        var factors = view.ComponentsFor(plan.Clusters);
        var signal = view.Signal > View.MostSignal ? $"more than {View.MostSignal}" : Text.Invariant($"{view.Signal}");
        plan.Reasons.Add($"Model: gaussian on {Text.Count(factors, "principal component")} (above the noise: {signal}), "
            + "with one covariance, because separate covariances would overfit.");
        plan.Model = plan.Asked.Fill(FactorMixture.Options(factors, plan.Table.SampleCount)) with { Clusters = plan.Clusters };
    }
}
