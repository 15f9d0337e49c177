using System.Diagnostics;
using System.Reflection;

namespace Skerry.Tests.Delivery;

/// <summary>
/// The checkout's packages and its self-contained program, each built once when first needed, from the same compiled libraries.
/// All output goes to a scratch folder, since other tests are running from bin.
/// </summary>
public sealed class Packages : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Lazy<Outcome> packed;
    private readonly Lazy<Outcome> published;

    public Packages()
    {
        packed = new(() => Build("pack", "Engine.sln", "-p:Precompile=true", "--output", scratch["packages"]));
        published = new(() => Build("publish", "src/Skerry.Cli", "-p:Standalone=true", "--output", scratch["standalone"]));
    }

    public static string Version { get; } =
        typeof(Table).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    public string Folder => After(packed, "packages");

    /// <summary>The self-contained command.</summary>
    public string Program => After(published, OperatingSystem.IsWindows() ? "standalone/skerry.exe" : "standalone/skerry");

    /// <summary>The checkout as a git URL.</summary>
    public static string GitUrl
    {
        get
        {
            Needs.Program("git");
            Assert.SkipUnless(Path.Exists(Path.Combine(Needs.Repository, ".git")), "needs a git checkout");
            return new Uri(Needs.Repository).AbsoluteUri;
        }
    }

    public string this[string id] => Path.Combine(Folder, $"{id}.{Version}.nupkg");

    public void Dispose() => scratch.Dispose();

    internal static Outcome Dotnet(string folder, params string[] args) => Run(folder, [], Needs.Program("dotnet"), args);

    /// <summary>
    /// Runs a program as from a user's shell, without the settings that a surrounding "dotnet test" leaves in the environment.
    /// </summary>
    internal static Outcome Run(string folder, Dictionary<string, string> environment, string program, params string[] args)
    {
        var start = new ProcessStartInfo(program, args) { WorkingDirectory = folder };
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase)).ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment.Remove("SKERRY_COMMAND");
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        return Shell.Run(start).Succeeded();
    }

    /// <summary>The environment in which a package's installer takes <see cref="Program"/> in place of publishing its own.</summary>
    internal Dictionary<string, string> WithProgram() => new() { ["SKERRY_COMMAND"] = Program };

    /// <summary>The environment in which an installer that publishes the program finds it compiled already.</summary>
    internal Dictionary<string, string> WithBuild() => new() { ["ArtifactsPath"] = After(published, "build") };

    private Outcome Build(params string[] args) =>
        Dotnet(Needs.Repository, [.. args, "--artifacts-path", scratch["build"], "-p:RunAnalyzers=false", "--disable-build-servers"]);

    private string After(Lazy<Outcome> build, string path)
    {
        build.Value.Succeeded();
        return scratch[path];
    }
}

/// <summary>The tests that share one <see cref="Packages"/>.</summary>
[CollectionDefinition(nameof(SharingPackages))]
public sealed class SharingPackages : ICollectionFixture<Packages>;
