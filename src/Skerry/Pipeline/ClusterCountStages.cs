using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>The stages that choose which numbers of clusters a Gaussian mixture is sampled for.</summary>
internal static class ClusterCountStages
{
    public static void CheckForNoise(ClusterPlan plan)
    {
        if (plan.Asked.Clusters is null or { Min: 1, Max: > 1 })
        {
            var factors = ((GaussianOptions)plan.Model).Factors!.Value;
            plan.WhyOneCluster = NoiseCheck.Explain(plan.Uncapped!, Unnormalised(plan), factors, plan.Asked.Threads);
        }
    }

    public static void SetRange(ClusterPlan plan)
    {
        if (plan.WhyOneCluster is { } reason)
        {
            plan.Reasons.Add($"Clusters: one, because {reason}.");
            plan.Model = plan.Model with { Clusters = 1 };
            return;
        }

        var range = plan.Model.Clusters!.Value;
        plan.Reasons.Add("Clusters: " + (!range.IsSingle
            ? $"the best of {range} by the integrated classification likelihood, which counts groups that stand apart."
            : plan.Asked.Clusters is null ? "one, because there are so few samples." : $"{range}, as asked."));
    }

    /// <summary>A quick search over the range leaves only the best few to be sampled.</summary>
    public static void Shortlist(ClusterPlan plan)
    {
        var asked = plan.Model.Clusters!.Value;
        var range = asked with { Max = Math.Min(asked.Max, plan.Table.SampleCount) };
        if (!range.IsSingle)
        {
            var model = (GaussianOptions)plan.Model;
            plan.Model = model with { Clusters = FactorMixture.Shortlist(plan.Prepare(), model, range, plan.Cancellation) };
        }
    }

    /// <summary>The kept variables without the samples' centring, which would tie independent variables together.</summary>
    private static Table Unnormalised(ClusterPlan plan)
    {
        var names = plan.Uncapped!.Variables.Select(variable => variable.Name).ToHashSet();
        Variable[] inputs = [.. plan.Table.Variables.Where(variable => variable.IsNumeric)];
        int[] columns = [.. Enumerable.Range(0, inputs.Length).Where(j => names.Contains(inputs[j].Name))];
        var plain = plan.Steps with { CenterSamples = false, NormalizeSamples = false, CapLength = null };
        double[] scales = [.. columns.Select(_ => 1.0)];
        return new Preparation(plain, Mixed: false, inputs, columns, new double[columns.Length], scales).Apply(plan.Table);
    }
}
