namespace Skerry.Core;

/// <summary>Lists of samples or variables, by their places in a table.</summary>
internal static class Indexes
{
    public static int[] UpTo(int count) => [.. Enumerable.Range(0, count)];

    /// <summary>For each label from 0, the places that have it, in order.</summary>
    public static int[][] ByLabel(ReadOnlySpan<int> labels, int count)
    {
        var sizes = new int[count];
        foreach (var label in labels)
        {
            sizes[label]++;
        }

        var groups = Array.ConvertAll(sizes, size => new int[size]);
        for (var place = labels.Length - 1; place >= 0; place--)
        {
            groups[labels[place]][--sizes[labels[place]]] = place;
        }

        return groups;
    }

    /// <summary>So many of the places, chosen at random and left in order (Knuth's selection sampling).</summary>
    public static int[] Choose(int[] places, int count, Kernels.RandomStream random)
    {
        var chosen = new int[Math.Min(count, places.Length)];
        for (int seen = 0, taken = 0; taken < chosen.Length; seen++)
        {
            if (random.Uniform() * (places.Length - seen) < chosen.Length - taken)
            {
                chosen[taken++] = places[seen];
            }
        }

        return chosen;
    }
}
