namespace Skerry.Report;

/// <summary>What was done, in the past tense and with numbered references, for an author to paste into a paper.</summary>
internal sealed class MethodsParagraph
{
    private const string Icl = "Biernacki C, Celeux G, Govaert G (2000). Assessing a mixture model for clustering with the integrated "
        + "completed likelihood. IEEE Transactions on Pattern Analysis and Machine Intelligence 22(7), 719–725.";

    private const string RHat = "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner PC (2021). Rank-normalization, folding, and "
        + "localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16(2), 667–718.";

    private readonly RunView run;
    private readonly JsonView settings;
    private readonly List<string> references = [];

    public MethodsParagraph(RunView run)
    {
        this.run = run;
        settings = run.Summary["settings"];
        string[] sentences = [Program(), Preparation(), Model(), ClusterCount(), Sampling(), Stability(), Markers()];
        Prose = string.Join(' ', sentences.Where(sentence => sentence.Length > 0));
    }

    public string Prose { get; }

    /// <summary>In the order of their numbers, from 1.</summary>
    public IReadOnlyList<string> References => references;

    private static string Exact(JsonView number) => Wording.Format(number.Number, "#,0.########");

    private string Cite(string reference)
    {
        references.Add(reference);
        return $"[{Wording.Whole(references.Count)}]";
    }

    private string Program()
    {
        var version = run.Stored.Record.Version;
        var software = Cite($"The Skerry developers. Skerry: Bayesian clustering of genes and samples. Version {version}.");
        var seed = settings["seed"].Exists ? $", with the random seed {settings["seed"]}" : "";
        return $"The {Text.Count(run.Ids.Length, run.Noun)} were clustered with Skerry {version} {software}{seed}.";
    }

    private string Preparation()
    {
        var steps = settings["preparation"];
        var batch = steps["batch"].Text is { } name ? $"each batch (“{name}”) was moved to the overall mean of every variable" : null;
        var centre = steps["center"].Text is "mean" or "median" ? $"each variable was centred on its {steps["center"].Text}" : null;
        string?[] done =
        [
            With("rarefy", total => $"the counts of deeper samples were thinned at random to a total of about {total}"),
            With("floor", floor => $"values below {floor} were raised to {floor}"),
            With("ceiling", ceiling => $"values above {ceiling} were lowered to {ceiling}"),
            With("depth", depth => $"each sample was scaled to a mean of {depth}"),
            With("shift", shift => $"{shift} was added to every value"),
            If("log2", "logarithms to base 2 were taken"),
            If("normalize_samples", "each sample was standardised") ?? If("center_samples", "each sample was centred"),
            batch,
            With("top_variables", _ => $"the {Text.Count(run.Ranked.Length, "variable")} of largest variance were kept"),
            centre,
            If("scale", "each variable was scaled to a standard deviation of 1"),
            With("cap_length", cap => $"samples with a root mean square above {cap} were shrunk to it"),
        ];
        string[] taken = [.. done.OfType<string>()];
        return taken.Length == 0 ? "" : $"Before the fit, {Wording.Join(taken)}.";

        string? With(string key, Func<string, string> phrase) => steps[key].Exists ? phrase(Exact(steps[key])) : null;

        string? If(string key, string phrase) => steps[key].IsTrue ? phrase : null;
    }

    private string Model()
    {
        var source = ModelAttribute.Named(run.Model)?.Citation is { } citation ? " " + Cite(citation) : "";
        var variables = Text.Count(run.Ranked.Length, "variable");
        var fitted = run.Traits.HasParametersOverFactors
            ? $"{Text.Count((int)run.Summary["factors"].Number, "principal component")} of {variables}" : variables;
        var covariance = settings["covariance"].Text is { } form ? $", with {form} covariances" : "";
        return $"The model “{run.Model}” ({Method.Describe(run.Model)}{source}) was fitted to {fitted}{covariance}.";
    }

    private string ClusterCount()
    {
        var clusters = Text.Count(run.Clusters, "cluster");
        var shape = run.Facts.Position is null ? "formed one cloud" : "lay along one gradient";
        if (run.IsForced)
        {
            return $"The samples {shape} without gaps, so the {clusters} were imposed and are not evidence of groups.";
        }

        if (run.Clusters == 1 && run.Summary["structure"].Text is "none" or "gradient")
        {
            return $"The samples {shape} without gaps, and were not divided.";
        }

        if (PartitionFigures.IsFixed(run) && Answer.ReasonForCount(run)?.EndsWith("as asked.", StringComparison.Ordinal) is null or true)
        {
            return $"The number of clusters was set to {Wording.Whole(run.Clusters)}.";
        }

        var scoring = run.Traits.HasClustersTried || PartitionFigures.IsByIcl(run)
            ? $"Each number of clusters was scored by the integrated classification likelihood (ICL) {Cite(Icl)}. " : "";
        return scoring + (PartitionFigures.IsFixed(run) ? $"The number reported is {Answer.ReasonForCount(run)}"
            : $"The number of clusters, {Wording.Whole(run.Clusters)}, was estimated from the data.");
    }

    private string Sampling()
    {
        if (!run.Traits.HasDraws)
        {
            return "";
        }

        var sampling = run.Summary["sampling"];

        // The earliest runs record only the sweeps that were asked for, all of which they took.
        var sweeps = sampling["sweeps"].Exists ? sampling["sweeps"] : settings["sweeps"];
        var outcome = run.Summary["diagnostics"]["converged"].IsTrue ? "had converged" : "had not been shown to converge";
        return $"The posterior was sampled by {Text.Count(sampling["chains"].Items.Length, "Markov chain")} of "
            + $"{Text.Count((int)sweeps.Number, "sweep")} after burn-in. Judged by R-hat and the effective sample size "
            + $"{Cite(RHat)}, the sampling {outcome}.";
    }

    private string Stability() => run.Facts.Stability is not { } shares ? ""
        : $"A sample's stability is the share of {Text.Count(run.Resamples, "resample")} of the study in which it stayed in its cluster. "
            + $"{run.Summary["stability_method"].Text} Stability was above 0.9 for "
            + $"{Wording.Part(shares.Count(share => share > StabilityGrades.Stable), shares.Length, run.Noun)}.";

    private string Markers() => run.Markers.Length == 0 ? ""
        : "Markers were ranked by the area under the ROC curve (AUC) of each cluster against the other samples. No p-values were "
            + "computed, because the clusters came from the same data.";
}
