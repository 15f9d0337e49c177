using Skerry.Runs;

namespace Skerry.Bench;

/// <summary>The results of Liu et al. (2003), sections 4, 5.1 and 5.3, beside ours.</summary>
internal sealed class BcvsPaperSuite : ISuite
{
    private const int DataSets = 100;

    public string Name => "bcvs-paper";

    public string Description => "BCVS on its paper's simulations, leukemia and lymphoma data.";

    public bool IsDefault => false;

    public void Run()
    {
        Transformation();
        Measure.Header("section 5.1: right of 200, mean", "two known factors", "anchor", "free", "all factors");
        Selection(4);
        Selection(9);
        Measure.Header("section 5.3", "selection", "noise", "sweeps", "informative factors", "sizes", "errors", "converged");
        foreach (var noise in Enum.GetValues<NoiseFactors>())
        {
            Microarray("golub-raw", new BcvsOptions { Clusters = 2, Factors = 8, Selection = FactorSelection.Anchor, Noise = noise },
                "all_aml");
            Microarray("lymphoma-96", new BcvsOptions { Clusters = 4, Factors = 16, Selection = FactorSelection.Anchor, Noise = noise });
            Microarray("lymphoma-96", new BcvsOptions { Clusters = 4, Factors = 16, Selection = FactorSelection.Free, Noise = noise });
        }

        var longer = new BcvsOptions { Clusters = 4, Factors = 16, Sweeps = 24_000, Temperatures = 6 };
        Microarray("lymphoma-96", longer with { Selection = FactorSelection.Anchor, Noise = NoiseFactors.Independent });
    }

    private static void Transformation()
    {
        var options =
            new BcvsOptions { Clusters = 1, Reduce = FactorReduction.None, Transform = FactorTransform.Log, Temperatures = 1, Chains = 1 };
        var found = Enumerable.Range(1, 20)
            .Select(seed => Bcvs.Fit(Simulation.Draw("liu-log", new() { Seed = seed }).Table, options).Factors[0]).ToList();
        double[] shifts = [.. found.Select(factor => factor.Shift!.Value).Order()];
        Measure.Header("section 4, 20 data sets", "least probability of the log", "median shift", "range of shifts");
        Measure.Row("exp(Z + 4) - 60", $"{found.Min(factor => factor.TransformProbability):0.000}", $"{(shifts[9] + shifts[10]) / 2:0.0}",
            $"{shifts[0]:0.0} to {shifts[^1]:0.0}");
    }

    private static void Selection(int variables)
    {
        var options = new BcvsOptions
        {
            Clusters = 2,
            Reduce = FactorReduction.None,
            Noise = NoiseFactors.Independent,
            Chains = 1,
            Temperatures = 1,
            BurnIn = 200,
            Sweeps = 500,
            Threads = 1,
        };
        var scores = Enumerable.Range(1, DataSets).AsParallel().Select(seed =>
        {
            var data = Simulation.Draw("liu", new() { Seed = seed, Variables = variables });
            var known = new Table(
                [.. data.Table.Cells.Where((_, at) => at % variables < 2)], data.Table.SampleIds, [.. data.Table.Variables.Take(2)]);
            int Right(Table table, FactorSelection selection) =>
                data.Labels.Count
                    - Errors(Bcvs.Fit(table, options with { Selection = selection }), [.. data.Labels.Select(label => label == 1)]);
            return new[] { Right(known, FactorSelection.None), Right(data.Table, FactorSelection.Anchor),
                Right(data.Table, FactorSelection.Free), Right(data.Table, FactorSelection.None) };
        }).ToList();
        Measure.Row([$"{variables} factors, {DataSets} data sets",
            .. Enumerable.Range(0, 4).Select(method => $"{scores.Average(score => score[method]):0.0}")]);
    }

    private static void Microarray(string name, BcvsOptions options, string? twoClasses = null)
    {
        if (External.Shared($"data/{name}.csv.gz") is not { } path)
        {
            Measure.Row(name, "skipped: needs the reference data");
            return;
        }

        var result = Bcvs.Fit(TableReader.Read(path), options);
        using var reader = new StreamReader(External.Shared($"data/{name}.labels.csv")!);
        var rows = Csv.Read(reader).ToList();
        var classes = rows.ToDictionary(row => row[0], row => row[Math.Max(0, Array.IndexOf(rows[0], twoClasses))]);
        var informative = result.Factors.Select((factor, f) => factor.Inclusion > 0.5 ? f + 1 : 0).Where(number => number > 0);
        Measure.Row(name, $"{options.Selection}", $"{options.Noise}", $"{((BcvsOptions)result.Options).Sweeps}",
            string.Join(", ", informative), string.Join(", ", result.Sizes),
            twoClasses is null ? "" : $"{Errors(result, [.. result.SampleIds.Select(id => classes[id] == classes[result.SampleIds[0]])])}",
                $"{result.Diagnostics.Converged}");
    }

    /// <summary>The samples in the wrong one of two clusters, under the better match.</summary>
    private static int Errors(ClusteringResult result, bool[] inFirstClass)
    {
        var matches = result.Assignments.Where((cluster, i) => cluster == 1 == inFirstClass[i]).Count();
        return Math.Min(matches, inFirstClass.Length - matches);
    }
}
