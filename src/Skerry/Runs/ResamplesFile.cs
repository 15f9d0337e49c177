using Skerry.Results;

namespace Skerry.Runs;

/// <summary>The partitions behind a run's stability, kept so that runs made apart can pool them and need not find them again.</summary>
internal static class ResamplesFile
{
    private const string Tag = "SKERRYRS";

    public static Output Of(ResampledPartitions resamples) => new(resamples.Path, stream => SealedFile.Write(stream, Tag, writer =>
    {
        writer.Write(resamples.Clusters);
        writer.Write(resamples.ArePooled);
        writer.Write(resamples.Method);
        writer.WriteList(resamples.Partitions, labels => writer.WriteArray(labels));
    }));

    /// <summary>Null for a run that has none.</summary>
    public static ResampledPartitions? Read(string folder)
    {
        var path = Path.Combine(folder, ResampledPartitions.FileName);
        return !File.Exists(path) ? null : SealedFile.Read(path, Tag, reader =>
            new ResampledPartitions(
                reader.ReadInt32(), reader.ReadBoolean(), reader.ReadString(), reader.ReadList(reader.ReadArray<byte>)));
    }

    /// <summary>Those of all these runs together; null unless every run has some, with one number of clusters.</summary>
    public static ResampledPartitions? Pool(IEnumerable<string> folders)
    {
        var parts = folders.Select(Read).ToList();
        return parts.TrueForAll(part => part is not null && part.Clusters == parts[0]!.Clusters)
            ? parts[0]! with { ArePooled = true, Partitions = [.. parts.SelectMany(part => part!.Partitions)] }
            : null;
    }
}
