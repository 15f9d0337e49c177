namespace Skerry.Report;

/// <summary>The lines of the answer that only some runs have. Each is empty where the run says nothing of it.</summary>
internal static class SurveyAnswer
{
    private const int MostNamed = 8;

    public static string Stability(RunView run)
    {
        if (run.Facts.Stability is not { } shares)
        {
            return "";
        }

        var stable = shares.Count(share => share > StabilityGrades.Stable);
        string[] weak = [.. run.ClusterStability.Index().Where(cluster => cluster.Item < StabilityGrades.Shaky)
            .Select(cluster => $"{run.ClusterName(cluster.Index)} ({Wording.Percent(cluster.Item)})")];
        return $"{Wording.Capital(Wording.Part(stable, shares.Length, run.Noun))} {(stable == 1 ? "stays in its" : "stay in their")} "
            + $"cluster in over 90% of {Text.Count(run.Resamples, "resample")} of the study."
            + (weak.Length == 0 ? "" : $" {(weak.Length == 1 ? "This cluster repeats" : "These clusters repeat")} poorly: "
                + $"{Text.List(weak, 12)}.");
    }

    public static string Structure(RunView run) => run.Summary["structure"].Text switch
    {
        "groups" => "The samples fall into groups, with gaps between them."
            + (Array.Exists(run.Summary["levels"].Items, level => level["clusters"].Number == run.Clusters && run.Clusters > 1
                && !level["apart"].IsTrue) ? " Some of the reported clusters run into each other." : ""),
        "gradient" => "The samples lie along one unbroken path, without gaps.",
        "none" => "The samples form one cloud, without gaps.",
        _ => "",
    };

    public static string Ordering(RunView run)
    {
        if (run.Facts.Position is not { } position)
        {
            return "";
        }

        var order = Order.By(position.Length, (a, b) => position[a].CompareTo(position[b]));
        var ends = Math.Min(3, order.Length / 2);
        return $"It runs from {Wording.Join(Names(run, order[..ends]))} to {Wording.Join(Names(run, order[^ends..]))}. The heat map shows "
            + "the samples in that order, and samples.csv gives each a position from 0 to 1. Which end is 0 is arbitrary.";
    }

    public static string Associations(RunView run)
    {
        var all = run.Summary["associations"].Items;
        var strong = Array.FindAll(all, association => association["strong"].IsTrue);
        return all.Length == 0 ? ""
            : strong.Length == 0 ? $"Nothing that is known of the samples goes closely with the result. The nearest is {Name(all[0])}."
            : $"{Text.List(Array.ConvertAll(strong, Name), MostNamed)}, on a scale from 0 to 1."
                + (Array.Exists(strong, association => association["kind"].Text != "annotation") ? " The cause may be technical." : "");

        static string Name(JsonView association) =>
            $"“{Wording.Clip(association["name"].Text ?? "", 60)}” ({Wording.Fixed(association["strength"].Number, 2)})";
    }

    public static string Outliers(RunView run)
    {
        var outliers = run.Facts.Outliers;
        return outliers.Count == 0 ? ""
            : $"{Text.Count(outliers.Count, run.Noun)} {(outliers.Count == 1 ? "lies" : "lie")} far from the centre of any cluster: "
                + $"{Text.List(Names(run, [.. outliers]), MostNamed)}. Outliers still get a cluster, and are ringed on the map.";
    }

    private static string[] Names(RunView run, int[] samples) => Array.ConvertAll(samples, sample => Wording.Clip(run.Ids[sample], 30));
}
