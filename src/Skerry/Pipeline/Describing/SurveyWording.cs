namespace Skerry.Pipeline;

/// <summary>What <see cref="SurveyStage"/> found, as lines of the printed summary and the report.</summary>
internal static class SurveyWording
{
    public static IEnumerable<string> Lines(
        Structure structure, List<Level> levels, int clusters, List<string> outliers, List<Association> associations)
    {
        var own = levels.Single(level => level.Clusters == clusters);
        yield return structure switch
        {
            Structure.None => "Structure: none. The samples form one cloud, without gaps.",
            Structure.Gradient => "Structure: a gradient, without gaps. samples.csv has each sample's position along it.",
            _ when own.Weakest is { IsApart: false } => "Structure: groups, though some of these clusters run into each other.",
            _ => "Structure: groups.",
        };
        if (levels.Count > 1)
        {
            var counts = levels.Select(level => Text.Invariant($"{level.Clusters}") + (level == own ? " (reported)" : ""));
            yield return $"Nested levels in levels.csv: {string.Join(", ", counts)} clusters.";
        }

        if (outliers.Count > 0)
        {
            yield return $"Outliers: {Text.Count(outliers.Count, "sample")} far from any cluster's centre: {Text.List(outliers)}.";
        }

        var subject = clusters > 1 ? "The clusters go" : "The gradient goes";
        var strong = associations.FindAll(association => association.Strong);
        if (strong.Count > 0)
        {
            yield return $"{subject} with: {Text.List(strong.ConvertAll(Name))}, on a scale from 0 to 1."
                + (strong.Exists(association => association.Kind != "annotation") ? " The cause may be technical." : "");
        }
        else if (associations.Count > 0)
        {
            yield return $"{subject} closely with nothing that is known of the samples; the nearest is {Name(associations[0])}.";
        }
    }

    private static string Name(Association association) => Text.Invariant($"{association.Name} ({association.Strength:F2})");
}
