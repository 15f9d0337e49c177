using System.Diagnostics;
using System.Reflection;

namespace Skerry.Tests.Delivery;

/// <summary>The checkout's packages, built once. All output goes to a scratch folder, since other tests are running from bin.</summary>
public sealed class Packages : IDisposable
{
    private readonly Scratch scratch = new();

    public Packages() => Dotnet(
        Needs.Repository, "pack", "Engine.sln", "--artifacts-path", scratch["build"], "--output", Folder,
        "-p:RunAnalyzers=false", "-p:Precompile=true", "--disable-build-servers");

    public static string Version { get; } =
        typeof(Table).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    public string Folder => scratch["packages"];

    public string this[string id] => Path.Combine(Folder, $"{id}.{Version}.nupkg");

    public void Dispose() => scratch.Dispose();

    /// <summary>
    /// Runs the SDK as from a user's shell, without the settings that a surrounding "dotnet test" leaves in the environment.
    /// </summary>
    internal static Outcome Dotnet(string folder, params string[] args)
    {
        var start = new ProcessStartInfo(Needs.Program("dotnet"), args) { WorkingDirectory = folder };
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase)).ToList())
        {
            start.Environment.Remove(name);
        }

        return Shell.Run(start).Succeeded();
    }
}
