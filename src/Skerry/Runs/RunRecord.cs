using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Skerry.Runs;

/// <summary>run.json: what may differ between equal runs, and the list of Skerry's own files in the folder.</summary>
internal sealed record RunRecord(Provenance Source, string Device, int Threads, IReadOnlyList<string> Files)
{
    public const string Name = "run.json";

    public string Version { get; init; } =
        typeof(RunRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    /// <summary>The seconds of each stage between reading and the report.</summary>
    public OrderedDictionary<string, double> Stages { get; init; } = [];

    /// <summary>The seconds inside kernels, which those stages include.</summary>
    public double KernelSeconds { get; init; }

    public double FitSeconds => Stages.GetValueOrDefault("fit");

    public double ReportSeconds { get; init; }

    public static RunRecord Read(string folder, string name = Name) => Formats.Read(Path.Combine(folder, name), root =>
    {
        var seconds = Part(root["seconds"]);
        var files = Part(root["files"]).AsArray().Select(file => (string)Part(file)!).ToList();
        if (files.Find(file => Path.IsPathRooted(file) || file.Split('/', '\\').Contains("..")) is { } outside)
        {
            throw new JsonException($"It lists {outside}, which is outside the folder.");
        }

        var source = new Provenance(
            (string?)root["command"], (string?)root["input"], (string?)root["input_sha256"], (double)Part(seconds["read"]))
        {
            StartSeconds = (double?)seconds["start"] ?? 0,
        };
        return new RunRecord(source, (string)Part(root["device"])!, (int)Part(root["threads"]), files)
        {
            Version = (string)Part(root["version"])!,
            Stages = new(seconds.AsObject().Where(entry => entry.Key is not ("start" or "read" or "report" or "kernels"))
                .Select(entry => KeyValuePair.Create(entry.Key, (double)Part(entry.Value)))),
            KernelSeconds = (double?)seconds["kernels"] ?? 0,
            ReportSeconds = (double)Part(seconds["report"]),
        };

        static JsonNode Part(JsonNode? node) => node ?? throw new JsonException("An entry is missing.");
    });

    public Output ToOutput(string name = Name) => Output.Tree(name, new JsonObject
    {
        ["format"] = Formats.Current,
        ["version"] = Version,
        ["command"] = Source.Command,
        ["input"] = Source.Input,
        ["input_sha256"] = Source.InputSha256,
        ["device"] = Device,
        ["threads"] = Threads,
        ["seconds"] = Seconds(),
        ["files"] = Json.Array(Files),
    });

    private JsonObject Seconds()
    {
        var stages = new OrderedDictionary<string, double>(Stages);
        stages.Insert(0, "start", Source.StartSeconds);
        stages.Insert(1, "read", Source.ReadSeconds);
        stages.TryAdd("fit", 0);
        stages.TryAdd("write", 0);
        stages["report"] = ReportSeconds;
        stages["kernels"] = KernelSeconds;
        return new JsonObject(stages.Select(stage => KeyValuePair.Create(stage.Key, (JsonNode?)Math.Round(stage.Value, 4))));
    }
}
