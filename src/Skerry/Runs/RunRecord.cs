using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Skerry.Runs;

/// <summary>run.json: what may differ between equal runs, and the list of Skerry's own files in the folder.</summary>
internal sealed record RunRecord(Provenance Source, string Device, int Threads, double FitSeconds, IReadOnlyList<string> Files)
{
    public const string Name = "run.json";

    public string Version { get; init; } =
        typeof(RunRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    public double WriteSeconds { get; init; }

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
            (string?)root["command"], (string?)root["input"], (string?)root["input_sha256"], (double)Part(seconds["read"]));
        return new RunRecord(source, (string)Part(root["device"])!, (int)Part(root["threads"]), (double)Part(seconds["fit"]), files)
        {
            Version = (string)Part(root["version"])!,
            WriteSeconds = (double)Part(seconds["write"]),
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
        ["seconds"] = new JsonObject
        {
            ["read"] = Math.Round(Source.ReadSeconds, 4),
            ["fit"] = Math.Round(FitSeconds, 4),
            ["write"] = Math.Round(WriteSeconds, 4),
            ["report"] = Math.Round(ReportSeconds, 4),
        },
        ["files"] = Json.Array(Files),
    });
}
