using MathNet.Numerics.Distributions;
using Skerry.Oracles;

namespace Skerry.Bench;

/// <summary>The simulated tables of BClass's suites.</summary>
internal static class BClassTables
{
    public static Table Mixed(int samples, int variables, int clusters = 4) =>
        Simulation.Draw("mixed", new SimulationOptions { Samples = samples, Variables = variables, Clusters = clusters }).Table;

    /// <summary>
    /// The shape of the paper's table: 435 genes, two homoscedastic columns and four with 2, 5, 20 and 3 levels; 15 groups.
    /// </summary>
    public static Table LikeThePapers()
    {
        const int Samples = 435, Groups = 15;
        int[] levels = [2, 0, 0, 5, 20, 3];
        var random = new Random(435);
        var cells = new double[Samples, levels.Length];
        foreach (var (v, count) in levels.Index())
        {
            var centres = Enumerable.Range(0, Groups).Select(_ => random.NextDouble()).ToArray();
            for (var i = 0; i < Samples; i++)
            {
                cells[i, v] = count == 0 ? Normal.Sample(random, centres[i % Groups], 0.05)
                    : random.NextDouble() < 0.8 ? (int)(count * centres[i % Groups]) : random.Next(count);
            }
        }

        return new Table(cells, variables:
            [.. levels.Select((count, v) =>
                new Variable($"V{v + 1}", count == 0 ? VariableType.Homoscedastic : VariableType.Categorical))]);
    }

    public static PlainBClass Plain(Table table, int groups) => new(
        [.. table.Cells.Chunk(table.VariableCount)],
        [.. table.Variables.Select(variable => variable.Type switch
        {
            VariableType.Continuous => PlainFamily.Normal,
            VariableType.Homoscedastic => PlainFamily.Homoscedastic,
            VariableType.Count => PlainFamily.Poisson,
            _ => PlainFamily.Multinomial,
        })],
        groups,
        seed: 1);
}
