using System.Text.Json.Nodes;
using Skerry.Fitting;
using Skerry.Results;

namespace Skerry.Runs;

/// <summary>The settings and preparation of a sampler's run, which with its data and checkpoints let it go on.</summary>
internal static class JobFile
{
    public const string Name = "state/job.json";

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, Name));

    public static Output Of(Job job) => Output.Tree(Name, new JsonObject
    {
        ["format"] = Formats.Current,
        ["model"] = job.Options.Model,
        ["settings"] = Json.From(job.Options),
        ["preparation"] = ModelFile.ToJson(job.Preparation),
    }, indented: false);

    public static Job Read(string folder) => Formats.Read(Path.Combine(folder, Name), root =>
    {
        var options = (FitOptions)root.Get("settings", ModelAttribute.Find(root.Get<string>("model")).Options);
        options.Validate();
        return new Job(DataFile.Read(folder), ModelFile.ReadPreparation(root), options);
    });
}
