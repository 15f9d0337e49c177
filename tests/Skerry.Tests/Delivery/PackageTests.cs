using System.Diagnostics;
using System.IO.Compression;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;
using System.Xml.Linq;

namespace Skerry.Tests.Delivery;

/// <summary>What someone outside the checkout gets.</summary>
[Collection(nameof(SharingPackages))]
public sealed class PackageTests(Packages packages) : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_library_holds_its_kernels_and_its_documentation()
    {
        using var package = ZipFile.OpenRead(packages["Skerry"]);
        Assert.Equal(
            ["Skerry.Core.dll", "Skerry.Core.xml", "Skerry.Kernels.dll"],
            package.Entries.Where(entry => entry.FullName.StartsWith("lib/", StringComparison.Ordinal))
                .Select(entry => entry.Name).Order());
        using var manifest = package.GetEntry("Skerry.nuspec")!.Open();
        var needed = XDocument.Load(manifest).Descendants().Attributes("id").Select(id => id.Value).ToList();
        Assert.Contains("ILGPU", needed);
        Assert.DoesNotContain("Skerry.Kernels", needed);
    }

    [Fact]
    public void The_tool_is_precompiled_for_this_platform_and_plain_for_any_other()
    {
        Assert.All(Assemblies($"Skerry.Cli.{RuntimeInformation.RuntimeIdentifier}"), assembly =>
            Assert.True(assembly.IsPrecompiled || assembly.Name == "ILGPU.Algorithms.dll", assembly.Name));
        Assert.All(Assemblies("Skerry.Cli.any"), assembly => Assert.False(assembly.IsPrecompiled, assembly.Name));
        ZipFile.ExtractToDirectory(packages["Skerry.Cli.any"], scratch["any"]);
        Assert.StartsWith(Packages.Version, Packages.Dotnet(scratch.Root, scratch["any/tools/net10.0/any/skerry.dll"], "--version").Out);
    }

    [Fact]
    public void The_installed_tool_runs_the_main_job()
    {
        Packages.Dotnet(scratch.Root, "tool", "install", "Skerry.Cli", "--tool-path", scratch["tools"], "--source", packages.Folder);
        File.Copy(Needs.Example("golub.csv.gz"), scratch["golub.csv.gz"]);
        Shell.Run(new ProcessStartInfo(scratch["tools/skerry"], ["cluster", "golub.csv.gz"]) { WorkingDirectory = scratch.Root })
            .Succeeded();
        Assert.Equal(1 + 38, File.ReadLines(scratch["golub-cluster/assignments.csv"]).Count());
        Assert.True(File.Exists(scratch["golub-cluster/report.html"]));
    }

    [Fact]
    public void A_new_console_project_clusters_a_matrix_and_writes_its_report()
    {
        // Skerry's packages are unpacked into a cache of their own, so that none outlives the test. The rest come from the usual one.
        var usual = Packages.Dotnet(scratch.Root, "nuget", "locals", "global-packages", "--list").Out.Split(':', 2)[1].Trim();
        scratch.Write("app.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <RestorePackagesPath>{scratch[".cache"]}</RestorePackagesPath>
                <RestoreSources>{packages.Folder};{usual}</RestoreSources>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="Skerry" Version="{Packages.Version}" />
                <PackageReference Include="Skerry.Report" Version="{Packages.Version}" />
              </ItemGroup>
            </Project>
            """);
        scratch.Write("Program.cs", """
            using Skerry;

            double[,] cells = { { 1.0, 1.2 }, { 0.8, 0.9 }, { 1.1, 0.7 }, { 0.9, 1.1 }, { 9.0, 5.1 }, { 9.3, 4.8 }, { 8.9, 5.2 } };
            var result = Gaussian.Fit(new Table(cells), new GaussianOptions { Clusters = 2 });
            System.Console.WriteLine(string.Join(" ", result.Assignments));
            RunFolder.Save("run", result);
            HtmlReport.Write("run");
            """);
        Assert.EndsWith("1 1 1 1 2 2 2", Packages.Dotnet(scratch.Root, "run", "--disable-build-servers").Out.Trim());
        Assert.True(File.Exists(scratch["run/report.html"]));
    }

    private List<(string Name, bool IsPrecompiled)> Assemblies(string id)
    {
        ZipFile.ExtractToDirectory(packages[id], scratch[id]);
        var files = Directory.GetFiles(scratch[id], "*.dll", SearchOption.AllDirectories);
        Assert.Contains("Skerry.Kernels.dll", files.Select(Path.GetFileName));
        return [.. files.Select(file =>
        {
            using var image = new PEReader(File.OpenRead(file));
            return (Path.GetFileName(file), image.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size > 0);
        })];
    }
}
