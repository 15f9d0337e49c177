using System.Text.Json;
using System.Text.Json.Nodes;
using Skerry.Preparing;
using Skerry.Results;

namespace Skerry.Runs;

/// <summary>model.json: all that predicting needs.</summary>
internal static class ModelFile
{
    public const string Name = "model.json";

    public static Output Of(ClusterModel model) => Output.Tree(Name, indented: false, value: new
    {
        Format = Formats.Current,
        Model = model.Name,
        model.Clusters,
        Preparation = Stored(model.Preparation),
        Parameters = model.Predictor,
    });

    public static ClusterModel Read(string path) => Formats.Read(path, root =>
    {
        var name = root.Get<string>("model");
        var predictor = (Predictor)root.Get("parameters", ModelAttribute.Find(name).Predictor);
        return new ClusterModel(name, root.Get<int>("clusters"), ReadPreparation(root), predictor);
    });

    /// <summary>A single-precision preparation is fitted again when its run goes on, so it keeps no number for each sample.</summary>
    public static object Stored(Preparation preparation) => new StoredPreparation(
        preparation.Steps,
        [.. preparation.Inputs.Select(variable => variable.Name)],
        preparation.Kept,
        preparation.Centers,
        preparation.Scales,
        preparation.Steps.SinglePrecision ? [] : preparation.Excess,
        preparation.Mixed ? [.. preparation.Inputs.Select(variable => Json.Word(variable.Type))] : null,
        preparation.Mixed ? [.. preparation.Inputs.Select(variable => variable.Levels.ToArray())] : null,
        preparation.Batches,
        preparation.Profile);

    public static Preparation ReadPreparation(JsonObject root)
    {
        var stored = root.Get<StoredPreparation>("preparation");
        var count = stored.Variables.Length;
        if (stored.Kept.Any(j => j < 0 || j >= count)
            || stored.Centers.Length != stored.Kept.Length || stored.Scales.Length != stored.Kept.Length
            || stored.Types?.Length != stored.Levels?.Length || (stored.Types?.Length ?? count) != count
            || stored.Profile is { IsWhole: false }
            || (stored.Batches is { } batches
                && (batches.Names.Length != batches.Shifts.Length || batches.Shifts.Any(row => row.Length != stored.Kept.Length))))
        {
            throw new JsonException("The lists of its preparation do not match.");
        }

        var inputs = stored.Variables.Select((name, j) => stored.Types is null ? new Variable(name)
            : new Variable(name, Enum.Parse<VariableType>(stored.Types[j], ignoreCase: true)) { Levels = stored.Levels![j] });
        return new Preparation(stored.Steps, stored.Types is not null, [.. inputs], stored.Kept, stored.Centers, stored.Scales)
        {
            Excess = stored.Excess,
            Batches = stored.Batches,
            Profile = stored.Profile,
        };
    }

    private sealed record StoredPreparation(
        PreparationOptions Steps, string[] Variables, int[] Kept, double[] Centers, double[] Scales, double[] Excess,
        string[]? Types, string[][]? Levels, BatchShifts? Batches = null, StudyProfile? Profile = null);
}
