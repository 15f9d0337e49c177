using System.Text.Json.Nodes;
using Skerry.Factors;
using Skerry.Fitting;
using Skerry.Results;

namespace Skerry.Pipeline;

/// <summary>
/// Sets the fitted clusters in their context: the table's structure, coarser and finer levels, outliers and what goes with them.
/// </summary>
internal sealed class SurveyStage(Survey survey) : IResultStage
{
    public ResultSection Run(FitContext context, ClusteringResult result)
    {
        var data = context.Data;
        var fitted = result.Findings.Membership.Labels;
        var space = result is GaussianResult { Reduction: { } reduction } ? OfFactors(context, reduction) : OfColumns(context);
        var structure = survey.Structure == Structure.Groups && result.Clusters == 1 && result.Options.Clusters?.Max != 1
            ? Structure.None
            : survey.Structure;
        var isForced = structure != Structure.Groups && result.Clusters > 1;
        if (isForced)
        {
            var shape = structure == Structure.Gradient ? "lie along one unbroken gradient" : "form one cloud";
            context.Warn($"The samples {shape}, so these {Text.Count(result.Clusters, "cluster")} exist only because they were asked for. "
                + "They and their marker genes are an artefact: any cut through one cloud has genes that differ between its sides.");
        }

        var levels = Level.Around(space.Searched, fitted, survey, space.PriorWeight);
        var outliers = Outliers.Of(new Partition(space.Uncapped, fitted), space.SquaredLength);
        var associations = Association.All(data, fitted, survey);
        var tried = result is SamplerResult { Evidence.Count: > 0, Options.Clusters.IsSingle: false } sampled
            ? PilotStages.TriedBy(sampled)
            : survey.Tried;
        List<string> flagged = [.. data.SampleIds.Where((_, i) => outliers[i])];
        return new ResultSection
        {
            Files = [LevelsFile(data, levels), SamplesFile(data, result.Stability, outliers, space.Map)],
            Summary = new JsonObject
            {
                ["structure"] = Json.Word(structure),
                ["forced"] = isForced,
                ["levels"] = new JsonArray([.. levels.Select(level => Describe(level, level.Clusters == result.Clusters))]),
                ["clusters_tried"] = Json.From(tried.Select(Rounded)),
                ["outliers"] = flagged.Count,
                ["associations"] = Json.From(associations),
            },
            Highlights = [.. SurveyWording.Lines(structure, levels, result.Clusters, flagged, associations)],
        };
    }

    private static Space OfFactors(FitContext context, Reduction reduction)
    {
        var scores = new Points(reduction.Scores, reduction.Count);
        var excess = context.Preparation.Excess;
        var squaredCap = Math.Pow(context.Preparation.Steps.CapLength!.Value, 2) * context.Data.VariableCount;
        var uncapped = scores.ScalePoints(i => excess[i]);
        return new Space(scores.ScaleDimensions(View.RootScales(reduction)), uncapped, Map: uncapped, FactorMixture.PriorWeight,
            i => excess[i] > 1 ? squaredCap * excess[i] * excess[i] : double.NaN);
    }

    private static Space OfColumns(FitContext context)
    {
        var points = ColumnSpace.Of(context.Data);
        var map = points.OnMainAxes(2, context.Machine.Cpu.Pool);
        return new Space(points, points, map, _ => PilotStages.PriorWeight, i => Vectors.SumOfSquares(points[i]));
    }

    private static ClustersTried Rounded(ClustersTried tried) =>
        tried with { Icl = Math.Round(tried.Icl, 2), Separation = tried.Separation is { } value ? Math.Round(value, 3) : null };

    private static JsonObject Describe(Level level, bool isRecommended) => new()
    {
        ["name"] = level.Name,
        ["clusters"] = level.Clusters,
        ["sizes"] = Json.Array(level.Sizes()),
        ["separation"] = level.Weakest is { } weakest ? Json.Number(Math.Round(weakest.Value, 3)) : null,
        ["apart"] = level.Weakest?.IsApart ?? false,
        ["recommended"] = isRecommended,
    };

    private static ResultTable LevelsFile(Table data, List<Level> levels) => new("levels.csv", data.SampleCount,
    [
        Column.Words("id", i => data.SampleIds[i]),
        .. levels.Select(level => Column.Integers(level.Name, i => level.Labels[i] + 1)),
    ]);

    private ResultTable SamplesFile(Table data, IReadOnlyList<double> stability, bool[] outliers, Points map)
    {
        List<Column> columns =
        [
            Column.Words("id", i => data.SampleIds[i]),
            Column.Numbers("stability", i => stability[i]),
            Column.Flags("outlier", i => outliers[i]),
            Column.Numbers("position", i => survey.Positions.Length > 0 ? survey.Positions[i] : double.NaN),
            Column.Numbers("map_x", i => map[i][0]),
            Column.Numbers("map_y", i => map.Dimension > 1 ? map[i][1] : 0),
        ];
        foreach (var annotation in data.Annotations)
        {
            var isTaken = columns.Exists(column => column.Name == annotation.Name);
            columns.Add(Column.Words(isTaken ? $"annotation_{annotation.Name}" : annotation.Name, i => annotation.Values[i]));
        }

        return new ResultTable("samples.csv", data.SampleCount, columns);
    }

    /// <summary>Every sample as a point, in the forms that the parts of this stage need.</summary>
    /// <param name="Searched">Where clusters are sought and separations measured.</param>
    /// <param name="Uncapped">Where distances are those of the prepared table before any cap.</param>
    /// <param name="Map">Its first two dimensions are the samples' map.</param>
    /// <param name="PriorWeight">See <see cref="Level.Around"/>.</param>
    /// <param name="SquaredLength">See <see cref="Outliers.Of"/>.</param>
    private sealed record Space(
        Points Searched, Points Uncapped, Points Map, Func<int, double> PriorWeight, Func<int, double> SquaredLength);
}
