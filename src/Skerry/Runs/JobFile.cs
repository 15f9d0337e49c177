using Skerry.Fitting;
using Skerry.Preparing;

namespace Skerry.Runs;

/// <summary>The settings and preparation of a sampler's run, which with its data and checkpoints let it go on.</summary>
/// <param name="Options">The model's.</param>
/// <param name="Preparation">As it was fitted.</param>
/// <param name="HasSource">Whether the folder keeps a <see cref="SourceFile"/>, from which the job is made again.</param>
/// <param name="Asked">What <c>skerry cluster</c> was asked, if it chose the options.</param>
internal sealed record JobFile(SamplerOptions Options, Preparation Preparation, bool HasSource, ClusterOptions? Asked)
{
    public const string Name = "state/job.json";

    /// <summary>The file that holds the job's data.</summary>
    public string DataName => HasSource ? SourceFile.Name : DataFile.Name;

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, Name));

    public static Output Of(Job job)
    {
        var format = Formats.Current;
        var settings = job.Options;
        var model = settings.Model;
        var preparation = ModelFile.Stored(job.Preparation);
        return Output.Tree(Name, indented: false, value: job.Origin is { } origin
            ? new { format, model, settings, preparation, Source = SourceFile.Name, origin.Asked }
            : new { format, model, settings, preparation });
    }

    public static JobFile Read(string folder) => Formats.Read(Path.Combine(folder, Name), root =>
    {
        var options = (SamplerOptions)root.Get("settings", ModelAttribute.Find(root.Get<string>("model")).Options);
        options.Validate();
        var asked = root["asked"] is null ? null : root.Get<ClusterOptions>("asked");
        return new JobFile(options, ModelFile.ReadPreparation(root), root["source"] is not null, asked);
    });
}
