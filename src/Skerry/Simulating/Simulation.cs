using Skerry.Simulating;

namespace Skerry;

/// <summary>The size and seed of simulated data. Whatever is left null is as in the scenario's paper.</summary>
public sealed record SimulationOptions
{
    /// <summary>How many samples; with replicates, how many individuals.</summary>
    public int? Samples { get; init; }

    /// <summary>How many variables.</summary>
    public int? Variables { get; init; }

    /// <summary>How many clusters, where the scenario lets that vary.</summary>
    public int? Clusters { get; init; }

    /// <summary>How many replicates each individual has, where the scenario has them.</summary>
    public int? Replicates { get; init; }

    /// <summary>The same seed gives the same data.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>For a scenario whose number of clusters is part of its recipe, and that has no replicates.</summary>
    internal void RequireClusters(int clusters)
    {
        Require.That((Clusters ?? clusters) == clusters,
            $"This scenario has {Text.Count(clusters, "cluster")}; --clusters cannot change that.");
        RequireNoReplicates();
    }

    internal void RequireNoReplicates() => Require.That((Replicates ?? 1) == 1, "This scenario has no replicates.");
}

/// <summary>Simulated data with the truth behind it.</summary>
public sealed class Simulation
{
    /// <param name="cells">Row-major.</param>
    /// <param name="labels">Each row's cluster, from 0.</param>
    /// <param name="informative">Whether each variable differs between clusters.</param>
    internal Simulation(double[] cells, int[] labels, bool[] informative)
        : this(new Table(cells, [.. labels.Select((_, i) => Text.Invariant($"s{i + 1}"))],
            [.. informative.Select((_, j) => new Variable(Text.Invariant($"V{j + 1}")))]), labels, informative)
    {
    }

    internal Simulation(Table table, int[] labels, bool[] informative)
    {
        Table = table;
        Labels = Array.ConvertAll(labels, label => label + 1);
        Informative = informative;
    }

    /// <summary>The names of the scenarios, each with what it is.</summary>
    public static IReadOnlyDictionary<string, string> Scenarios =>
        new SortedDictionary<string, string>(
            All().ToDictionary(scenario => scenario.Name, scenario => scenario.Description), StringComparer.Ordinal);

    /// <summary>The data. Replicates are told apart by an annotation.</summary>
    public Table Table { get; }

    /// <summary>Each row's true cluster, from 1.</summary>
    public IReadOnlyList<int> Labels { get; }

    /// <summary>Whether each variable truly differs between clusters.</summary>
    public IReadOnlyList<bool> Informative { get; }

    /// <summary>Draws a data set from one of <see cref="Scenarios"/>.</summary>
    /// <exception cref="SkerryException">There is no such scenario, or it cannot have that size.</exception>
    public static Simulation Draw(string scenario, SimulationOptions? options = null)
    {
        options ??= new SimulationOptions();
        Require.Within(options.Samples, 2, 100_000_000, "--samples");
        Require.Within(options.Variables, 1, 10_000_000, "--variables");
        Require.Within(options.Clusters, 1, options.Samples ?? 1000, "--clusters");
        Require.Within(options.Replicates, 1, 1000, "--replicates");
        var cells = (double)(options.Samples ?? 100) * (options.Variables ?? 1000) * (options.Replicates ?? 1);
        Require.That(cells < Array.MaxLength || options.Samples is null || options.Variables is null,
            "A table can have at most two billion cells.");
        MemoryBudget.Require(
            options.Variables is null ? 0 : cells * sizeof(double), "The simulated table", "Use fewer --samples or --variables.");
        var recipe = All().FirstOrDefault(known => known.Name == scenario)
            ?? throw SkerryException.Usage($"There is no scenario '{scenario}'. There are: {string.Join(", ", Scenarios.Keys)}.");
        return recipe.Draw(options, new ScenarioRandom(options.Seed));
    }

    /// <summary>Labels in blocks, with sizes as near as can be to the given proportions.</summary>
    internal static int[] Blocks(int samples, params double[] shares)
    {
        var ends = shares.Select((_, k) => Math.Round(samples * shares[..(k + 1)].Sum() / shares.Sum())).ToArray();
        return [.. Enumerable.Range(0, samples).Select(i => Array.FindIndex(ends, end => i < end))];
    }

    private static IEnumerable<IScenario> All() => Discovery.All<IScenario>();
}
