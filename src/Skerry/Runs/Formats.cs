using System.Text.Json;
using System.Text.Json.Nodes;

namespace Skerry.Runs;

/// <summary>The version that every stored file carries, and the reading of the JSON ones.</summary>
internal static class Formats
{
    /// <summary>Raise it only with a migration from every earlier version, and a stored sample of each among the tests.</summary>
    public const int Current = 1;

    public static void RequireKnown(int format, string path)
    {
        if (format is < 1 or > Current)
        {
            throw SkerryException.Input(
                Text.Invariant($"{path} has format {format}, and this release reads up to {Current}. Upgrade Skerry."));
        }
    }

    /// <summary>
    /// Reads a JSON file. Whatever <paramref name="read"/> finds absent or of the wrong type means that the file is damaged.
    /// </summary>
    public static T Read<T>(string path, Func<JsonObject, T> read)
    {
        try
        {
            var root = JsonNode.Parse(File.ReadAllBytes(path))?.AsObject() ?? throw new JsonException("It is empty.");
            RequireKnown(root.Get<int>("format"), path);
            return read(root);
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            throw SkerryException.Input($"{path} is missing: this is not a whole run folder.", failure);
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw Damaged(path, failure.Message, failure);
        }
    }

    public static T Get<T>(this JsonObject node, string name) => (T)node.Get(name, typeof(T));

    public static object Get(this JsonObject node, string name, Type type) =>
        node[name]?.Deserialize(type, Json.Options) ?? throw new JsonException($"It has no '{name}'.");

    public static SkerryException Damaged(string path, string how, Exception? cause = null) =>
        SkerryException.Input($"{path} is damaged. {how}", cause);
}
