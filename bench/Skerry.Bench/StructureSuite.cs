using System.Text.Json.Nodes;
using Skerry.Oracles;

namespace Skerry.Bench;

/// <summary>How often <c>skerry cluster</c> sees groups where there are none, and misses a rare group that is there.</summary>
internal sealed class StructureSuite : ISuite
{
    /// <summary>The structure and the number of clusters are settled before any sampling, so short chains do.</summary>
    private static readonly ClusterOptions Short = new() { Chains = 1, BurnIn = 20, Sweeps = 40, Temperatures = 1, Resamples = 0 };

    private static readonly (int Samples, int Variables)[] Sizes =
        [(12, 2000), (20, 500), (40, 100), (40, 2000), (80, 500), (100, 30), (150, 1000), (200, 6), (300, 200), (600, 500)];

    public string Name => "structure";

    public string Description => "skerry cluster on 100 simulated tables with no groups, and on groups of 2% of the samples";

    public bool IsDefault => false;

    public void Run()
    {
        WithoutGroups();
        RareGroups();
    }

    private static void WithoutGroups()
    {
        string[] structures = ["none", "gradient", "groups"];
        Measure.Header(["table with no groups", .. structures, "sizes called groups"]);
        List<string> all = [];
        foreach (var kind in SimulatedStudies.KindsWithoutGroups)
        {
            var said = Sizes
                .Select((size, s) => new SimulatedStudies(size.Samples, size.Variables, seed: all.Count + s).WithoutGroups(kind))
                .Select(cells => StructureOf(AutoCluster.Fit(new Table(cells), Short))).ToList();
            var wrong = Sizes.Where((_, s) => said[s] == "groups").Select(size => $"{size.Samples} x {size.Variables}");
            Measure.Row([kind, .. structures.Select(structure => $"{said.Count(structure.Equals)}"), string.Join(", ", wrong)]);
            all.AddRange(said);
        }

        Measure.Row(["all", .. structures.Select(structure => $"{all.Count(structure.Equals)}"), ""]);
    }

    private static void RareGroups()
    {
        const int Tables = 3;
        Measure.Header("samples", "in the rare group", "other groups", $"found exactly, of {Tables}");
        foreach (var (samples, others) in new[] { (150, 1), (150, 3), (500, 1), (500, 3), (5000, 1), (5000, 3) })
        {
            int[] labels = [.. Enumerable.Range(0, samples).Select(i => i % 50 == 0 ? others : i % others)];
            var found = Enumerable.Range(0, Tables).Count(seed =>
            {
                var result = AutoCluster.Fit(new Table(new SimulatedStudies(samples, 600, seed).WithGroups(labels, shift: 1.5)), Short);
                return Contingency.Of([.. result.Assignments], labels).AdjustedRandIndex == 1;
            });
            Measure.Row($"{samples}", $"{samples / 50}", $"{others}", $"{found}");
        }
    }

    private static string StructureOf(ClusteringResult result) =>
        result.Sections.Select(section => section.Summary["structure"]).OfType<JsonNode>().Single().ToString();
}
