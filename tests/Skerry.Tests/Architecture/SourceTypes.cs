using System.Text.RegularExpressions;

namespace Skerry.Tests.Architecture;

/// <summary>A top-level type of the library.</summary>
/// <param name="Folder">Its layer, such as Runs; for a model, Models.Bclust.</param>
/// <param name="Namespace">Where it is declared.</param>
/// <param name="Name">As the runtime spells it, with the number of any type parameters.</param>
/// <param name="IsBesidePublic">Whether its file holds a public type.</param>
internal sealed record SourceType(string Folder, string Namespace, string Name, bool IsBesidePublic)
{
    public string Layer => Folder.Split('.')[0];

    public string FullName => $"{Namespace}.{Name}";
}

/// <summary>Finds each type's folder in the source, since public types all share one namespace.</summary>
internal static partial class SourceTypes
{
    public static IReadOnlyList<SourceType> All { get; } = [.. Files("src/Skerry").SelectMany(Read)];

    /// <summary>The C# files of a project, relative to it.</summary>
    public static IEnumerable<(string Path, string Text)> Files(string project)
    {
        var root = Path.Combine(Needs.Repository, project);
        return from file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
               let path = Path.GetRelativePath(root, file).Replace('\\', '/')
               where path.Split('/')[0] is not ("obj" or "bin")
               select (path, File.ReadAllText(file));
    }

    private static IEnumerable<SourceType> Read((string Path, string Text) file)
    {
        var parts = file.Path.Split('/');
        var folder = parts[0] == "Models" ? $"Models.{parts[1]}" : parts[0];
        var space = NamespaceLine().Match(file.Text).Groups[1].Value;
        var declarations = Declaration().Matches(file.Text);
        var hasPublic = declarations.Any(match => match.Value.StartsWith("public", StringComparison.Ordinal));
        foreach (Match match in declarations)
        {
            var parameters = match.Groups["parameters"];
            var arity = parameters.Success ? $"`{parameters.Value.Split(',').Length}" : "";
            yield return new SourceType(folder, space, match.Groups["name"].Value + arity, hasPublic);
        }
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    [GeneratedRegex(
        @"^(?:public|internal) [a-z ]*(?:class|struct|record|interface|enum|delegate \S+) (?<name>[A-Z]\w*)(?:<(?<parameters>[^>]+)>)?",
        RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
