namespace Skerry.Tests.Models;

/// <summary>Small mixed tables, and quick fits of them.</summary>
internal static class MixedTables
{
    public static BClassOptions Quick { get; } = new() { Chains = 2, BurnIn = 150, Sweeps = 300, Starts = 4, Threads = 1 };

    public static Table Of(double[][] columns, params VariableType[] types) => new(
        [.. Enumerable.Range(0, columns[0].Length).SelectMany(i => columns.Select(column => column[i]))],
        [.. columns[0].Select((_, i) => $"s{i + 1}")],
        [.. columns.Select((_, v) => new Variable($"V{v + 1}", v < types.Length ? types[v] : VariableType.Continuous))]);

    public static Simulation Simulated(int samples = 400, int variables = 12, int clusters = 4, long seed = 1) =>
        Simulation.Draw("mixed", new SimulationOptions { Samples = samples, Variables = variables, Clusters = clusters, Seed = seed });

    /// <summary>The table with each cell replaced by a function of its row, its column and itself.</summary>
    public static Table Map(Table table, Func<int, int, double, double> change) => new(
        [.. table.Cells.Select((cell, at) => change(at / table.VariableCount, at % table.VariableCount, cell))], table.SampleIds,
            table.Variables);

    public static BClassResult Fit(Table table, BClassOptions? options = null) =>
        BClass.Fit(table, options ?? Quick, cancellation: TestContext.Current.CancellationToken);
}
