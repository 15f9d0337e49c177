namespace Skerry.Preparing;

/// <summary>The known batches of a table's samples. A table without any is one batch.</summary>
/// <param name="Names">Each batch's label, in the order first met; none if no annotation was named.</param>
/// <param name="Labels">Each sample's batch, from 0.</param>
internal sealed record Batches(string[] Names, int[] Labels)
{
    public int[][] Members => field ??= Indexes.ByLabel(Labels, Math.Max(Names.Length, 1));

    public static Batches Of(Table table, string? annotation)
    {
        if (annotation is null)
        {
            return new Batches([], new int[table.SampleCount]);
        }

        var values = table.Annotation(annotation).Values;
        string[] unknown = [.. table.SampleIds.Where((_, i) => values[i] is null)];
        if (unknown.Length > 0)
        {
            throw SkerryException.Input(
                $"--batch needs a batch for every sample, and '{annotation}' has none for {Text.List(unknown)}.");
        }

        string[] names = [.. values.OfType<string>().Distinct()];
        if (2 * names.Length > table.SampleCount)
        {
            throw SkerryException.Input($"'{annotation}' has {Text.Count(names.Length, "value")} for "
                + $"{Text.Count(table.SampleCount, "sample")}, too many for batches: removing them would leave nothing to cluster.");
        }

        var numbers = names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return new Batches(names, [.. values.Select(value => numbers[value!])]);
    }
}
