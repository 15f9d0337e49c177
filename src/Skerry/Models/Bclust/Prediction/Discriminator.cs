using System.Numerics.Tensors;
using Skerry.Fitting;
using Skerry.Results;

namespace Skerry.Models.Bclust;

/// <summary>The classifier of the paper's section 7: each new individual in turn joins each class, or stands alone.</summary>
internal static class Discriminator
{
    /// <summary>The columns of the output that are not a known class.</summary>
    private static readonly string[] Reserved = ["id", "cluster", "probability", Discrimination.NewClass];

    public static Discrimination Run(FitContext context, string classes, Table samples)
    {
        var options = (BclustOptions)context.Options;
        var data = Individuals.Of(context.Data, options.Replicates);
        var (names, labels) = Classes(context, data, classes);
        var newSamples = NewSamples(context, samples, options.Replicates);
        MemoryBudget.Require(56.0 * data.Count * data.Variables, "Fitting the classifier", "Keep fewer variables with --top-variables.");
        var model = new EmpiricalBayes(context, options, data, new Spike(data)).Model;
        var sums = ClusterSums.Of(data, model, labels, context.Machine.Cpu.Pool);
        using var placement = new Placement(BclustFit.BackendFor(context, newSamples, sums.Count), model, sums, newSamples);
        var variables = BclustFit.Importances(context.Data, placement);
        var rows = placement.LogLikelihoods(progress: fraction => context.Report("classifying", fraction));
        Array.ForEach(rows, row => Softmax.InPlace(row));
        if (Array.FindIndex(rows, row => double.IsNaN(row[0])) is >= 0 and var overflowing)
        {
            throw SkerryException.Input(
                $"The values of new sample {newSamples.Ids[overflowing]} are too large to square. Check their unit.");
        }

        var best = Array.ConvertAll(rows, row => TensorPrimitives.IndexOfMax<double>(row));
        var membership = new Membership(newSamples.Ids, best, names.Length + 1, [.. rows.SelectMany(row => row)]);
        return new Discrimination(membership, [.. names, Discrimination.NewClass], variables, model.ToHyperparameters(), context.Data.Notes,
            [.. context.Warnings, .. Spreadsheet.FormulaWarning(newSamples.Ids.Concat(names))]);
    }

    private static Individuals NewSamples(FitContext context, Table samples, string? replicates)
    {
        var prepared = samples.SampleCount > 0
            ? context.Preparation.Apply(samples)
            : throw SkerryException.Input("The new table has no samples.");
        foreach (var warning in prepared.Warnings)
        {
            context.Warn(warning);
        }

        return Individuals.Of(prepared, samples.Annotations.Any(annotation => annotation.Name == replicates) ? replicates : null);
    }

    /// <summary>The classes in order of first appearance, and each individual's; -1 for one that has none.</summary>
    private static (string[] Names, int[] Labels) Classes(FitContext context, Individuals data, string annotation)
    {
        var rows = context.Data.Annotation(annotation).Values;
        var known = new string?[data.Count];
        foreach (var (row, t) in data.Owners.Index())
        {
            known[t] ??= rows[row];
            if (rows[row] is not null && rows[row] != known[t])
            {
                throw SkerryException.Input($"The replicates of {data.Ids[t]} have different classes: {known[t]} and {rows[row]}.");
            }
        }

        string[] names = [.. known.OfType<string>().Distinct()];
        if (names.Length == 0)
        {
            throw SkerryException.Input($"No training sample has a class in '{annotation}'.");
        }

        if (names.Intersect(Reserved).FirstOrDefault() is { } taken)
        {
            throw SkerryException.Input($"A class is named '{taken}', which the output needs for a column of its own. Rename the class.");
        }

        if (data.Ids.Where((_, t) => known[t] is null).ToList() is [_, ..] unknown)
        {
            context.Warn($"{Text.Count(unknown.Count, "training sample")} without a class, "
                + $"used only to prepare the data and estimate the model: {Text.List(unknown)}.");
        }

        return (names, Array.ConvertAll(known, name => Array.IndexOf(names, name)));
    }
}
