namespace Skerry.Bench;

/// <summary>
/// What the Python and R packages add to a large run. Each script times the package, from a matrix in memory to labels, probabilities
/// and stability, in turn with the command on the same matrix already on disk in binary, which is the command's fastest input.
/// </summary>
internal sealed class PackagesSuite : ISuite
{
    private const string Runs = "5";

    private static readonly string[][] Tables = [["dense", "50000", "2000"], ["sparse", "50000", "20000"]];

    public string Name => "packages";

    public string Description => "the Python and R packages against the command, on large tables";

    public bool IsDefault => false;

    public void Run()
    {
        var library = Directory.CreateTempSubdirectory("skerry-bench-");
        Environment.SetEnvironmentVariable("SKERRY_COMMAND", Path.GetFullPath(External.Skerry));
        Environment.SetEnvironmentVariable("PYTHONPATH", Path.GetFullPath("src/python/src"));
        Environment.SetEnvironmentVariable("R_LIBS", library.FullName);
        External.Output("R", "CMD", "INSTALL", "--no-configure", "--library=" + library.FullName, "src/r");
        var python = Environment.GetEnvironmentVariable("SKERRY_PYTHON") ?? External.Python;
        Measure.Header("package", "table", "command, s", "package, s", "ratio");
        foreach (var table in Tables)
        {
            Compare("Python", python, "package_cost.py", table);
            Compare("R", "Rscript", "package_cost.R", table);
        }

        library.Delete(recursive: true);
    }

    private static void Compare(string language, string interpreter, string script, string[] table)
    {
        var shape = $"{table[0]}, {table[1]} x {table[2]}";
        var output = External.Output(interpreter, [External.PeerScript(script), .. table, Runs]);
        if (output?.Split() is not [var command, var package, ..])
        {
            Measure.Row(language, shape, "not installed, or failed", "", "");
            return;
        }

        var ratio = double.Parse(package, null) / double.Parse(command, null);
        Measure.Row(language, shape, command, package, $"{ratio:0.00}");
        Measure.Headline("cluster", $"the {language} package against the command, {shape} (wanted: under 1.2)", ratio);
    }
}
