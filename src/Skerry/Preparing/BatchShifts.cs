namespace Skerry.Preparing;

/// <summary>How far each batch of a study lay from its mean, so that new samples of those batches can be corrected alike.</summary>
/// <param name="Names">The batches' labels.</param>
/// <param name="Shifts">For each batch, what is subtracted from each kept variable.</param>
internal sealed record BatchShifts(string[] Names, double[][] Shifts)
{
    /// <summary>With fewer samples, a new batch's mean would be mostly their own biology.</summary>
    private const int FewestToCentre = 10;

    /// <summary>Removes the batches from new samples' kept cells, which have had their first steps.</summary>
    /// <param name="cells">The cells, sample after sample.</param>
    /// <param name="batches">The new samples' batches; null if they have no such annotation.</param>
    /// <param name="annotation">Its name.</param>
    /// <param name="centres">The study's centre of each variable, to which a new batch is moved; null if that is not its mean.</param>
    /// <param name="warnings">Gets what could not be done exactly.</param>
    public void Remove(double[] cells, IReadOnlyList<string?>? batches, string annotation, double[]? centres, List<string> warnings)
    {
        if (batches is null)
        {
            warnings.Add($"The model removed the batch '{annotation}', which the new samples do not have, so they are not corrected. "
                + "Give it as a column, or with --annotations.");
            return;
        }

        var width = Shifts[0].Length;
        foreach (var members in Enumerable.Range(0, batches.Count).GroupBy(i => batches[i]))
        {
            var known = Array.IndexOf(Names, members.Key);
            var count = Text.Count(members.Count(), "sample");
            if (known < 0 && (members.Key is null || centres is null || members.Count() < FewestToCentre))
            {
                warnings.Add(members.Key is null ? $"{count} with no '{annotation}' could not be corrected for a batch."
                    : $"The model has not seen the batch '{members.Key}', and its {count} could not be corrected.");
                continue;
            }

            if (known < 0)
            {
                warnings.Add($"The model has not seen the batch '{members.Key}'. Its {count} are moved to the study's mean, "
                    + "which is right only if they are a similar mix of the clusters.");
            }

            for (var k = 0; k < width; k++)
            {
                var shift = known >= 0 ? Shifts[known][k]
                    : members.Select(i => cells[(i * width) + k] - centres![k]).Where(double.IsFinite).DefaultIfEmpty().Average();
                foreach (var i in members)
                {
                    cells[(i * width) + k] -= shift;
                }
            }
        }
    }
}
