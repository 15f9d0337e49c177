using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Skerry.Tests.Cli;
using static Skerry.Tests.Support.Workbench;

namespace Skerry.Tests.Runs;

/// <summary>
/// Run folders as each release wrote them. Stored/format-N.zip holds data.csv, a finished run of every model with what it predicted
/// for that table, and a run that was interrupted. Stored/format-N-study.zip holds a run of skerry cluster on counts, with a sample sheet
/// and a batch, which keeps its source table and its resamples. The archives are never rewritten.
/// </summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly Workbench bench = new();

    public StoredFormatTests() => Unpack("format-1.zip");

    public void Dispose() => bench.Dispose();

    [Theory]
    [MemberData(nameof(AwkwardDataTests.Commands), MemberType = typeof(AwkwardDataTests))]
    public void A_stored_run_reports_and_predicts_as_it_did(string model)
    {
        Shell.Skerry("report", bench[model]).Succeeded();
        Shell.Skerry("predict", bench[model], bench["data.csv"], "--out", bench["now.csv"]).Succeeded();
        var then = bench.Rows($"{model}.predicted.csv");
        var now = bench.Rows("now.csv");
        Assert.Equal(then.Select(row => (row[0], row[1], row[^1])), now.Select(row => (row[0], row[1], row[^1])));
        Assert.All(then.Zip(now), pair => Assert.Equal(
            JsonNode.Parse(pair.First[2])!.GetValue<double>(), JsonNode.Parse(pair.Second[2])!.GetValue<double>(), 1e-9));
    }

    [Theory]
    [MemberData(nameof(Samplers), MemberType = typeof(Workbench))]
    public void A_stored_checkpoint_goes_on_from_its_draws(string model)
    {
        var clusters = bench.Clusters(model);
        var before = LogPosteriors(model);
        Shell.Skerry("resume", bench[model], "--sweeps", "200", "--no-report").Succeeded();
        Assert.Equal(before, LogPosteriors(model)[..before.Count]);
        Assert.Equal(200, LogPosteriors(model).Count);
        Assert.Equal(clusters, bench.Clusters(model));
    }

    [Fact]
    public void A_stored_interrupted_run_is_finished()
    {
        Shell.Skerry("resume", bench["interrupted"], "--no-report").Succeeded();
        Assert.Equal(bench.Clusters("gaussian"), bench.Clusters("interrupted"));
    }

    [Fact]
    public void A_stored_study_with_a_batch_reports_predicts_and_goes_on()
    {
        Unpack("format-1-study.zip");
        Shell.Skerry("report", bench["study"]).Succeeded();
        Shell.Skerry("predict", bench["study"], bench["counts.csv"], "--annotations", bench["sheet.csv"], "--out", bench["now.csv"])
            .Succeeded();
        Assert.Equal(bench.Rows("study.predicted.csv").Select(row => row[1]), bench.Rows("now.csv").Select(row => row[1]));

        var clusters = bench.Clusters("study");
        var before = LogPosteriors("study");
        Shell.Skerry("resume", bench["study"], "--sweeps", "80", "--no-report").Succeeded();
        Assert.Equal(80, LogPosteriors("study").Count);
        Assert.Equal(before, LogPosteriors("study")[..before.Count]);
        Assert.Equal(clusters, bench.Clusters("study"));
        Assert.Contains("plate", File.ReadLines(bench["study/samples.csv"]).First().Split(','));
    }

    [Theory]
    [MemberData(nameof(Models), MemberType = typeof(Workbench))]
    public void Models_and_options_are_written_as_the_serializer_would_write_them(string model)
    {
        var options = Activator.CreateInstance(ModelAttribute.Find(model).Options)!;
        Assert.All([options, RunFolder.LoadModel(bench[model]).Predictor], value =>
            Assert.True(JsonNode.DeepEquals(JsonSerializer.SerializeToNode(value, Json.Options), Json.From(value))));
    }

    private void Unpack(string archive) =>
        ZipFile.ExtractToDirectory(Path.Combine(Needs.Repository, "tests/Skerry.Tests/Runs/Stored", archive), bench[""]);

    private List<double> LogPosteriors(string run) =>
    [
        .. File.ReadLines(bench[$"{run}/draws/chain-1.csv"]).Where(line => line[0] != '#').Skip(1)
            .Select(line => double.Parse(line.Split(',')[0], System.Globalization.CultureInfo.InvariantCulture)),
    ];
}
