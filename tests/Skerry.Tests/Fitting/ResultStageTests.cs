using Skerry.Compute;
using Skerry.Fitting;
using Skerry.Results;

namespace Skerry.Tests.Fitting;

public sealed class ResultStageTests
{
    [Fact]
    public void What_a_stage_adds_reaches_the_run_folder()
    {
        using var bench = new Workbench();
        var table = TableReader.Read(bench.Write("data.csv", Workbench.TwoGroups()));
        var job = Job.Prepare(table, new BclustOptions { Clusters = 2 }) with { ResultStages = [new SizeStage()] };
        using var machine = new Machine(Device.Cpu, threads: 1);
        RunFolder.Save(bench["run"], Engine.Run(job, machine, null, null));

        Assert.Equal(["15", "15"], bench.Rows("run/sizes.csv").Select(row => row[0]));
        Assert.All(bench.Rows("run/assignments.csv"), row => Assert.Equal("15", row[^1]));
        var summary = bench.Summary("run");
        Assert.Equal(15, (int)summary["largest"]!);
        Assert.Equal("Sizes were counted.", (string?)summary["highlights"]!.AsArray()[^1]);
        Assert.Equal("The sizes are equal.", (string?)summary["warnings"]!.AsArray()[^1]);
    }

    private sealed class SizeStage : IResultStage
    {
        public ResultSection Run(FitContext context, ClusteringResult result)
        {
            context.Warn("The sizes are equal.");
            return new ResultSection
            {
                Files = [new ResultTable("sizes.csv", result.Clusters, [Column.Integers("size", k => result.Sizes[k])])],
                Summary = new() { ["largest"] = result.Sizes[0] },
                SampleColumns = [Column.Integers("size", i => result.Sizes[result.Assignments[i] - 1])],
                Highlights = ["Sizes were counted."],
            };
        }
    }
}
