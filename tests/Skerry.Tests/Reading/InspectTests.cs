using System.Diagnostics;
using System.Text.Json;

namespace Skerry.Tests.Reading;

public sealed class InspectTests : IDisposable
{
    private const string Text = "id,x,flat,gone,sex,junk\ns1,1.5,7,,m,1\ns2,NA,7,,f,?!\ns3,2,7,,m,3\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Json_has_the_shape_totals_types_and_warnings()
    {
        var types = scratch.Write("types.csv", "variable,type\nflat,count\n");
        var outcome = Shell.Skerry("inspect", scratch.Write("t.csv", Text), "--json", "--ignore", "junk", "--types", types).Succeeded();
        var json = JsonDocument.Parse(outcome.Out).RootElement;
        string[] keys = ["samples", "variables", "samples_in", "first_sample", "first_variable", "missing", "sum"];
        Assert.Equal("3 4 rows s1 x 4 24.5", string.Join(' ', keys.Select(key => json.GetProperty(key))));
        Assert.Equal("continuous count continuous categorical",
            string.Join(' ', json.GetProperty("types").EnumerateObject().Select(type => type.Value)));
        Assert.Equal(
            ["1 variable with no values: gone.", "1 variable with a constant value: flat."],
            json.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetString()));
    }

    [Fact]
    public void The_suggested_command_repeats_the_reading_options_safely_quoted()
    {
        var outcome = Shell.Skerry("inspect", scratch.Write("Ann's data.csv", Text), "--ignore", "junk,gone").Succeeded();
        Assert.StartsWith("3 samples x 3 variables", outcome.Out, StringComparison.Ordinal);
        Assert.Contains(@"Ann'\''s data.csv' --ignore junk,gone", outcome.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void Empty_copied_and_off_level_samples_are_named()
    {
        var random = new Random(1);
        var values = new double[12, 60];
        for (var j = 0; j < 60; j++)
        {
            for (var i = 0; i < 12; i++)
            {
                values[i, j] = i switch
                {
                    8 => double.NaN,
                    9 => 0,
                    10 => values[0, j],
                    11 => 9 + random.NextDouble(),
                    _ =>
                    random.NextDouble() - 0.5
                };
            }
        }

        Assert.Equal(
            [
                "1 sample with no values: 9.", "1 sample with only zeros: 10.", "1 sample equal to an earlier one: 11.",
                "1 sample far above or below the others overall: 12.",
            ],
            new Skerry.Reading.TableSummary(new Table(values)).Suspects());
    }

    [Fact]
    public void Bad_input_and_wrong_usage_have_their_exit_codes()
    {
        Shell.Skerry("inspect", scratch.Write("t.csv", Text)).Failed(3, "t.csv: Line 3, column 6 (junk)");
        Shell.Skerry("inspect", scratch["absent.csv"]).Failed(3, "There is no file");
        Shell.Skerry("inspect", scratch.Root).Failed(3, "is a folder");
        Shell.Skerry("inspect", scratch["t.csv"], "--samples-in", "both").Failed(2, "rows");
    }

    [Fact]
    public void A_dash_reads_standard_input()
    {
        var start = new ProcessStartInfo(
            Shell.SkerryPath, ["inspect", "-"])
        { RedirectStandardInput = true };
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        process.StandardInput.BaseStream.Write(Files.Gzip(FormatTests.Gct));
        process.StandardInput.Close();
        Assert.StartsWith("2 samples x 2 variables", process.StandardOutput.ReadToEnd(), StringComparison.Ordinal);
    }
}
