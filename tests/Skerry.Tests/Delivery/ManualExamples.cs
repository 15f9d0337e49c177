using System.Text.RegularExpressions;

namespace Skerry.Tests.Delivery;

internal static class ManualExamples
{
    /// <summary>Joins a page's examples in one language into a script, beside the data that they read, and returns its path.</summary>
    public static string Write(string page, string language, Scratch scratch)
    {
        Directory.CreateSymbolicLink(scratch["examples"], Needs.Example(""));
        var text = File.ReadAllText(Path.Combine(Needs.Repository, page));
        var blocks = Regex.Matches(text, $"```{language}\n(.*?)```", RegexOptions.Singleline);
        return scratch.Write("examples.txt", string.Concat(blocks.Select(block => block.Groups[1].Value)));
    }
}
