namespace Skerry.Report;

/// <summary>The foot of the page: a methods paragraph with its references, the exact command, and what was done.</summary>
internal static class Method
{
    public static Markup Of(RunView run)
    {
        var html = new Markup();
        var record = run.Stored.Record;
        var methods = new MethodsParagraph(run);
        html.Add($"<h3>For your paper</h3><p id=\"methods\">{methods.Prose}</p>\n");
        if (record.Source.Command is { } command)
        {
            html.Add($"<h3>Command</h3><pre id=\"command\">{command}</pre>\n");
        }

        html.Add($"<p class=\"note\">Skerry {record.Version}{(record.Source.Command is null ? ", called as a library," : "")} on "
            + $"{record.Device}.");
        html.Add($"{(record.Source.InputSha256 is { } hash ? $" SHA-256 of the input: {hash}" : "")}</p>\n");
        string[] lines = [.. run.Summary["notes"].Texts.Take(50), .. run.Summary["highlights"].Texts.Take(50)];
        if (lines.Length > 0)
        {
            html.Add($"<h3>What was read and fitted</h3>{Html.List(lines)}");
        }

        html.Add($"<details><summary>Every setting</summary>");
        html.Add($"<pre>{Wording.Clip(run.Summary["settings"].ToString(), 20_000)}</pre></details>\n");
        html.Add($"<h3>Please cite</h3><ol id=\"citation\">");
        foreach (var reference in methods.References)
        {
            html.Add($"<li>{reference}</li>\n");
        }

        html.Add($"</ol>\n");
        return html;
    }

    /// <summary>What a model is, in a few words.</summary>
    public static string Describe(string model) => ModelAttribute.Named(model)?.Title ?? "Clustering";
}
