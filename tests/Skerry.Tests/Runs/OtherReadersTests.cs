using System.Diagnostics;
using Skerry.Runs;
using static Skerry.Tests.Support.Workbench;

namespace Skerry.Tests.Runs;

/// <summary>Results as other programs read them, at their defaults.</summary>
public sealed class OtherReadersTests(OtherReadersTests.Runs runs) : IClassFixture<OtherReadersTests.Runs>
{
    [Fact]
    public void Rstan_gives_every_element_of_every_array_the_values_under_its_name()
    {
        var checkedColumns = Script(Needs.Program("Rscript"), "library(rstan)", """
            options(warn = 2)
            for (run in c("gaussian", "shared", "bclass", "bcvs", "sparse")) {
                fit <- rstan::read_stan_csv(Sys.glob(file.path(run, "draws/chain-*.csv")))
                arrays <- rstan::extract(fit)
                plain <- read.csv(file.path(run, "draws/all.csv"))[-(1:2)]
                for (name in names(plain)) {
                    parts <- strsplit(name, ".", fixed = TRUE)[[1]]
                    values <- do.call(`[`, c(list(arrays[[parts[1]]], TRUE), as.list(as.integer(parts[-1]))))
                    if (!identical(sort(as.numeric(values)), sort(as.numeric(plain[[name]])))) stop(run, " ", name)
                }
                cat(run, dim(arrays$sigma)[-1], "\n")
            }
            """);
        Assert.Contains("gaussian 2 3 3 \nshared 3 3 \nbclass 2 3 \n", checkedColumns, StringComparison.Ordinal);
    }

    [Fact]
    public void The_files_hold_the_librarys_draws_under_every_name_and_whole_covariances()
    {
        var result = Gaussian.Fit(TableReader.Read(Needs.Example("iris.csv")), new() { Clusters = 2, BurnIn = 20, Sweeps = 20 });
        RunFolder.Save(runs.Bench["library"], result);
        var rows = File.ReadLines(runs.Bench["library/draws/chain-2.csv"]).Where(line => line[0] != '#').Select(line => line.Split(','))
            .ToList();
        IEnumerable<double> Written(string name) =>
            rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], name)], System.Globalization.CultureInfo.InvariantCulture));
        Assert.All(result.Parameters, name => Assert.Equal(result.Draws(name)[1], Written(name)));
        Assert.Equal(result.Draws("sigma.2.4.1")[1], Written("sigma.2.1.4"));
    }

    [Fact]
    public void An_array_that_is_mostly_holes_is_filled_or_else_taken_apart()
    {
        Assert.Equal(
            ["lp__ 0", "p.1.1 -1", "p.2.1 -1", "p.1.2 1", "p.2.2 2"],
            StanColumn.Arrange(["lp__", "p.1.2", "p.2.2"]).Select(column => $"{column.StanName} {column.Source}"));
        Assert.Equal(["p_1_900_2", "p_1_901_30"], StanColumn.Arrange(["p.1.900.2", "p.1.901.30"]).Select(column => column.StanName));
    }

    [Theory]
    [InlineData("pandas")]
    [InlineData("polars")]
    public void Python_loads_every_table_with_probabilities_as_fractions(string library)
    {
        var python = library == "polars" ? Environment.GetEnvironmentVariable("SKERRY_PYTHON") ?? "python3" : "/usr/bin/python3";
        var loaded = Script(Needs.Program(python), $"import {library}", $"""
            import glob, {library}
            for path in glob.glob("**/*.csv", recursive=True):
                if "chain-" not in path:
                    table = {library}.read_csv(path)
                    assert len(table) == len(open(path).readlines()) - 1, path
                    assert "assignments" not in path or "float64" in str(table["p1"].dtype).lower(), path
                    print(path)
            """);
        Assert.Contains("bclass/imputed.csv", loaded, StringComparison.Ordinal);
    }

    [Fact]
    public void R_loads_every_table_and_the_tree()
    {
        var loaded = Script(Needs.Program("Rscript"), "library(ape)", """
            for (path in grep("chain-", list.files(".", "csv$", recursive = TRUE), invert = TRUE, value = TRUE)) {
                stopifnot(nrow(read.csv(path)) == length(readLines(path)) - 1)
                cat(path, "\n")
            }
            stopifnot(setequal(gsub("^'|'$", "", ape::read.tree("bclust/tree.nwk")$tip.label), read.csv("bclust/assignments.csv")$id))
            """);
        Assert.Contains("sparse/draws/all.csv", loaded, StringComparison.Ordinal);
        Assert.Contains("'s_1':", File.ReadAllText(runs.Bench["bclust/tree.nwk"]), StringComparison.Ordinal);
    }

    private string Script(string interpreter, string needed, string script)
    {
        var isR = interpreter.EndsWith("Rscript", StringComparison.Ordinal);
        var path = runs.Bench.Write($"script {needed}", script);
        var outcome = Shell.Run(new ProcessStartInfo(interpreter, [path]) { WorkingDirectory = runs.Bench[""] });
        Assert.SkipWhen(outcome.ExitCode != 0 && Shell.Run(interpreter, isR ? "-e" : "-c", needed).ExitCode != 0, $"needs {needed}");
        return outcome.Succeeded().Out;
    }

    /// <summary>A run of each model. The first hundred samples are certain of their cluster, and lack only numbers.</summary>
    public sealed class Runs : IDisposable
    {
        public Runs()
        {
            var rows = TwoGroups(samples: 140, variables: 3, gap: 14);
            rows[^1] = [7, 7, 7];
            var data = Bench.Write("data.csv", rows, i => $"s_{i}");
            var mixed = File.ReadLines(data).Select((line, i) => i == 0 ? $"{line},colour,n"
                : $"{line},{(i == 130 ? "NA" : i % 2 == 0 ? "red" : i % 3 == 0 ? "tan" : "blue")},{(i < 110 ? "NA" : $"{i % 3}")}");
            string[] brief = ["--no-report", "--clusters", "2", "--chains", "2", "--burn-in", "30", "--sweeps", "60", "--out"];
            Shell.Skerry(["gaussian", data, "--covariance", "separate", "--deviant", "no", .. brief, Bench["gaussian"]]).Succeeded();
            Shell.Skerry(["gaussian", data, "--covariance", "shared", "--deviant", "no", .. brief, Bench["shared"]]).Succeeded();
            Shell.Skerry(["bclass", Bench.Write("mixed.txt", string.Join('\n', mixed)), .. brief, Bench["bclass"]]).Succeeded();
            Shell.Skerry(["bcvs", data, .. brief, Bench["bcvs"]]).Succeeded();
            Shell.Skerry(["sparse", data, .. brief, Bench["sparse"]]).Succeeded();
            Shell.Skerry(["cluster", data, .. brief, Bench["cluster"]]).Succeeded();
            Bench.Fit("bclust", data, "bclust", "--clusters", "2").Succeeded();
            Shell.Skerry("predict", Bench["gaussian"], data, "--out", Bench["predicted.csv"]).Succeeded();
        }

        internal Workbench Bench { get; } = new();

        public void Dispose() => Bench.Dispose();
    }
}
