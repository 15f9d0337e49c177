namespace Skerry.Report;

/// <summary>Small pieces of HTML.</summary>
internal static class Html
{
    /// <summary>A table whose first column names its rows.</summary>
    public static Markup Table(string[] header, IEnumerable<string[]> rows)
    {
        var html = new Markup();
        html.Add($"<div class=\"scroll\"><table class=\"numbers\"><thead><tr>");
        Array.ForEach(header, title => html.Add($"<th scope=\"col\">{title}</th>"));
        html.Add($"</tr></thead><tbody>\n");
        foreach (var row in rows)
        {
            html.Add($"<tr><th scope=\"row\">{row[0]}</th>");
            Array.ForEach(row[1..], cell => html.Add($"<td>{cell}</td>"));
            html.Add($"</tr>\n");
        }

        html.Add($"</tbody></table></div>\n");
        return html;
    }

    public static Markup List(IEnumerable<string> lines)
    {
        var html = new Markup();
        html.Add($"<ul>");
        foreach (var line in lines)
        {
            html.Add($"<li>{Wording.Clip(line, 2000)}</li>\n");
        }

        html.Add($"</ul>\n");
        return html;
    }
}
