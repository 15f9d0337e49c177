using MathNet.Numerics.Statistics;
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

    private static readonly Action<ClusterPlan>[] MixedStages =
    [
        PreparationStages.MeasureCovariates,
        ModelStages.MixedColumns,
        PilotStages.SurveyByPilotRun,
    ];

    private static readonly Action<ClusterPlan>[] NarrowStages =
    [
        PreparationStages.MeasureCovariates,
        PreparationStages.LogIfSkewed,
        ModelStages.GaussianOnVariables,
        PilotStages.SurveyByPilotRun,
    ];

    private static readonly Action<ClusterPlan>[] FactorStages =
    [
        PreparationStages.MeasureCovariates,
        PreparationStages.CenterAndCapLengths,
        ViewStages.FindComponents,
        ViewStages.RarefyIfDepthShows,
        ClusterCountStages.SurveyViews,
        ClusterCountStages.ChooseView,
        ModelStages.GaussianOnFactors,
    ];

    private static readonly Action<ClusterPlan>[] WideStages = [PreparationStages.StandardiseIfUnitsDiffer, .. FactorStages];

    private static readonly Action<ClusterPlan>[] GeneStages = [PreparationStages.KeepOnlyPatterns, .. FactorStages];

    private static readonly Action<ClusterPlan>[] AssayStages =
    [
        PreparationStages.TransformAssay,
        PreparationStages.CenterSamples,
        .. FactorStages,
    ];

    /// <summary>The job that the chosen model's own command would make, with the reasons for the choice as its notes.</summary>
    public static Job Plan(Study study, ClusterOptions asked, CancellationToken cancellation)
    {
        var table = study.Table;
        var plan = new ClusterPlan(study, asked, cancellation);
        foreach (var stage in StagesFor(table, plan.NumericVariables, asked.Preparation))
        {
            stage(plan);
        }

        var warned = new Table(table) { Warnings = [.. table.Warnings, .. plan.Warnings] };
        var job = Job.Prepare(warned, plan.Model with { Preparation = plan.Steps }, plan.Reasons, study);
        return job with { ResultStages = [new SurveyStage(plan.Survey)] };
    }

    private static Action<ClusterPlan>[] StagesFor(Table table, int numeric, PreparationOptions asked) => numeric switch
    {
        >= 3 and < FewestAssay when HasGenesInRows(table) => GeneStages,
        _ when IsMixed(table, numeric) => MixedStages,

        // A covariance needs some samples for each variable, and is singular once each sample is centred.
        _ when numeric < FewestAssay && (asked.CenterSamples || asked.NormalizeSamples) => WideStages,
        <= MostNarrow when numeric <= 2 || table.SampleCount >= 3 * numeric => NarrowStages,
        < FewestAssay => WideStages,
        _ => AssayStages,
    };

    /// <summary>
    /// Many rows that are named like genes, under columns so alike in mean and spread that they must be arrays of one assay.
    /// </summary>
    private static bool HasGenesInRows(Table table)
    {
        if (table.SampleCount < FewestAssay || NameStyle.SampleLikeness(table.SampleIds, areRows: true) > -0.5)
        {
            return false;
        }

        var columns = Enumerable.Range(0, table.VariableCount).Where(j => table.Variables[j].IsNumeric)
            .Select(j => table.Column(j).Where(double.IsFinite).MeanStandardDeviation()).ToList();
        var widest = columns.Max(column => column.StandardDeviation);
        return widest < 10 * columns.Min(column => column.StandardDeviation)
            && columns.Max(column => column.Mean) - columns.Min(column => column.Mean) < widest;
    }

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
