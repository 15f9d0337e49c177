using Skerry.Fitting;

namespace Skerry.Runs;

/// <summary>The settings and preparation of a sampler's run, which with its data and checkpoints let it go on.</summary>
internal static class JobFile
{
    public const string Name = "state/job.json";

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, Name));

    public static Output Of(Job job) => Output.Tree(Name, indented: false, value: new
    {
        Format = Formats.Current,
        job.Options.Model,
        Settings = job.Options,
        Preparation = ModelFile.Stored(job.Preparation),
    });

    public static Job Read(string folder) => Formats.Read(Path.Combine(folder, Name), root =>
    {
        var options = (FitOptions)root.Get("settings", ModelAttribute.Find(root.Get<string>("model")).Options);
        options.Validate();
        return new Job(DataFile.Read(folder), ModelFile.ReadPreparation(root), options);
    });
}
