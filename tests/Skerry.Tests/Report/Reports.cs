using System.Xml.Linq;

namespace Skerry.Tests.Report;

/// <summary>Small fits whose reports have every figure, on a table whose names try to be markup.</summary>
internal static class Reports
{
    public const int Samples = 32;

    public static string[] HostileIds { get; } =
        ["<b>x</b>", "</script>", "<img src=x onerror=alert(1)>", "a'b \"c\" &amp;", "=1+1", "<!--", "bell\u0001"];

    /// <summary>Four groups of eight, each high in two variables of its own, with two missing cells.</summary>
    public static string Table(Scratch scratch)
    {
        var random = new Random(7);
        var rows = Enumerable.Range(0, Samples).Select(i => string.Join(',', Enumerable.Range(0, 8)
            .Select(j => (i, j) is (9, 0) or (20, 7)
                ? "NA" : Text.Invariant($"{20 + (j / 2 == i % 4 ? 6 + j : 0) + random.NextDouble() + random.NextDouble():0.000}"))
            .Prepend($"</svg><u>{i % 4}</u>,<i>pair{i / 16}-{i % 4}</i>")
            .Prepend(i < HostileIds.Length ? $"\"{HostileIds[i].Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : $"s{i}")));
        return scratch.Write("table.csv", string.Join('\n', rows.Prepend("id,<s>kind</s>,pair,<b>gene</b>,</title>,@sum,g4,g5,g6,g7,g8")));
    }

    public static string Fit(Scratch scratch, string model, params string[] options)
    {
        string[] length = model == "bclust" ? [] : ["--chains", "2", "--burn-in", "100", "--sweeps", "100"];
        string[] pairs = options.Contains("--replicates") ? [] : ["--ignore", "pair"];
        Shell.Skerry([model, Table(scratch), "--out", scratch["run"], "--id", "id", "--truth", "<s>kind</s>", "--threads", "1", .. length,
            .. pairs, .. options])
            .Succeeded();
        return scratch["run"];
    }

    public static string Page(string run) => Path.Combine(run, "report.html");

    public static XElement Figure(string run, string name) => XDocument.Load(Path.Combine(run, "figures", name + ".svg")).Root!;

    public static string[] FigureNames(string run) =>
        [.. Directory.GetFiles(Path.Combine(run, "figures"))
            .Select(path => Path.GetFileNameWithoutExtension(path)).Order(StringComparer.Ordinal)];

    public static IEnumerable<XElement> All(this XElement svg, string name) =>
        svg.Descendants().Where(element => element.Name.LocalName == name);
}
