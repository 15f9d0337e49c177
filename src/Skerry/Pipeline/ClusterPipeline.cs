using Skerry.Fitting;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>
/// <c>skerry cluster</c>: for each kind of table, the stages that choose a preparation, a model and the numbers of clusters to try.
/// No stage sees a label. docs/cluster.md gives the reason for each.
/// </summary>
internal static class ClusterPipeline
{
    /// <summary>Up to this many variables, covariances can be learned from the variables themselves.</summary>
    private const int MostNarrow = 10;

    /// <summary>From this many, the variables are taken to be one assay in one unit.</summary>
    private const int FewestAssay = 50;

    private static readonly Action<ClusterPlan>[] MixedStages = [ModelStages.MixedColumns];

    private static readonly Action<ClusterPlan>[] NarrowStages =
    [
        PreparationStages.LogIfSkewed,
        ModelStages.GaussianOnVariables,
        ClusterCountStages.SetRange,
    ];

    private static readonly Action<ClusterPlan>[] FactorStages =
    [
        PreparationStages.CenterAndCapLengths,
        ModelStages.GaussianOnFactors,
        ClusterCountStages.CheckForNoise,
        ClusterCountStages.SetRange,
        ClusterCountStages.Shortlist,
    ];

    private static readonly Action<ClusterPlan>[] WideStages = [PreparationStages.StandardiseIfUnitsDiffer, .. FactorStages];

    private static readonly Action<ClusterPlan>[] AssayStages =
    [
        PreparationStages.TransformAssay,
        PreparationStages.KeepMostVariable,
        .. FactorStages,
    ];

    /// <summary>The job that the chosen model's own command would make, with the reasons for the choice as its notes.</summary>
    public static Job Plan(Study study, ClusterOptions asked, CancellationToken cancellation)
    {
        var table = study.Table;
        var plan = new ClusterPlan(study, asked, cancellation);
        foreach (var stage in StagesFor(table, plan.NumericVariables))
        {
            stage(plan);
        }

        return Job.Prepare(table, plan.Model with { Preparation = plan.Steps }, plan.Reasons, study);
    }

    private static Action<ClusterPlan>[] StagesFor(Table table, int numeric) => numeric switch
    {
        _ when IsMixed(table, numeric) => MixedStages,
        <= MostNarrow => NarrowStages,
        < FewestAssay => WideStages,
        _ => AssayStages,
    };

    /// <summary>
    /// One odd column among measurements is likelier a label than a variable, and an assay's small counts are no categories.
    /// </summary>
    private static bool IsMixed(Table table, int numeric)
    {
        var other =
            table.Variables.Count(variable => numeric < FewestAssay ? variable.Type != VariableType.Continuous : !variable.IsNumeric);
        return numeric == 0 || other == table.VariableCount || (other >= 2 && other * 5 >= table.VariableCount);
    }
}
