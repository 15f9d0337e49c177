using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Skerry.Report;

/// <summary>The tables that sort and filter. The page holds them as JSON, and its script shows a screenful at a time.</summary>
internal static class DataTables
{
    private const int MostRows = 20_000;
    private const int MostBytes = 1_500_000;
    private const int MostAnnotations = 8;
    private const int MostExtraColumns = 12;

    public static Markup Samples(RunView run)
    {
        var probabilities = run.Assignments.Columns("p", run.Clusters);
        List<Field> fields = [Field.Words("Id", i => run.Ids[i]), new("Cluster", i => run.Labels[i] + 1)];
        if (run.Facts.Stability is { } stability)
        {
            fields.Add(new Field("Stability", i => stability[i]));
        }

        if (run.Facts.Position is { } position)
        {
            fields.Add(new Field("Position", i => position[i]));
        }

        fields.Add(new Field("Probability", i => run.Certainty[i]));
        if (run.Clusters > 2)
        {
            fields.Add(new Field("Next likeliest", RunnerUp));
        }

        if (run.Facts.Outliers.Count > 0)
        {
            fields.Add(Field.Words("Outlier", i => run.Facts.Outliers.Contains(i) ? "outlier" : ""));
        }

        fields.AddRange(run.Annotations.Take(MostAnnotations).Select(annotation =>
            Field.Words(run.Title(annotation), i => annotation.Values[i])));
        return Table("samples", Wording.Capital(run.Noun) + "s", fields, run.Ids.Length, run.Some, shown =>
            run.SubsetNote(shown) + Wording.Subset(Math.Min(run.Data.Annotations.Count, MostAnnotations), run.Data.Annotations.Count,
                "annotation", "the first")
            + (shown < run.Ids.Length ? " All are in assignments.csv." : ""));

        double RunnerUp(int sample)
        {
            var best = double.NaN;
            var highest = 0.001;
            for (var cluster = 0; cluster < run.Clusters && run.Certainty[sample] < 0.999; cluster++)
            {
                var probability = run.Assignments.Number(sample, probabilities[cluster]);
                (best, highest) = cluster != run.Labels[sample] && probability > highest ? (cluster + 1, probability) : (best, highest);
            }

            return best;
        }
    }

    public static Markup Markers(RunView run)
    {
        Marker[] markers = [.. run.Markers.SelectMany(own => own)];
        int[] ranks = [.. run.Markers.SelectMany(own => Order.UpTo(own.Length))];
        List<Field> fields =
        [
            new("Cluster", row => markers[row].Cluster + 1),
            Field.Words("Symbol", row => markers[row].Symbol),
            Field.Words("Variable", row => markers[row].Variable),
            new("AUC", row => markers[row].Auc),
            new("Log2 fold change", row => markers[row].Log2FoldChange),
        ];
        var methods = run.Summary["markers"];
        var note = (run.IsForced ? "These markers are an artefact, because the clusters were forced. " : "")
            + $"Up to {Marker.MostOfCluster} variables that are higher in each cluster, the best first; all are in markers.csv. "
            + $"AUC: {methods["auc"].Text} Fold change: {methods["log2_fold_change"].Text} "
            + "There are no p-values: the clusters came from the same data, so any test would call them different.";
        var bestFirst = Order.By(markers.Length, (a, b) => ranks[a] - ranks[b]);
        return Table("markers", "Markers", fields, markers.Length, most => [.. bestFirst[..most].Order()], _ => note);
    }

    public static Markup Variables(RunView run)
    {
        var sheet = run.Variables;
        var extra = Order.UpTo(sheet.Header.Length)[3..];
        List<Field> fields = [Field.Words("Variable", run.Label), new("Importance", j => run.Importance[j]),
            Field.Words("Selected", j => run.Selected[j] ? "yes" : "no")];
        fields.AddRange(extra.Take(MostExtraColumns).Select(column => Field.Of(sheet, column)));
        return Table("variables", "Variables", fields, sheet.Count, run.Top, shown =>
            $"Importance is measured as {run.ImportanceScale}." + Wording.Subset(shown, sheet.Count, "variable", run.HowRanked)
            + Wording.Subset(fields.Count, sheet.Header.Length, "column", "the first")
            + (shown < sheet.Count || fields.Count < sheet.Header.Length ? " All are in variables.csv." : ""));
    }

    public static Markup Predictions(Sheet imputed)
    {
        List<Field> fields = [Field.Words("Id", row => imputed.Word(row, 0)), Field.Words("Variable", row => imputed.Word(row, 1))];
        fields.AddRange(Order.UpTo(imputed.Header.Length)[2..].Select(column => Field.Of(imputed, column)));
        return Table("predictions", "Predicted cells", fields, imputed.Count, most => Order.UpTo(Math.Min(most, 5000)), shown =>
            "A number is predicted with its standard deviation (sd), and a category with its probability."
            + (shown < imputed.Count
                ? $"{Wording.Subset(shown, imputed.Count, "missing cell", "the first")} All are in imputed.csv." : ""));
    }

    /// <summary>Takes fewer rows until they fit the budget, however long the names are.</summary>
    private static Markup Table(string id, string title, List<Field> fields, int count, Func<int, int[]> choose, Func<int, string> note)
    {
        var rows = choose(Math.Min(count, MostRows));
        var json = Json(fields, rows);
        while (json.Length > MostBytes)
        {
            rows = choose((int)(0.9 * rows.Length * MostBytes / json.Length));
            json = Json(fields, rows);
        }

        var html = new Markup();
        html.Add($"<div class=\"data\" id=\"{id}\"><h3>{title}</h3><p class=\"note\">{note(rows.Length)}</p>\n");
        html.Add($"<script type=\"application/json\">");
        html.AddVerbatim(json);
        html.Add($"</script></div>\n");
        return html;
    }

    /// <summary>
    /// Each row starts with its index. The default encoder escapes all that means something in HTML, and all beyond ASCII.
    /// </summary>
    private static string Json(List<Field> fields, int[] rows)
    {
        using var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes))
        {
            writer.WriteStartArray();
            writer.WriteStartArray();
            fields.ForEach(field => writer.WriteStringValue(Wording.Clip(field.Title, 60)));
            writer.WriteEndArray();
            foreach (var row in rows)
            {
                writer.WriteStartArray();
                writer.WriteNumberValue(row);
                foreach (var field in fields)
                {
                    field.Write(writer, row);
                }

                writer.WriteEndArray();
            }

            writer.WriteEndArray();
        }

        return Encoding.ASCII.GetString(bytes.ToArray());
    }

    /// <summary>A column: a number in each row or, where that is NaN, text.</summary>
    private sealed record Field(string Title, Func<int, double> Number, Func<int, string?>? Word = null)
    {
        public static Field Words(string title, Func<int, string?> word) => new(title, _ => double.NaN, word);

        public static Field Of(Sheet sheet, int column) =>
            new(sheet.Header[column], row => Sheet.NumberOrNaN(sheet.Word(row, column)), row => sheet.Word(row, column));

        public void Write(Utf8JsonWriter writer, int row)
        {
            var number = Number(row);
            if (double.IsFinite(number))
            {
                writer.WriteRawValue(number.ToString(Math.Abs(number) < 1000 ? "G4" : "F0", CultureInfo.InvariantCulture),
                    skipInputValidation: true);
            }
            else
            {
                writer.WriteStringValue(Wording.Clip(Word?.Invoke(row) ?? "", 200));
            }
        }
    }
}
