using Skerry.Compute;
using Skerry.Fitting;
using Skerry.Kernels;
using Skerry.Results;

namespace Skerry.Models.Bclust;

/// <summary>The steps of a fit: hyperparameters, the tree, the cut, and what the cut says of variables and samples.</summary>
internal static class BclustFit
{
    /// <summary>The pairs of individuals must fit in one array.</summary>
    private const int MostIndividuals = 40_000;

    /// <summary>Beyond this, a double no longer tells log posteriors apart that differ by a tenth.</summary>
    private const double LargestLogLikelihood = 1e14;

    public static BclustResult Run(FitContext context, BclustOptions options)
    {
        var data = Individuals.Of(context.Data, options.Replicates);
        RequireFeasible(data, options);
        var spike = new Spike(data);
        var estimate = new EmpiricalBayes(context, options, data, spike);
        var backend = BackendFor(context, data, partners: data.Count);
        var path = MergeSearch.Run(backend, data, estimate.Model, options.MergeScore, fraction => context.Report("merging", fraction));
        if (Math.Abs(path.SingletonLogLikelihood) > LargestLogLikelihood)
        {
            context.Warn("Some cells lie so far outside the noise that rounding errors may decide the best cut. "
                + "Look for a code that stands for a missing value, or use --ceiling or --log2.");
        }

        var findings = Describe(context, backend, data, estimate.Model, path.Cut(path.BestCut(options.Clusters)));
        return new BclustResult(context, findings, data.Owners, estimate, path, spike.LogLikelihood(estimate.Model));
    }

    /// <summary>The back end for scoring each individual against so many others.</summary>
    public static Backend BackendFor(FitContext context, Individuals data, int partners)
    {
        var cells = (double)data.Count * data.Variables;
        var cellBytes = (data.HasGaps ? 3 : 2) * sizeof(double);

        // The slots have a copy in floats, the search has a bound for each pair, and a merge takes fourteen launches.
        return context.Machine.For(new Workload(50 * cells * partners, cells / 32)
        {
            SingleShare = 0.98,
            BytesMoved = cellBytes * cells,
            BytesHeld = (1.5 * cellBytes * cells) + ((double)sizeof(double) * data.Count * partners),
            Launches = 14.0 * data.Count,
        });
    }

    public static VariableImportance[] Importances(Table table, Placement placement)
    {
        var overall = placement.VariableBayesFactors();
        var byCluster = placement.ClusterBayesFactors();
        var variables = new VariableImportance[overall.Length];
        for (var v = 0; v < variables.Length; v++)
        {
            variables[v] = new VariableImportance(table.Variables[v].Name, overall[v], overall[v] > 0)
            {
                PerCluster = new ColumnView(byCluster, v)
            };
        }

        return variables;
    }

    private static void RequireFeasible(Individuals data, BclustOptions options)
    {
        if (data.Count < 2)
        {
            throw SkerryException.Input(
                $"All samples are replicates of one individual in '{options.Replicates}', and clustering needs at least two.");
        }

        Require.That(!(options.Clusters?.Min > data.Count),
            $"--clusters {options.Clusters} asks for more clusters than the {Text.Count(data.Count, "group")} of replicates.");
        const string Advice = "Keep fewer variables with --top-variables; for very many samples use 'skerry gaussian' or 'skerry bclass'.";
        var job = $"Clustering {Text.Count(data.Count, "sample")} x {Text.Count(data.Variables, "variable")} with bclust";
        MemoryBudget.Require((24.0 * data.Count * data.Count) + ((data.HasGaps ? 68.0 : 48.0) * data.Count * data.Variables), job, Advice);
        if (data.Count > MostIndividuals)
        {
            throw SkerryException.Resource(
                $"{job} is past its limit of {Text.Count(MostIndividuals, "sample")}. Use 'skerry gaussian' or 'skerry bclass'.");
        }
    }

    private static Findings Describe(FitContext context, Backend backend, Individuals data, SpikeAndSlab model, int[] labels)
    {
        var sums = ClusterSums.Of(data, model, labels, context.Machine.Cpu.Pool);
        using var placement = new Placement(backend, model, sums, data);
        var variables = Importances(context.Data, placement);
        var logLikelihoods = placement.LogLikelihoods(labels, fraction => context.Report("memberships", fraction));
        var membership = new Membership(data.Ids, labels, sums.Count, Probabilities(logLikelihoods, labels, sums.Sizes));
        return new Findings(membership, variables, BclustPredictor.Of(data, model, sums, labels, logLikelihoods))
        {
            ImportanceScale = "log Bayes factor",
            PerClusterName = "log_bayes_factor",
            PerClusterIsUnitless = true,
            Imputed = Imputation.Of(context.Data, data, labels, model, sums, variables),
        };
    }

    /// <summary>
    /// Each individual's cluster given all the others'. Under the prior (9), joining n others has weight n + 1, and staying alone beside
    /// C clusters has weight C / (T + C).
    /// </summary>
    private static double[] Probabilities(double[][] logLikelihoods, int[] labels, int[] sizes)
    {
        var probabilities = new double[labels.Length * sizes.Length];
        for (var t = 0; t < labels.Length; t++)
        {
            var row = probabilities.AsSpan(t * sizes.Length, sizes.Length);
            for (var k = 0; k < row.Length; k++)
            {
                var others = k == labels[t] ? sizes[k] - 1 : sizes[k];
                row[k] = logLikelihoods[t][k]
                    + Math.Log(others > 0 ? others + 1 : (sizes.Length - 1.0) / (labels.Length + sizes.Length - 1));
            }

            Softmax.InPlace(row);
        }

        return probabilities;
    }
}
