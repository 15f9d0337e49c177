using Skerry.Results;
using Skerry.Runs;

namespace Skerry.Report;

/// <summary>
/// What every figure needs of a run. A "sample" here is a row of assignments.csv: where replicates were grouped it is a group, and its
/// values are the group's means.
/// </summary>
internal sealed class RunView
{
    /// <summary>How <see cref="Some"/> chooses, for captions.</summary>
    public const string HowChosen = "drawn at random from each cluster in proportion to its size";

    /// <summary>A sample with this probability of its cluster is called sure, and one below <see cref="Likely"/> doubtful.</summary>
    public const double Sure = 0.95;

    public const double Likely = 0.8;

    private readonly int[] precedence;

    public RunView(StoredRun stored)
    {
        Stored = stored;
        Summary = new JsonView(stored.Summary, Path.Combine(stored.Folder, ResultFiles.Summary));
        Model = Summary["model"].Text ?? "";
        Clusters = (int)Summary["clusters"].Number;
        Assignments = new Sheet(stored, ResultFiles.Assignments);
        Variables = new Sheet(stored, ResultFiles.Variables);
        Traits = new RunTraits(stored, Summary, Variables);
        Ids = Assignments.Words("id");
        Certainty = Assignments.Numbers("probability");
        Labels = Array.ConvertAll(Assignments.Numbers("cluster"), cluster => (int)cluster - 1);
        Sizes = Array.ConvertAll(Summary["sizes"].Numbers, size => (int)size);
        if (Sizes.Length != Clusters || Sizes.Sum() != Ids.Length || Array.Exists(Labels, label => label < 0 || label >= Clusters))
        {
            throw Assignments.Damaged($"It does not match {ResultFiles.Summary}.");
        }

        Replicates = Summary["settings"]["replicates"].Text is { } name ? new Replicates(stored.Data, name, Assignments) : null;
        Data = Replicates?.Means ?? stored.Data;
        if (Data.SampleCount != Ids.Length || Data.VariableCount != Variables.Count)
        {
            throw (Data.SampleCount != Ids.Length ? Assignments : Variables).Damaged("It does not match the stored table.");
        }

        Moments = ColumnMoments.Of((Data.Store as Excerpt)?.Rows().Dense() ?? Data.Cells, Data.VariableCount);
        Importance = Variables.Numbers("importance");
        Selected = Array.ConvertAll(Variables.Words("selected"), cell => cell == "true");
        Ranked = Order.By(Variables.Count, (a, b) => Clusters > 1 && Importance[b].CompareTo(Importance[a]) is not 0 and var order
            ? order : Moments.Variance[b].CompareTo(Moments.Variance[a]));
        Truth = Summary["settings"]["truth"].Text is { } truth
            ? Data.Annotations.FirstOrDefault(annotation => annotation.Name == truth) : null;
        Deviant = Summary["deviant_cluster"].Exists ? (int)Summary["deviant_cluster"].Number - 1 : -1;
        Facts = new SampleFacts(stored, Traits, Ids.Length);
        ClusterStability = Summary["stability"].Numbers;
        if (ClusterStability.Length != (Facts.Stability is null ? 0 : Clusters))
        {
            throw Summary.Damaged("Its stability does not match the samples'.");
        }

        Markers = Marker.Best(stored, Traits, Clusters);
        precedence = Precedence();
    }

    public StoredRun Stored { get; }

    public JsonView Summary { get; }

    /// <summary>The model's name, to be printed. <see cref="Traits"/> decides what is drawn.</summary>
    public string Model { get; }

    public RunTraits Traits { get; }

    public Sheet Assignments { get; }

    public Sheet Variables { get; }

    /// <summary>The prepared table, with a row for each of <see cref="Ids"/>.</summary>
    public Table Data { get; }

    public ColumnMoments Moments { get; }

    public Replicates? Replicates { get; }

    public string[] Ids { get; }

    public int Clusters { get; }

    public int[] Sizes { get; }

    /// <summary>Each sample's cluster, from 0.</summary>
    public int[] Labels { get; }

    /// <summary>Each sample's probability of its own cluster.</summary>
    public double[] Certainty { get; }

    /// <summary>The deviant cluster, from 0, or -1.</summary>
    public int Deviant { get; }

    public double[] Importance { get; }

    public bool[] Selected { get; }

    /// <summary>The variables by falling importance; ties, and all where there is one cluster, by falling variance.</summary>
    public int[] Ranked { get; }

    public Annotation? Truth { get; }

    public SampleFacts Facts { get; }

    /// <summary>The mean stability of each cluster's samples; empty if the run did not resample.</summary>
    public double[] ClusterStability { get; }

    public int Resamples => (int)Summary["resamples"].Number;

    /// <summary>See <see cref="Marker.Best"/>.</summary>
    public Marker[][] Markers { get; }

