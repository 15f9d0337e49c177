using System.Globalization;
using System.Text;

namespace Skerry.Models.Bclust;

/// <summary>A tree as Newick text.</summary>
internal static class Newick
{
    /// <summary>There is no recursion, since a tree may be as deep as it is wide.</summary>
    public static string Of(IReadOnlyList<BclustMerge> merges, IReadOnlyList<string> ids)
    {
        var text = new StringBuilder();
        var pending = new Stack<object>([";\n", merges.Count]);
        while (pending.TryPop(out var item))
        {
            if (item is not int node)
            {
                text.Append((string)item);
            }
            else if (node < 0)
            {
                text.Append(Label(ids[-node - 1]));
            }
            else
            {
                var merge = merges[node - 1];
                text.Append('(');
                pending.Push(Branch(merge, merge.Right) + ")");
                pending.Push(merge.Right);
                pending.Push(Branch(merge, merge.Left) + ",");
                pending.Push(merge.Left);
            }
        }

        return text.ToString();

        string Branch(BclustMerge parent, int child) =>
            ":" + (parent.Height - (child < 0 ? 0 : merges[child - 1].Height)).ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// An id is quoted if it could be read as syntax, or has an underscore, which in Newick stands for a space. Others are not,
    /// because R's ape keeps the quotes in its labels.
    /// </summary>
    private static string Label(string id) =>
        id.Length > 0 && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-')
            ? id
            : $"'{id.ReplaceLineEndings(" ").Replace("'", "''", StringComparison.Ordinal)}'";
}
