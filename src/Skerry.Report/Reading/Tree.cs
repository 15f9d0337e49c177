namespace Skerry.Report;

/// <summary>A binary tree as a list of merges. Nodes below <see cref="Leaves"/> are leaves, and merge m makes node Leaves + m.</summary>
internal sealed record Tree(int[] Left, int[] Right, double[] Heights)
{
    public const string File = "merges.csv";

    public int Leaves => Left.Length + 1;

    public double Top => Heights is [_, ..] && Heights.Max() is > 0 and var top ? top : 1;

    /// <summary>The tree of a run's merges, in which -j is leaf j and +j is step j.</summary>
    public static Tree Of(RunView run)
    {
        var merges = new Sheet(run.Stored, File);
        var tree = new Tree(Nodes("left"), Nodes("right"), merges.Numbers("height"));
        var used = new bool[2 * tree.Leaves];
        var isTree = tree.Leaves == run.Ids.Length
            && Array.TrueForAll(Order.UpTo(merges.Count), m => Use(tree.Left[m], m) && Use(tree.Right[m], m));
        return isTree ? tree : throw merges.Damaged("It is not a tree of the samples.");

        int[] Nodes(string column) =>
            Array.ConvertAll(merges.Numbers(column), node => node < 0 ? (int)-node - 1 : merges.Count + (int)node);

        bool Use(int node, int merge) => node >= 0 && node < tree.Leaves + merge && (used[node] = !used[node]);
    }

    /// <summary>Average linkage by the nearest-neighbour chain. The matrix of distances is overwritten.</summary>
    public static Tree AverageLinkage(double[][] distances)
    {
        var count = distances.Length;
        var tree = new Tree(new int[count - 1], new int[count - 1], new double[count - 1]);
        var nodes = Order.UpTo(count);
        var sizes = Array.ConvertAll(distances, _ => 1);
        var chain = new List<int>();
        for (var merge = 0; merge < count - 1;)
        {
            if (chain.Count == 0)
            {
                chain.Add(Array.FindIndex(sizes, size => size > 0));
            }

            var a = chain[^1];
            var previous = chain.Count > 1 ? chain[^2] : -1;
            var b = Nearest(distances[a], sizes, a, previous);
            if (b != previous)
            {
                chain.Add(b);
                continue;
            }

            chain.RemoveRange(chain.Count - 2, 2);
            tree.Left[merge] = nodes[b];
            tree.Right[merge] = nodes[a];
            tree.Heights[merge] = distances[a][b];
            for (var other = 0; other < count; other++)
            {
                distances[other][a] = distances[a][other] =
                    ((sizes[a] * distances[a][other]) + (sizes[b] * distances[b][other])) / (sizes[a] + sizes[b]);
            }

            nodes[a] = count + merge++;
            sizes[a] = sizes[a] + sizes[b];
            sizes[b] = 0;
        }

        return tree;
    }

    /// <summary>The leaves from left to right.</summary>
    public int[] LeafOrder()
    {
        var order = new List<int>();
        var pending = new Stack<int>([(2 * Leaves) - 2]);
        while (pending.TryPop(out var node))
        {
            if (node < Leaves)
            {
                order.Add(node);
            }
            else
            {
                pending.Push(Right[node - Leaves]);
                pending.Push(Left[node - Leaves]);
            }
        }

        return [.. order];
    }

    /// <summary>A height at which a cut leaves so many clusters: halfway between two merges, or just above the last.</summary>
    public double Cut(int clusters)
    {
        var done = Leaves - clusters;
        return clusters == 1 ? 1.03 * Top : ((done > 0 ? Heights[done - 1] : 0) + Heights[done]) / 2;
    }

    /// <summary>A tie goes to the chain's previous link, or the chain could go round in a circle.</summary>
    private static int Nearest(double[] distances, int[] sizes, int self, int previous)
    {
        var nearest = previous;
        for (var other = 0; other < sizes.Length; other++)
        {
            nearest = other != self && sizes[other] > 0 && (nearest < 0 || distances[other] < distances[nearest]) ? other : nearest;
        }

        return nearest;
    }
}
