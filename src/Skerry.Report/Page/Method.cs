namespace Skerry.Report;

/// <summary>The foot of the page: the exact command, what was done, and whom to cite.</summary>
internal static class Method
{
    public static Markup Of(RunView run)
    {
        var html = new Markup();
        var record = run.Stored.Record;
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
        html.Add($"<h3>Please cite</h3><p id=\"citation\">{ModelAttribute.Named(run.Model)?.Citation ?? "Skerry."}</p>\n");
        return html;
    }

    /// <summary>What a model is, in a few words.</summary>
    public static string Describe(string model) => ModelAttribute.Named(model)?.Title ?? "Clustering";
}
