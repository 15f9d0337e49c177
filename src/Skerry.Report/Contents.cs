using Skerry.Runs;

namespace Skerry.Report;

/// <summary>
/// Which figures, tables and exports a run gets. They are made side by side, since most of their cost is compiling each once.
/// </summary>
internal sealed class Contents
{
    public const string Clusters = "clusters";

    private const string ImputedFile = "imputed.csv";

    private readonly RunView run;
    private readonly Tree? tree;
    private readonly Lazy<Sheet?> imputed;

    public Contents(RunView run)
    {
        this.run = run;
        tree = run.Traits.HasTree ? Tree.Of(run) : null;
        imputed = new Lazy<Sheet?>(() => run.Stored.Has(ImputedFile) ? new Sheet(run.Stored, ImputedFile) : null);
    }

    /// <summary>The run found no groups and made none, so there is nothing for a variable to tell apart.</summary>
    private bool IsUndivided => run.Clusters == 1 && run.Summary["structure"].Exists;

    public List<Output> Files()
    {
        var answer = new Markup();
        var tables = new Markup();
        var exports = Array.Empty<Output>();
        Figure?[] map = [];
        Figure?[] clusters = [];
        Figure?[] levels = [];
        Figure?[] model = [];
        Figure?[] chains = [];
        Parallel.Invoke(
            new ParallelOptions { MaxDegreeOfParallelism = Math.Clamp(run.Stored.Record.Threads, 1, Environment.ProcessorCount) },
            () => map =
                [Map(), TrustFigures.Stability(run), TrustFigures.Associations(run), IsUndivided ? null : Importance.Of(run)],
            () => levels = [run.Traits.Lists(LevelTree.File) ? LevelTree.Of(run) : null, TrustFigures.ClustersTried(run)],
            () => clusters = [HeatMap.Of(run, tree)],
            () =>
            {
                answer = Answer.Of(run);
                tables = Tables();
            },
            () => chains = run.Traits.HasDraws ? SamplerFigures() : [],
            () => exports = tree is null ? [] : new TreeView(run, tree).Files(),
            () => model = ModelFigures());
        Section[] sections =
        [
            Of(Clusters, run.IsGradient ? "Gradient" : "Clusters", [.. clusters, .. map]),
            Of("how-many", "How many", levels),
            Of("model", "Model", model),
            Of("certainty", "Certainty", chains),
        ];
        sections = Array.FindAll(sections, section => section.Figures.Length > 0);
        return
        [
            .. sections.SelectMany(section => section.Figures)
                .Select(figure => Output.Plain($"figures/{figure.Name}.svg", figure.Element.ToString())),
            .. exports,
            Output.Plain(HtmlReport.FileName, ReportPage.Of(run, answer, sections, tables)),
        ];

        static Section Of(string id, string title, Figure?[] figures) => new(id, title, [.. figures.OfType<Figure>()]);
    }

    private Figure Map()
    {
        var plane = run.Traits.HasCovariances && run.Traits.HasParametersOverFactors
            ? Plane.OfFactors(run, 0, 1, "The model was fitted to principal components, and these are the first.") : Plane.Of(run);
        return run.Traits.HasCovariances && !run.IsGradient ? ComponentFigures.Ellipses(run, plane) : SampleMap.Of(run, plane);
    }

    private Figure?[] SamplerFigures() =>
    [
        IsUndivided ? null : PartitionFigures.CoClustering(run), PartitionFigures.ClusterCount(run), GroupFigures.AliveCount(run),
        ChainFigures.SwapRates(run), ChainFigures.Traces(run),
    ];

    private Figure?[] ModelFigures()
    {
        var has = run.Traits;
        return
        [
            tree is not null && run.Replicates is not null ? TreeFigures.Profiles(run, tree, run.Replicates) : null,
            has.HasTree ? TreeFigures.LogPosterior(run) : null,
            has.HasCovariances && has.HasDraws ? ComponentFigures.Histograms(run) : null,
            has.HasFactorInclusion ? FactorFigures.Inclusion(run) : null,
            has.HasFactorInclusion ? FactorFigures.Map(run) : null,
            has.Lists(FactorFigures.LoadingsFile) ? FactorFigures.Loadings(run) : null,
            has.Lists(FactorFigures.TransformationsFile) ? FactorFigures.Transformations(run) : null,
            has.Lists(Archipelago.File) ? Archipelago.Of(run) : null,
            has.Lists(GroupFigures.ProfilesFile) ? GroupFigures.Profiles(run) : null,
            has.HasColumnFamilies ? GroupFigures.Predictions(imputed.Value) : null,
            has.HasShifts ? ShiftFigures.Shifts(run) : null,
        ];
    }

    private Markup Tables()
    {
        var html = new Markup();
        html.Add($"{(run.Markers.Length > 0 ? DataTables.Markers(run) : null)}{DataTables.Samples(run)}{DataTables.Variables(run)}");
        html.Add($"{(imputed.Value is { } cells ? DataTables.Predictions(cells) : null)}");
        if (tree is not null)
        {
            html.Add($"<p class=\"note\">For TreeView, treeview.cdt in the run folder holds "
                + $"{Wording.Part(TreeView.Count(run), run.Ranked.Length, "variable")}");
            html.Add($", with the trees beside it.</p>\n");
        }

        return html;
    }
}
