using System.Text.Json;
using System.Text.Json.Nodes;

namespace Skerry.Cli;

/// <summary>
/// Writes the options that <c>skerry cluster</c> chose as arguments of the model's own command. It relies on each such option being
/// spelled as its stored name is, and leaves out those at their defaults.
/// </summary>
internal static class ExplicitArguments
{
    private static readonly Dictionary<string, string> PriorKeys = new() { ["mean_precision"] = "tau", ["concentration"] = "alpha" };

    public static IEnumerable<string> Of(FitOptions options) =>
        Changes(Json.From(options with { Truth = null, Clusters = null }), Json.From(Activator.CreateInstance(options.GetType())!))
            .SelectMany(change => Spell(change.Name, change.Value, change.Default))
            .Concat(options.Clusters is { } clusters ? ["--clusters", clusters.ToString()] : [])
            .Concat(options.Device == Device.Auto ? [] : ["--device", options.Device.ToString()]);

    private static IEnumerable<(string Name, JsonNode Value, JsonNode? Default)> Changes(JsonNode chosen, JsonNode? defaults) =>
        chosen.AsObject()
            .Where(entry => entry.Value is not null && !JsonNode.DeepEquals(entry.Value, defaults?[entry.Key]))
            .Select(entry => (entry.Key, entry.Value!, defaults?[entry.Key]));

    private static IEnumerable<string> Spell(string name, JsonNode value, JsonNode? defaults) => (name, value.GetValueKind()) switch
    {
        ("preparation", _) => Changes(value, defaults).SelectMany(step => Spell(step.Name, step.Value, null)),
        ("center", _) when value.ToString() == Json.Word(Centering.None) => [],
        (_, JsonValueKind.True) => [Flag(name)],
        (_, JsonValueKind.False) when defaults is null => [],
        (_, JsonValueKind.Object) =>
        [
            Flag(name),
            string.Join(',', Changes(value, defaults)
                .Select(part => $"{PriorKeys.GetValueOrDefault(part.Name, part.Name)}={part.Value}")),
        ],
        _ => [Flag(name), value.ToString()],
    };

    private static string Flag(string name) => "--" + name.Replace('_', '-');
}
