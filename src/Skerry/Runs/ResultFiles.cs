using System.Text.Json.Nodes;
using Skerry.Results;

namespace Skerry.Runs;

/// <summary>The files of a result, whose bytes depend only on the data, the options and the seed.</summary>
internal static class ResultFiles
{
    public const string Summary = "summary.json";
    public const string Assignments = "assignments.csv";
    public const string Variables = "variables.csv";

    public static IEnumerable<Output> Of(ClusteringResult result)
    {
        var variables = result.Variables;
        yield return ModelFile.Of(result.Model);
        yield return Output.Table(Variables, variables.Count,
        [
            Column.Words("variable", j => variables[j].Name),
            Column.Numbers("importance", j => variables[j].Importance),
            Column.Flags("selected", j => variables[j].Selected),
            .. Column.PerCluster(result.Findings.PerClusterName, result.Clusters, (j, k) =>
                result.Findings.PerClusterIsUnitless ? Math.Round(variables[j].PerCluster[k] * 1e6) / 1e6 : variables[j].PerCluster[k]),
            .. result.VariableColumns,
        ]);
        yield return Output.Table(Assignments, result.SampleIds.Count,
            result.Findings.Membership.Columns().Concat(result.Sections.SelectMany(section => section.SampleColumns)));
        if (result.Imputed.Count > 0)
        {
            // Words come first, since a reader that has seen only numbers in a column refuses a word further down.
            yield return Imputed([.. result.Imputed.OrderBy(cell => result.Data.Variables[cell.Variable].IsNumeric)], result.Data);
        }

        foreach (var output in result.Files.Concat(result.Sections.SelectMany(section => section.Files)).SelectMany(Output.Of))
        {
            yield return output;
        }

        yield return Output.Tree(Summary, Summarize(result));
    }

    private static Output Imputed(IReadOnlyList<ImputedCell> cells, Table data) => Output.Table("imputed.csv", cells.Count,
    [
        Column.Words("id", c => data.SampleIds[cells[c].Sample]),
        Column.Words("variable", c => data.Variables[cells[c].Variable].Name),
        new Column("prediction", c => data.Variables[cells[c].Variable].IsNumeric ? cells[c].Value : double.NaN,
            c => data.Variables[cells[c].Variable].Levels[(int)cells[c].Value]),
        Column.Numbers("sd", c => cells[c].StandardDeviation),
        Column.Numbers("probability", c => cells[c].Probability ?? double.NaN),
    ]);

    private static JsonObject Summarize(ClusteringResult result)
    {
        var summary = new JsonObject
        {
            ["format"] = Formats.Current,
            ["model"] = result.Model.Name,
            ["samples"] = result.SampleIds.Count,
            ["variables"] = result.Variables.Count,
            ["clusters"] = result.Clusters,
            ["sizes"] = Json.Array(result.Sizes),
            ["verdict"] = result.Verdict,
            ["importance_scale"] = result.Findings.ImportanceScale,
            ["highlights"] = Json.Array(result.AllHighlights),
            ["settings"] = Json.From(result.Options),
            ["notes"] = Json.Array(result.Notes),
            ["warnings"] = Json.Array(result.Warnings),
        };
        if (result.TruthAgreement is { } truth)
        {
            summary["truth"] = new JsonObject
            {
                ["name"] = result.Options.Truth,
                ["samples"] = truth.Samples,
                ["adjusted_rand_index"] = truth.AdjustedRandIndex,
                ["variation_of_information"] = truth.VariationOfInformation,
            };
        }

        result.Describe(summary);
        foreach (var (key, value) in result.Sections.SelectMany(section => section.Summary))
        {
            summary.Add(key, value?.DeepClone());
        }

        return summary;
    }
}
