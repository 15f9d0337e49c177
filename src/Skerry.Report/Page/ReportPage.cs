using System.Security.Cryptography;
using System.Text;

namespace Skerry.Report;

/// <summary>A titled part of the page, and its figures.</summary>
internal sealed record Section(string Id, string Title, Figure[] Figures);

/// <summary>report.html: one file that needs nothing else, and whose policy lets it fetch nothing and run no script but its own.</summary>
internal static class ReportPage
{
    public static string Of(RunView run, Markup answer, Section[] sections, Markup tables)
    {
        var html = new Markup();
        var script = Resource("report.js");
        var input = run.Stored.Record.Source.Input is { } path ? $" of {Path.GetFileName(path)}" : "";
        html.Add($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Policy(script)}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Answer.Headline(run)} · Skerry {run.Model}{input}</title>
            <style>
            """);
        html.AddVerbatim(Resource("report.css"));
        html.Add($"</style></head><body>\n<nav><b>Skerry</b><a href=\"#answer\">Answer</a>");
        Array.ForEach(sections, section => html.Add($"<a href=\"#{section.Id}\">{section.Title}</a>"));
        html.Add($"""
            <a href="#tables">Tables</a><a href="#method">Method</a></nav>
            <main><header id="answer">
            <p class="kicker">{Method.Describe(run.Model)} ({run.Model}){input}, on {Text.Count(run.Ranked.Length, "variable")}</p>
            <h1>{Answer.Headline(run)}</h1>
            {answer}</header>
            """);
        Array.ForEach(sections, section => Figures(html, section));
        html.Add($"""
            <section id="tables"><h2>Tables</h2>
            <noscript><p>The tables need JavaScript. Their rows are in assignments.csv and variables.csv.</p></noscript>
            {tables}</section>
            <section id="method"><h2>Method</h2>{Method.Of(run)}</section></main>
            <div id="selection" role="status" hidden><span></span><a href="#samples">List them</a><button>Clear</button></div>
            <script>
            """);
        html.AddVerbatim(script);
        html.Add($"</script></body></html>\n");
        return html.ToString();
    }

    private static void Figures(Markup html, Section section)
    {
        html.Add($"<section id=\"{section.Id}\"><h2>{section.Title}</h2>\n");
        if (section.Id == Contents.Clusters)
        {
            html.Add($"<p class=\"note hint\">Click a sample, or drag over several, to mark them in every figure and in the table. Shift "
                + $"adds.</p>\n");
        }

        html.Add($"<div class=\"figures\">\n");
        foreach (var figure in section.Figures)
        {
            var layout = figure.Svg.Width > Svg.Half ? "wide" : figure.Table is null ? "half" : "wide beside";
            html.Add($"<figure id=\"{figure.Name}\" class=\"{layout}{(figure.IsLinked ? " linked" : "")}\">");
            html.Add($"<h3>{figure.Title}</h3>\n{figure.Element}<figcaption>{figure.Caption}</figcaption>{figure.Table}</figure>\n");
        }

        html.Add($"</div></section>\n");
    }

    private static string Policy(string script) =>
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "
        + $"script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";

    /// <summary>With line ends as a browser will see them, since the script's hash depends on them.</summary>
    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
