using Skerry.Fitting;

namespace Skerry.Pipeline;

/// <summary>
/// The stage that says whether a narrow or mixed table has groups. A mixture describes a curve or a skewed cloud with several components
/// too, so a short run of the model comes first, and its clusters are looked at.
/// </summary>
internal static class PilotStages
{
    /// <summary>With few variables the covariance needs hardly any prior.</summary>
    public const double PriorWeight = 1;

    private const int FirstCeiling = 9;

    public static void SurveyByPilotRun(ClusterPlan plan)
    {
        plan.Machine.Stages.Begin("search");
        var everyone = ColumnSpace.Of(Job.Prepare(plan.Table, plan.Model with { Preparation = plan.Steps }, study: plan.Study).Data);

        // Rounded or categorical values repeat by nature; a table in which most rows do was copied.
        var rows = Subsample.Rows(everyone.Count, Subsample.MostSearched);
        var distinct = everyone.DistinctRows();
        var wasCopied = plan.Model is GaussianOptions && everyone.Dimension > 2
            && distinct.Length >= 2 && 2 * distinct.Length <= rows.Length;
        rows = wasCopied ? distinct : rows;
        var (pilot, ceiling) = RunPilot(plan, rows);
        var points = everyone.Rows(rows);
        var partition = new Partition(points, pilot.Clusters > 1 ? pilot.Assignments : Halves(points, plan));
        var structure = Judge(partition, mayBeGroups: pilot.Clusters > 1);
        plan.Survey = plan.Survey with
        {
            Structure = structure,
            Tried = TriedBy(pilot),
            Rows = rows,
            Finest = structure == Structure.Groups ? partition.Labels : [],
            Positions = structure == Structure.Gradient ? new CentrePath(partition).Positions(everyone) : [],
        };
        if (structure != Structure.Groups || wasCopied || plan.Asked.Clusters is { IsSingle: true })
        {
            var supported = structure == Structure.Groups ? partition.Clusters : 1;
            plan.Model = plan.Model with { Clusters = ClusterCountStages.Settle(plan, supported, "counting repeated samples once") };
        }
        else if (plan.Model is GaussianOptions)
        {
            var asked = plan.Asked.Clusters ?? new ClusterRange(1, ceiling);
            var range = asked with { Max = Math.Clamp(plan.Table.SampleCount / 2, asked.Min, asked.Max) };
            plan.Model = plan.Model with { Clusters = range };
            plan.Reasons.Add($"Clusters: the best of {range} by the integrated classification likelihood (ICL).");
        }
        else
        {
            plan.Reasons.Add("Clusters: as many groups as stay occupied in the posterior.");
        }
    }

    /// <summary>Each number of clusters that a fit compared, with its best ICL.</summary>
    public static ClustersTried[] TriedBy(SamplerResult result)
    {
        var scored = result.Evidence.Where(candidate => candidate.Icl is { } icl && double.IsFinite(icl)).ToList();
        var best = scored.Max(candidate => candidate.Icl) ?? 0;
        return [.. scored.GroupBy(candidate => candidate.Clusters, candidate => candidate.Icl!.Value).OrderBy(group => group.Key)
            .Select(group => new ClustersTried(group.Key, group.Max() - best, Separation: null, Apart: false))];
    }

    /// <summary>A Gaussian mixture's range of clusters is doubled for as long as the best is near its top.</summary>
    private static (SamplerResult Pilot, int Ceiling) RunPilot(ClusterPlan plan, int[] rows)
    {
        var table = plan.Table;
        var sample = new Table(
            [.. rows.SelectMany(row => table.Row(row).ToArray())], Array.ConvertAll(rows, row => table.SampleIds[row]), table.Variables)
        {
            Annotations = [.. table.Annotations.Select(labels =>
                labels with { Values = Array.ConvertAll(rows, row => labels.Values[row]) })],
        };
        var options = plan.Model with
        {
            Preparation = plan.Steps,
            Truth = null,
            Seed = 0,
            Chains = 1,
            ChainId = 1,
            BurnIn = 200,
            Sweeps = 200,
            Thin = 2,
            Temperatures = 1,
        };
        var most = Math.Clamp(rows.Length / 2, 1, ClusterLadder.MostClusters);
        for (var ceiling = Math.Min(FirstCeiling, most); ; ceiling = Math.Min(2 * ceiling, most))
        {
            ClusterRange? range = options is GaussianOptions ? new ClusterRange(1, ceiling) : (ClusterRange?)null;
            var pilot = (SamplerResult)Engine.Fit(sample, options with { Clusters = range }, progress: null, plan.Cancellation);
            if (range is null || pilot.Clusters < ceiling - 1 || ceiling == most)
            {
                return (pilot, ceiling);
            }
        }
    }

    /// <summary>One cloud cut across its longest axis, to see whether it is long enough to be a gradient.</summary>
    private static int[] Halves(Points points, ClusterPlan plan)
    {
        var along = points.OnMainAxes(1, plan.Machine.Cpu.Pool);
        return Array.ConvertAll(along.Cells, score => score < 0 ? 0 : 1);
    }

    private static Structure Judge(Partition partition, bool mayBeGroups)
    {
        if (partition.Clusters == 1 || (!mayBeGroups && partition.Points.Dimension == 1))
        {
            return Structure.None;
        }

        var pairs = Separation.OfPairs(partition, PriorWeight);
        Separation Between(int a, int b) => pairs.First(pair => pair.First == Math.Min(a, b) && pair.Second == Math.Max(a, b));
        return new CentrePath(partition).IsGradient(Between) ? Structure.Gradient
            : mayBeGroups && pairs.Any(pair => pair.IsApart && partition.Sizes[pair.Second] > 1) ? Structure.Groups
            : Structure.None;
    }
}
