using static Skerry.Tests.Support.Workbench;

namespace Skerry.Tests.Sampling;

/// <summary>Large tables are sampled until each chain is precise enough.</summary>
public sealed class PrecisionTests : IDisposable
{
    private static readonly GaussianOptions Options =
        new() { Clusters = 2, Deviant = DeviantCluster.No, Covariance = CovarianceForm.Shared, ShrinkTo = PriorShape.Data, Starts = 2 };

    private readonly Workbench bench = new();
    private readonly Table table;

    public PrecisionTests() => table = TableReader.Read(bench.Write("data.csv", TwoGroups(samples: 1000, variables: 4, gap: 2.2)));

    public void Dispose() => bench.Dispose();

    [Fact]
    public void A_run_stops_at_the_first_length_at_which_every_chain_is_precise()
    {
        var result = (SamplerResult)RunFolder.Fit(bench["run"], table, Options);
        var sweeps = Sweeps("run");
        Assert.InRange(sweeps, 128, 1024);
        Assert.True(result.Diagnostics.Converged, result.Verdict);
        Assert.InRange(LeastEffectiveDraws(sweeps), 100, double.MaxValue);
        Assert.InRange(LeastEffectiveDraws(sweeps / 2), 0, 100);
        Assert.Contains("Sampling stopped after", bench.Summary("run")["highlights"]!.ToJsonString());

        double LeastEffectiveDraws(int length) => result.Draws("lp__").Concat(result.Draws("largest_cluster"))
            .Min(chain => TraceDiagnostics.Of("", [[.. chain.Take(length)]]).BulkEss!.Value);
    }

    [Fact]
    public void Sweeps_that_are_given_are_run_and_lengthening_gives_their_bytes()
    {
        RunFolder.Fit(bench["fixed"], table, Options with { Sweeps = 1100 });
        Assert.Equal(1100, Sweeps("fixed"));
        RunFolder.Fit(bench["run"], table, Options);
        Assert.Throws<SkerryException>(() => RunFolder.Resume(bench["run"], new ResumeOptions { Sweeps = 20 }));
        RunFolder.Resume(bench["run"], new ResumeOptions { Sweeps = 1100 });
        Assert.Equal(bench.Fingerprint("fixed"), bench.Fingerprint("run"));
    }

    [Fact]
    public void Interrupted_or_run_apart_it_ends_with_the_bytes_of_one_unbroken_run()
    {
        RunFolder.Fit(bench["whole"], table, Options with { Threads = 1 });

        using var stop = new CancellationTokenSource();
        var afterFirstCheck = new Listener(at => (at is { Stage: "sampling", Fraction: > 0.12 } ? stop : null)?.Cancel());
        Assert.Throws<OperationCanceledException>(() => RunFolder.Fit(bench["run"], table, Options, false, afterFirstCheck, stop.Token));
        RunFolder.Resume(bench["run"]);
        Assert.Equal(bench.Fingerprint("whole"), bench.Fingerprint("run"));

        RunFolder.Fit(bench["one"], table, Options with { Chains = 1 });
        RunFolder.Fit(bench["others"], table, Options with { Chains = 3, ChainId = 2 });
        RunFolder.Combine(bench["all"], [bench["one"], bench["others"]]);
        Assert.Equal(bench.Fingerprint("whole"), bench.Fingerprint("all"));
    }

    [Fact]
    public void Averaged_probabilities_agree_with_the_frequencies_of_a_long_run()
    {
        var brief = Gaussian.Fit(table, Options with { Sweeps = 16 }).Posterior;
        var lengthy = Gaussian.Fit(table, Options with { Sweeps = 500 }).Posterior;
        var first = brief.Membership.Labels[0];
        var same = lengthy.Membership.Labels[0];
        var errors = Enumerable.Range(0, table.SampleCount).Select(i =>
            Math.Abs(brief.Membership.Probabilities[(2 * i) + first] - lengthy.Draws.Average(draw => draw.Labels[i] == same ? 1.0 : 0)));
        Assert.Equal(64, brief.AveragedDraws);
        Assert.InRange(errors.Average(), 0, 0.01);
    }

    private int Sweeps(string run) => (int)bench.Summary(run)["sampling"]!["sweeps"]!;
}
