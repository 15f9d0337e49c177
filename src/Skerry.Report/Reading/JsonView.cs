using System.Text.Json;
using System.Text.Json.Nodes;
using Skerry.Runs;

namespace Skerry.Report;

/// <summary>
/// A part of a stored JSON file. What is absent is empty or null; what has the wrong type means that the file is damaged.
/// </summary>
internal sealed class JsonView(JsonNode? node, string path)
{
    public bool Exists => node is not null;

    public bool IsTrue => node?.GetValueKind() == JsonValueKind.True;

    public string? Text => node is null ? null : Expect(JsonValueKind.String).GetValue<string>();

    public double Number => Expect(JsonValueKind.Number).GetValue<double>();

    /// <summary>The number, or NaN where there is none.</summary>
    public double NumberOrNaN => Exists ? Number : double.NaN;

    public JsonView[] Items => node is null ? [] : [.. Expect(JsonValueKind.Array).AsArray().Select(item => new JsonView(item, path))];

    public string[] Texts => Array.ConvertAll(Items, item => item.Text ?? "");

    public double[] Numbers => Array.ConvertAll(Items, item => item.Number);

    public string[] Keys => node is null ? [] : [.. ((IDictionary<string, JsonNode?>)Expect(JsonValueKind.Object)).Keys];

    public JsonView this[string name] => new(node is null ? null : Expect(JsonValueKind.Object)[name], path);

    public override string ToString() => node?.ToString() ?? "";

    public SkerryException Damaged(string how) => Formats.Damaged(path, how);

    private JsonNode Expect(JsonValueKind kind) =>
        node?.GetValueKind() == kind ? node : throw Damaged($"An entry is missing or of the wrong type: {node?.GetPath()}");
}
