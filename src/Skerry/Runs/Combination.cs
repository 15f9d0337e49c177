using System.Text.Json.Nodes;

namespace Skerry.Runs;

/// <summary>Finished runs of different chains or numbers of clusters, as the one job that would have run them all.</summary>
/// <param name="Folders">The runs.</param>
/// <param name="Job">The first one's job.</param>
/// <param name="Options">The options of the whole.</param>
/// <param name="Source">Where the data came from.</param>
/// <param name="Files">The data, and every run's checkpoints.</param>
internal sealed record Combination(
    IReadOnlyList<string> Folders, JobFile Job, SamplerOptions Options, Provenance Source, IReadOnlyList<Output> Files)
{
    public static Combination Of(IReadOnlyList<string> folders)
    {
        Require.That(folders.Count > 0, "Name the runs to combine.");
        var first = Read(folders[0]);
        var parts = folders.Select((folder, i) => new Part(folder, i == 0 ? first : Read(folder))).ToList();
        parts.ForEach(part => RequireAlike(parts[0], part));

        int[] chains = [.. parts.SelectMany(part => part.Options.ChainNumbers).Distinct().Order()];
        var clusters = parts[0].Options.Clusters is null ? (ClusterRange?)null
            : new ClusterRange(parts.Min(part => part.Clusters.Min), parts.Max(part => part.Clusters.Max));
        RequireEachOnce(parts, chains, parts[0].Options.SplitsByClusters ? clusters : null);
        var options = parts[0].Options with
        {
            Clusters = clusters,
            ChainId = chains[0],
            Chains = chains.Length,
            ChainList = chains[^1] - chains[0] == chains.Length - 1 ? null : chains,
        };
        var checkpoints = folders.SelectMany(folder => Checkpoints.FilesIn(folder).Select(file => Disk.CopyOf(folder, file)));
        return new Combination(
            folders, first, options, RunRecord.Read(folders[0]).Source, [.. checkpoints, Disk.CopyOf(folders[0], first.DataName)]);
    }

    private static JobFile Read(string folder)
    {
        StoredRun.RequireFinished(folder);
        if (!JobFile.Exists(folder))
        {
            throw SkerryException.Input($"{folder} has no chains to combine: only samplers that were run into a folder do.");
        }

        Checkpoints.Verify(folder);
        return JobFile.Read(folder);
    }

    private static void RequireAlike(Part a, Part b)
    {
        var (left, right) = (a.SharedSettings(), b.SharedSettings());
        if (left.Where(entry => !JsonNode.DeepEquals(entry.Value, right[entry.Key])).Select(entry => entry.Key).FirstOrDefault() is { } key)
        {
            throw SkerryException.Input($"The settings of {a.Folder} and {b.Folder} differ in {key}: "
                + $"{left[key]?.ToJsonString() ?? "unset"} against {right[key]?.ToJsonString() ?? "unset"}.");
        }

        if (a.Fingerprint() != b.Fingerprint())
        {
            throw SkerryException.Input($"The data of {a.Folder} and {b.Folder} differ, or were read with different options.");
        }
    }

    private static void RequireEachOnce(List<Part> parts, int[] chains, ClusterRange? clusters)
    {
        foreach (var (count, chain) in (clusters?.Values ?? [0]).SelectMany(count => chains.Select(chain => (count, chain))))
        {
            var owners = parts.FindAll(part =>
                part.Options.ChainNumbers.Contains(chain) && (count == 0 || part.Clusters.Values.Contains(count)));
            var what = Text.Invariant($"chain {chain}") + (count == 0 ? "" : $" with {Text.Count(count, "cluster")}");
            if (owners.Count != 1)
            {
                throw SkerryException.Input(owners.Count == 0
                    ? $"None of the runs has {what}. "
                        + $"Every number of clusters from {clusters?.Min} to {clusters?.Max} needs the same chains."
                    : $"Both {owners[0].Folder} and {owners[1].Folder} have {what}, whose draws would count twice. "
                        + "Give each run its own --chain-id.");
            }
        }
    }

    private sealed record Part(string Folder, JobFile Job)
    {
        public SamplerOptions Options => Job.Options;

        public ClusterRange Clusters => Options.Clusters!.Value;

        /// <summary>A source file may leave its cells in the input, so the input's hash counts too.</summary>
        public (uint Data, string? Input) Fingerprint() => (
            SealedFile.Seal(Path.Combine(Folder, Job.DataName)),
            Job.HasSource && SourceFile.LeavesCellsInInput(Folder) ? RunRecord.Read(Folder).Source.InputSha256 : null);

        /// <summary>The model and the settings that all parts must share.</summary>
        public JsonObject SharedSettings()
        {
            var settings = Json.From(Options with { ChainId = 1, Chains = 1, ChainList = null }).AsObject();
            settings.Insert(0, "model", Options.Model);
            if (Options.SplitsByClusters && Options.Clusters is not null)
            {
                settings["clusters"] = "given";
            }

            return settings;
        }
    }
}
