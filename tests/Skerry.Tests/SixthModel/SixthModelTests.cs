using Skerry.Cli;

namespace Skerry.Tests.SixthModel;

/// <summary>The rest of this folder is a whole model that the product has never heard of. It gets all that the other five do.</summary>
public sealed class SixthModelTests : IDisposable
{
    private readonly Workbench bench = new();
    private readonly string data;

    // With an odd number of samples a draw does not fill whole SIMD lanes of any width, which the engine must allow.
    public SixthModelTests() => data = bench.Write("data.csv", Workbench.TwoGroups(samples: 31));

    public void Dispose() => bench.Dispose();

    [Fact]
    public void It_is_fitted_stored_and_predicted_from()
    {
        Assert.Contains("Fitted unit to 31 samples", Fit("run", sweeps: 100).Out);
        Assert.Equal(1, Fits.AdjustedRand(bench.Clusters("run"), Enumerable.Range(0, 31).Select(i => i % 2)));
        Shell.Skerry("predict", bench["run"], data, "--out", bench["new.csv"]).Succeeded();
        Assert.Equal(bench.Clusters("run"), bench.Rows("new.csv").Select(row => row[1]));
    }

    [Fact]
    public void It_resumes_to_the_bytes_of_an_unbroken_run()
    {
        Fit("whole", sweeps: 100);
        Fit("parts", sweeps: 40);
        Shell.Skerry("resume", bench["parts"], "--sweeps", "100", "--no-report").Succeeded();
        Assert.Equal(bench.Fingerprint("whole"), bench.Fingerprint("parts"));
    }

    [Fact]
    public void Its_report_has_the_common_figures_and_those_of_its_own_files()
    {
        Fit("run", sweeps: 100);
        Shell.Skerry("report", bench["run"]).Succeeded();
        var page = File.ReadAllText(bench["run/report.html"]);
        Assert.Contains("Mixture with unit variances (unit)", page);
        Assert.Contains("architecture page", page);
        var figures = Directory.GetFiles(bench["run/figures"]).Select(Path.GetFileNameWithoutExtension).ToList();
        Assert.All(["importance", "traces", "archipelago"], name => Assert.Contains(name, figures));
    }

    private Outcome Fit(string run, int sweeps)
    {
        using StringWriter output = new();
        using StringWriter error = new();
        var terminal = new Terminal(output, error, IsInteractive: false, CancellationToken.None);
        var exitCode = App.Run(["unit", data, "--out", bench[run], .. Workbench.Brief("unit", sweeps)], terminal, [new UnitCommand()]);
        return new Outcome(exitCode, output.ToString(), error.ToString()).Succeeded();
    }
}
