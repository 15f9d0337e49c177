namespace Skerry.Tests.Delivery;

/// <summary>The Python package, installed into an environment of its own and used from outside the checkout.</summary>
[Collection(nameof(SharingPackages))]
public sealed class PythonPackageTests(Packages packages) : IDisposable
{
    private static readonly string Source = Path.Combine(Needs.Repository, "src", "python");
    private static readonly string[] Offline = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_wheel_built_from_the_checkout_passes_the_packages_own_tests()
    {
        var python = NewEnvironment();
        Packages.Run(scratch.Root, packages.WithBuild(), python, ["-m", "pip", "wheel", .. Offline, Source]);
        var wheel = Assert.Single(Directory.GetFiles(scratch.Root, $"skerry-{Packages.Version}-py3-none-manylinux*.whl"));
        Packages.Run(scratch.Root, [], python, ["-m", "pip", "install", .. Offline, wheel]);
        foreach (var file in Directory.GetFiles(Path.Combine(Source, "tests"), "*.py"))
        {
            File.Copy(file, scratch[Path.GetFileName(file)]);
        }

        Assert.Matches(@"\n\d+ passed(, \d+ warnings?)? in", Packages.Run(scratch.Root, [], python, "-m", "pytest", "--quiet").Out);
    }

    [Fact]
    public void One_installed_from_a_git_url_runs_the_manuals_examples_and_brings_the_command()
    {
        var python = NewEnvironment();
        var url = $"git+{Packages.GitUrl}#subdirectory=src/python";
        Packages.Run(scratch.Root, packages.WithProgram(), python, ["-m", "pip", "install", .. Offline, url]);
        Assert.StartsWith(Packages.Version, Packages.Run(scratch.Root, [], scratch["venv/bin/skerry"], "--version").Out);

        var script = ManualExamples.Write("docs/python.md", "python", scratch);
        File.AppendAllText(script, "print(skerry.__version__)");
        Assert.EndsWith(Packages.Version, Packages.Run(scratch.Root, [], python, script).Out.Trim());
        Assert.True(File.Exists(scratch["golub.html"]));

        Packages.Run(scratch.Root, [], python, ManualExamples.Write(ManualExamples.Tutorial, "python", scratch));
        Assert.True(File.Exists(scratch["kidney.svg"]) && ManualExamples.HasKidneyGenes(scratch));
    }

    private string NewEnvironment()
    {
        const string Modules = "pip hatchling pytest pandas scipy sklearn anndata";
        var python = Needs.Program(Environment.GetEnvironmentVariable("SKERRY_PYTHON") ?? "python3");
        var probe = $"import importlib.util; assert all(map(importlib.util.find_spec, '{Modules}'.split()))";
        Assert.SkipUnless(Shell.Run(python, "-c", probe).ExitCode == 0, $"needs, in SKERRY_PYTHON or python3: {Modules}");
        Packages.Run(scratch.Root, [], python, "-m", "venv", "--system-site-packages", "--without-pip", "venv");
        return scratch["venv/bin/python"];
    }
}