    /// <summary>Whether the answer is an ordering of the samples, and not clusters.</summary>
    public bool IsGradient => Clusters == 1 && Facts.Position is not null;

    /// <summary>Whether clusters were asked for where the samples have no groups.</summary>
    public bool IsForced => Summary["forced"].IsTrue;

    public string Noun => Replicates is null ? "sample" : "replicate group";

    public string ImportanceScale => Summary["importance_scale"].Text ?? "importance";

    /// <summary>How <see cref="Top"/> chooses, for captions.</summary>
    public string HowRanked => Clusters > 1 ? "the most important" : "those that vary most";

    /// <summary>The known classes first, then the other annotations by how closely they go with the clusters.</summary>
    public IEnumerable<Annotation> Annotations =>
        Data.Annotations.Where(annotation => annotation != Truth).OrderByDescending(Association).Prepend(Truth).OfType<Annotation>();

    /// <summary>How closely an annotation goes with the clusters or the gradient, from 0 to 1; null if that was not measured.</summary>
    public double? Association(Annotation annotation) =>
        Array.Find(Summary["associations"].Items, found => found["kind"].Text == "annotation" && found["name"].Text == annotation.Name)
            ?["strength"].Number;

    public int[] Top(int most) => Ranked[..Math.Min(most, Ranked.Length)];

    /// <summary>
    /// At most so many samples, in input order. A smaller choice lies within every larger one, so that selections carry over.
    /// </summary>
    public int[] Some(int most)
    {
        var some = precedence[..Math.Min(most, precedence.Length)];
        Array.Sort(some);
        return some;
    }

    /// <summary>The same, cluster by cluster. Within one they follow any gradient; else the doubtful come last.</summary>
    public int[] SomeByCluster(int most) => Order.By(Some(most), (a, b) =>
        Labels[a] != Labels[b] ? Labels[a] - Labels[b]
        : Facts.Position is { } position ? position[a].CompareTo(position[b])
        : Doubt(a) != Doubt(b) ? Doubt(a) - Doubt(b)
        : Doubt(a) == 0 && Truth is not null && Truth.Values[a] != Truth.Values[b] ? string.CompareOrdinal(Truth.Values[a], Truth.Values[b])
        : (Facts.Stability ?? Certainty)[b].CompareTo((Facts.Stability ?? Certainty)[a]));

    /// <summary>0 for a sure sample, 2 for a doubtful one, and 1 between. Stability decides where it was measured.</summary>
    public int Doubt(int sample) => Facts.Stability is { } stability
        ? stability[sample] switch { > StabilityGrades.Stable => 0, >= StabilityGrades.Shaky => 1, _ => 2 }
        : Certainty[sample] switch { >= Sure => 0, >= Likely => 1, _ => 2 };

    public string SubsetNote(int shown) => Wording.Subset(shown, Ids.Length, Noun, HowChosen);

    public string Name(int variable) => Data.Variables[variable].Name;

    /// <summary>The variable's name, after its gene symbol if it has another.</summary>
    public string Label(int variable) =>
        Data.Variables[variable].Symbol is { } symbol && symbol != Name(variable) ? $"{symbol} ({Name(variable)})" : Name(variable);

    /// <summary>Known classes that came in a file of their own bear its name, which is no title.</summary>
    public string Title(Annotation annotation) => annotation == Truth ? "Known class" : annotation.Name;

    public string ClusterName(int cluster) => Wording.Whole(cluster + 1) + (cluster == Deviant ? " (deviant)" : "");

    public string Hover(int sample) =>
        $"{Wording.Clip(Ids[sample], 40)}: "
        + (IsGradient ? $"position {Wording.Fixed(Facts.Position![sample], 2)}"
            : Facts.Stability is { } stability ? $"cluster {ClusterName(Labels[sample])}, stability {Wording.Percent(stability[sample])}"
            : $"cluster {ClusterName(Labels[sample])}, {Wording.Percent(Certainty[sample])}")
        + (Facts.Outliers.Contains(sample) ? "; an outlier" : "")
        + (Truth?.Values[sample] is { } known ? $"; {Wording.Clip(known, 20)}" : "");

    /// <summary>Deals the shuffled samples out so that any first few hold each cluster, and hold it in proportion.</summary>
    private int[] Precedence()
    {
        var drawable = (Data.Store as Excerpt)?.Kept ?? Order.UpTo(Ids.Length);
        var samples = Array.ConvertAll(Order.Shuffled(drawable.Length, seed: 0), at => drawable[at]);
        var dealt = new int[Clusters];
        var keys = new double[samples.Length];
        for (var at = 0; at < samples.Length; at++)
        {
            var cluster = Labels[samples[at]];
            keys[at] = (dealt[cluster]++ + (1e-9 * cluster)) / Sizes[cluster];
        }

        Array.Sort(keys, samples);
        return samples;
    }
}
