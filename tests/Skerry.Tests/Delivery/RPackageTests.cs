namespace Skerry.Tests.Delivery;

/// <summary>The R package, installed into a library of its own and used from outside the checkout.</summary>
[Collection(nameof(SharingPackages))]
public sealed class RPackageTests(Packages packages) : IDisposable
{
    private static readonly string Source = Path.Combine(Needs.Repository, "src", "r");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>The check installs the built package, and runs its examples and its own tests.</summary>
    [Fact]
    public void The_built_package_passes_the_check_of_R_without_a_note()
    {
        Require("testthat", "Matrix", "Biobase", "SummarizedExperiment");
        var r = Needs.Program("R");
        Packages.Run(scratch.Root, [], r, "CMD", "build", Source);

        // The built package holds no program, and finds this one on the PATH.
        var environment = new Dictionary<string, string>
        {
            ["PATH"] = Path.GetDirectoryName(packages.Program) + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH"),
            ["R_PROFILE_USER"] = scratch.Write("offline.R", $"options(repos = c(CRAN = '{EmptyRepository()}'))\n"),
            ["_R_CHECK_TESTS_NLINES_"] = "0",
        };
        var check = Packages.Run(scratch.Root, environment, r, "CMD", "check", "--no-manual", $"skerry_{Packages.Version}.tar.gz");
        Assert.True(check.Out.Contains("Status: OK", StringComparison.Ordinal), check.Out);
        Assert.Matches(@"FAIL 0 \| WARN \d+ \| SKIP 0 ", File.ReadAllText(scratch["skerry.Rcheck/tests/testthat.Rout"]));
    }

    [Fact]
    public void One_installed_from_a_git_url_keeps_the_program_and_runs_the_manuals_examples()
    {
        Require("remotes");
        Install("remotes::install_git(commandArgs(TRUE), subdir = 'src/r', git = 'external', dependencies = FALSE, upgrade = 'never')",
            Packages.GitUrl, packages.WithProgram());
        RunInstalled(ManualExamples.Write("docs/r.md", "r", scratch));
        Assert.True(File.Exists(scratch["golub.html"]));

        RunInstalled(ManualExamples.Write(ManualExamples.Tutorial, "r", scratch));
        Assert.True(File.Exists(scratch["kidney.pdf"]) && ManualExamples.HasKidneyGenes(scratch));
    }

    [Fact]
    public void One_installed_from_the_checkout_publishes_the_program_and_gives_the_trees_of_the_bclust_package()
    {
        Require();
        string[] references = [Needs.Shared("data/gaelle.csv"), Needs.Shared("expected/bclust.json")];
        Install("install.packages(commandArgs(TRUE), repos = NULL, type = 'source')", Source, packages.WithBuild());
        RunInstalled(scratch.Write("trees.R", """
            gaelle <- read.csv(commandArgs(TRUE)[1])
            cases <- jsonlite::read_json(commandArgs(TRUE)[2], simplifyVector = TRUE)
            compare <- function(name, ...) {
              fit <- skerry::bclust(as.matrix(gaelle[-(1:2)]), match(gaelle$plant, unique(gaelle$plant)), ..., report = FALSE)
              case <- cases[cases$name == name, ]
              stopifnot(apply(fit$merge, 1, sort) == apply(case$merge[[1]], 1, sort), max(fit$cluster) == case$clusters)
              stopifnot(all.equal(fit$merges$log_posterior, tail(case$log_posterior[[1]], 13), tolerance = 1e-9))
            }
            shared <- c(log(c(0.158975, 0.372934, 5.099701)), 0.082939)
            compare("gaelle gaussian pooled", transformed.par = c(shared, qlogis(c(0.460602, 0.156661))))
            compare("gaelle gaussian_q1 pooled", var.select = FALSE, transformed.par = c(shared, qlogis(0.034428)))
            compare("gaelle laplace pooled", "alaplace", transformed.par = c(log(c(0.16, 0.37, 2, 3)), 0.08, qlogis(c(0.46, 0.16))))
            """), references);
    }

    private static void Require(params string[] others)
    {
        string[] needed = ["jsonlite", "processx", .. others];
        var found = Shell.Run(Needs.Program("Rscript"), ["-e", "find.package(commandArgs(TRUE))[seq_along(commandArgs(TRUE))]", .. needed]);
        Assert.SkipUnless(found is { ExitCode: 0, Error: "" }, $"needs the R packages {string.Join(", ", needed)}");
    }

    /// <summary>R looks up a package's dependencies in its repositories, even when they are installed. This one keeps it offline.</summary>
    private string EmptyRepository()
    {
        Directory.CreateDirectory(scratch["repository/src/contrib"]);
        scratch.Write("repository/src/contrib/PACKAGES", "");
        return new Uri(scratch["repository"]).AbsoluteUri;
    }

    private void Install(string call, string source, Dictionary<string, string> environment)
    {
        environment["R_LIBS"] = Directory.CreateDirectory(scratch["library"]).FullName;
        var script = scratch.Write("install.R", $"options(repos = c(CRAN = '{EmptyRepository()}'))\n{call}\n");
        var outcome = Packages.Run(scratch.Root, environment, Needs.Program("Rscript"), script, source);
        Assert.True(File.Exists(scratch["library/skerry/program/skerry"]), outcome.Out + outcome.Error);
    }

    private void RunInstalled(string script, params string[] args) =>
        Packages.Run(scratch.Root, new() { ["R_LIBS"] = scratch["library"] }, Needs.Program("Rscript"), [script, .. args]);
}
