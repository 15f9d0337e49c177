using System.Globalization;
using System.Text.RegularExpressions;

namespace Skerry.Bench;

/// <summary>Runs AutoClass C, the paper's own point of comparison, on a table of continuous and categorical columns without gaps.</summary>
internal static partial class AutoClass
{
    private const int Tries = 20;

    /// <summary>
    /// An EM cycle weighs every sample in every class and then updates every parameter, which is the work of one Gibbs sweep.
    /// </summary>
    public static void Compare(Table table, int classes, double secondsPerSweep)
    {
        var folder = Directory.CreateTempSubdirectory("skerry-autoclass-").FullName;
        try
        {
            var searches = Enumerable.Range(0, 3).Select(run => Search(table, classes, Path.Combine(folder, $"run{run}")));
            var (cycles, seconds) = searches.MaxBy(search => search.Cycles / search.Seconds);
            if (cycles == 0)
            {
                Console.WriteLine("\nAutoClass is not installed, or failed.");
                return;
            }

            Console.WriteLine(
                $"\nAutoClass on the 435 x 6 table: {Tries} EM searches from {classes} classes, {cycles:N0} cycles in {seconds:0.00} s. "
                + "A cycle and a sweep each score every sample in every group and update every parameter. AutoClass drops classes that "
                + "empty, which cheapens its cycles, fits a variance to each class, and gives a mode where Skerry gives draws.");
            Measure.Header("AutoClass, cycles/s", "Skerry, sweeps/s", "ratio");
            var ratio = Measure.Headline("bclass", "435 x 6: sweeps against AutoClass's EM cycles", seconds / cycles / secondsPerSweep);
            Measure.Row($"{cycles / seconds:N0}", $"{1 / secondsPerSweep:N0}", $"{ratio:0}");
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static (int Cycles, double Seconds) Search(Table table, int classes, string stem)
    {
        var files = Write(table, classes, stem);
        var output = default(string);
        var seconds = Measure.Seconds(() => output = External.Output("autoclass", ["-search", .. files]), runs: 1);
        var trials = Cycles().Matches(output is null ? "" : File.ReadAllText(stem + ".search"));
        return (trials.Sum(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)), seconds);
    }

    private static string[] Write(Table table, int classes, string stem)
    {
        var reals = Enumerable.Range(0, table.VariableCount).Where(v => table.Variables[v].Type != VariableType.Categorical).ToList();
        File.WriteAllLines(
            stem + ".db2", table.Cells.Chunk(table.VariableCount).Select(row => string.Join(',', row.Select(cell => $"{cell:0.######}"))));
        File.WriteAllLines(stem + ".hd2",
        [
            "num_db2_format_defs 2", $"number_of_attributes {table.VariableCount}", "separator_char ','",
            .. table.Variables.Select((variable, v) => reals.Contains(v) ? $"{v} real location \"{variable.Name}\" error 0.0001"
                : $"{v} discrete nominal \"{variable.Name}\" range {table.Column(v).Distinct().Count()}"),
        ]);
        File.WriteAllLines(
            stem + ".model", ["model_index 0 2", $"single_normal_cn {string.Join(' ', reals)}", "single_multinomial default"]);
        File.WriteAllLines(stem + ".s-params",
        [
            "force_new_search_p = true", "interactive_p = false", "break_on_warnings_p = false", "screen_output_p = false",
            $"fixed_j = {classes}", $"max_n_tries = {Tries}", $"n_save = {Tries}", $"max_n_store = {Tries}",
        ]);
        return [stem + ".db2", stem + ".hd2", stem + ".model", stem + ".s-params"];
    }

    [GeneratedRegex(@"max_cycles\s+(?:\S+ ){5}(\d+)")]
    private static partial Regex Cycles();
}
