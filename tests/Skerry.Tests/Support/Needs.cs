namespace Skerry.Tests.Support;

/// <summary>What a test needs beyond the .NET SDK. Without it the test is skipped, which CI counts as a failure.</summary>
internal static class Needs
{
    public static string Repository { get; } = FindRepository();

    public static string Example(string name) => Path.Combine(Repository, "examples", name);

    /// <summary>A path in the reference data, which lies beside the checkout or where SKERRY_SHARED says.</summary>
    public static string Shared(string relativePath)
    {
        var root = Environment.GetEnvironmentVariable("SKERRY_SHARED") ?? Path.Combine(Repository, "..", "shared");
        var path = Path.GetFullPath(Path.Combine(root, relativePath));
        Assert.SkipUnless(Path.Exists(path), $"needs the reference data ({relativePath})");
        return path;
    }

    /// <summary>The full path of a program on the PATH.</summary>
    public static string Program(string name)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"needs {name}");
        return path;
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Engine.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
