namespace Skerry.Models.Bclust;

/// <summary>
/// A few slots in which large cohorts keep the range of their own d. Pairs that come up for renewal are of similar individuals, so that
/// range is narrower than the shared one, which the farthest cells set. When the slots run out, the oldest loan ends.
/// </summary>
/// <param name="firstSlot">The first of the slots.</param>
/// <param name="count">How many there are.</param>
/// <param name="shared">The slot of the range that covers every cohort.</param>
internal sealed class OwnRanges(int firstSlot, int count, int shared)
{
    private const int LeastCohort = 32;

    private readonly Cohort?[] borrowers = new Cohort?[count];
    private int loans;

    public static int CountFor(int individuals) => Math.Clamp(individuals / 4, 1, 64);

    /// <summary>Gives a cohort the slot that its range is about to be written to; null if it is too small to need one.</summary>
    public int? Lend(Cohort cohort)
    {
        if (cohort.Count < LeastCohort)
        {
            return null;
        }

        var next = loans++ % count;
        if (borrowers[next] is { } oldest)
        {
            oldest.Origin = oldest.Origin with { Range = shared };
        }

        borrowers[next] = cohort;
        cohort.Origin = cohort.Origin with { Range = firstSlot + next };
        return firstSlot + next;
    }
}
