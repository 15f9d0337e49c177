using MathNet.Numerics.Statistics;
using Skerry.Reading;

namespace Skerry.Bench;

/// <summary>BClass with its defaults: against known classes, on the number of groups, and on hidden cells.</summary>
internal sealed class BClassAccuracySuite : ISuite
{
    private const int Tables = 5;

    /// <summary>The adjusted Rand index of VarSelLCM 2.1.3, told the number of classes.</summary>
    private static readonly (string Name, int Classes, double Peer)[] Sets =
        [("byar", 2, 0.57), ("heart-cleveland", 2, 0.40), ("penguins", 3, 0.51)];

    public string Name => "bclass-accuracy";

    public string Description => "the mixture for mixed tables: classes, the number of groups, hidden cells";

    public bool IsDefault => false;

    public void Run()
    {
        KnownClasses();
        NumberOfGroups();
        HiddenCells();
    }

    private static void KnownClasses()
    {
        Console.WriteLine("Adjusted Rand index against the known classes.");
        Measure.Header("data", "VarSelLCM", "K given, types given", "K given, types inferred", "K free, types given (clusters)");
        foreach (var (name, classes, peer) in Sets)
        {
            if (External.Shared($"data/{name}.csv.gz") is not { } path)
            {
                Measure.Row(name, $"{peer:0.00}", "needs the reference data", "", "");
                continue;
            }

            var labels = File.ReadLines(External.Shared($"data/{name}.labels.csv")!).Select(line => line.Split(','))
                .ToDictionary(row => row[0], row => row[1]);
            var typed = TableReader.Read(path, new ReadOptions { Types = TypeFile.Read(External.Shared($"data/{name}.types.csv")!) });
            var given = new BClassOptions { Clusters = classes };
            var free = BClass.Fit(typed);
            Measure.Row(name, $"{peer:0.00}", Score(BClass.Fit(typed, given)), Score(BClass.Fit(TableReader.Read(path), given)),
                $"{Score(free)} ({free.Clusters})");

            string Score(BClassResult result) => $"{Rand(result, result.SampleIds.Select(id => labels[id])):0.000}";
        }
    }

    private static void NumberOfGroups()
    {
        Console.WriteLine($"\nThe scenario 'mixed', {Tables} tables a row, with the number of clusters left free.");
        Measure.Header("table", "true clusters", "priors", "found in", "clusters, mean", "adjusted Rand index, mean", "converged in");
        (int, int, int, bool)[] cases =
            [(400, 12, 1, false), (400, 12, 4, false), (100, 12, 2, false), (1000, 24, 8, false), (400, 12, 1, true), (400, 12, 4, true)];
        foreach (var (samples, variables, clusters, paper) in cases)
        {
            var options = paper ? new BClassOptions { Prior = new() { Paper = true }, Sweeps = 2000, BurnIn = 1000, Starts = 2 } : null;
            var fits = Enumerable.Range(1, Tables).Select(seed =>
            {
                var truth = Simulation.Draw(
                    "mixed", new SimulationOptions { Samples = samples, Variables = variables, Clusters = clusters, Seed = seed });
                var fit = BClass.Fit(truth.Table, options);
                return (fit.Clusters, Rand: Rand(fit, truth.Labels.Select(label => $"{label}")), fit.Diagnostics.Converged);
            }).ToList();
            Measure.Row($"{samples:N0} x {variables}", $"{clusters}", paper ? "the paper's" : "default",
                $"{fits.Count(fit => fit.Clusters == clusters)}",
                $"{fits.Average(fit => fit.Clusters):0.0}", clusters == 1 ? "" : $"{fits.Average(fit => fit.Rand):0.00}",
                $"{fits.Count(fit => fit.Converged)}");
        }
    }

    private static void HiddenCells()
    {
        Console.WriteLine(
            "\nA tenth of the cells hidden, the number of clusters free. Errors are in units of each column's standard deviation.");
        Measure.Header("data", "numbers: RMS error", "of the column mean", "within 1.96 sd", "levels: right", "by the column mode",
            "mean probability stated");
        Hide("mixed, 2,000 x 12", BClassTables.Mixed(2000, 12));
        foreach (var (name, _, _) in Sets)
        {
            if (External.Shared($"data/{name}.csv.gz") is { } path)
            {
                Hide(name, TableReader.Read(path));
            }
        }
    }

    private static void Hide(string name, Table whole)
    {
        var random = new Random(1);
        var table =
            new Table([.. whole.Cells.Select(cell => random.NextDouble() < 0.1 ? double.NaN : cell)], whole.SampleIds, whole.Variables);
        var columns = Enumerable.Range(0, table.VariableCount).Select(v => table.Column(v).Where(double.IsFinite).ToArray())
            .Select(cells => (Mean: cells.Mean(), Sd: cells.StandardDeviation(),
                Mode: cells.CountBy(cell => cell).MaxBy(level => level.Value).Key)).ToArray();
        var cells = BClass.Fit(table).Imputed
            .Select(guess => (Guess: guess, Truth: whole[guess.Sample, guess.Variable], Column: columns[guess.Variable]))
            .Where(cell => !double.IsNaN(cell.Truth)).ToLookup(cell => cell.Guess.Probability is null);
        var numbers = cells[true];
        var levels = cells[false];
        Measure.Row(
            name,
            $"{numbers.Select(cell => (cell.Guess.Value - cell.Truth) / cell.Column.Sd).RootMeanSquare():0.00}",
            $"{numbers.Select(cell => (cell.Column.Mean - cell.Truth) / cell.Column.Sd).RootMeanSquare():0.00}",
            Share(numbers, cell => Math.Abs(cell.Guess.Value - cell.Truth) <= 1.96 * cell.Guess.StandardDeviation),
            Share(levels, cell => cell.Guess.Value == cell.Truth),
            Share(levels, cell => cell.Column.Mode == cell.Truth),
            $"{levels.Average(cell => cell.Guess.Probability):0%}");
    }

    private static string Share<T>(IEnumerable<T> items, Func<T, bool> holds) => $"{items.Average(item => holds(item) ? 1.0 : 0):0%}";

    private static double Rand(BClassResult result, IEnumerable<string> classes) =>
        Agreement.Between([.. result.Assignments.Select(cluster => $"{cluster}")], [.. classes]).AdjustedRandIndex;
}
