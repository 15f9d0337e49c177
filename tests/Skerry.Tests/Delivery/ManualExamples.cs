using System.Text.RegularExpressions;

namespace Skerry.Tests.Delivery;

internal static class ManualExamples
{
    public const string Tutorial = "docs/tutorial.md";

    /// <summary>Whether the tutorial's gene list was written, with a gene that marks kidney tumours.</summary>
    public static bool HasKidneyGenes(Scratch scratch) =>
        File.ReadAllText(scratch["kidney-genes.csv"]).Contains("COL23A1", StringComparison.Ordinal);

    /// <summary>Joins a page's examples in one language into a script, beside the data that they read, and returns its path.</summary>
    public static string Write(string page, string language, Scratch scratch)
    {
        if (page == Tutorial)
        {
            File.Copy(Needs.Shared("formats/GDS507.soft.gz"), scratch["GDS507.soft.gz"]);
        }
        else
        {
            Directory.CreateSymbolicLink(scratch["examples"], Needs.Example(""));
        }

        var text = File.ReadAllText(Path.Combine(Needs.Repository, page));
        var blocks = Regex.Matches(text, $"```{language}\n(.*?)```", RegexOptions.Singleline);
        return scratch.Write("examples.txt", string.Concat(blocks.Select(block => block.Groups[1].Value)));
    }
}
