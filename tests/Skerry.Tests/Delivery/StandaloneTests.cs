namespace Skerry.Tests.Delivery;

/// <summary>The command as one file that needs no .NET.</summary>
[Collection(nameof(SharingPackages))]
public sealed class StandaloneTests(Packages packages) : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void One_file_gives_the_builds_result_on_its_own_runtime()
    {
        Assert.Equal([packages.Program], Directory.GetFileSystemEntries(Path.GetDirectoryName(packages.Program)!));
        var trace = new Dictionary<string, string> { ["COREHOST_TRACE"] = "1", ["COREHOST_TRACEFILE"] = scratch["trace"] };
        Packages.Run(scratch.Root, trace, packages.Program, "cluster", Needs.Example("golub.csv.gz"), "--out", "alone");
        Assert.Contains("Executing as a self-contained app", File.ReadAllText(scratch["trace"]), StringComparison.Ordinal);
        Assert.True(File.Exists(scratch["alone/report.html"]));

        Shell.Skerry("cluster", Needs.Example("golub.csv.gz"), "--no-report", "--out", scratch["built"]).Succeeded();
        Assert.Equal(File.ReadAllText(scratch["built/assignments.csv"]), File.ReadAllText(scratch["alone/assignments.csv"]));
    }

    /// <summary>ILGPU reads the kernels' IL, which trimming or compiling wholly ahead of time would take away.</summary>
    [Fact]
    public void It_still_compiles_kernels_for_a_device()
    {
        string[] fit = ["bclust", Needs.Example("iris.csv"), "--clusters", "3", "--no-report", "--device", OpenCL.Id, "--out", "run"];
        Assert.Contains("on opencl", Packages.Run(scratch.Root, [], packages.Program, fit).Out, StringComparison.Ordinal);
    }
}
