using System.CommandLine;
using System.Text;
using System.Text.Json;
using Skerry.Reading;

namespace Skerry.Cli;

/// <summary><c>skerry inspect</c>: what the reader sees, before any fit.</summary>
internal sealed class InspectCommand : ICommand
{
    public int Order => 80;

    public Command Build(Terminal terminal)
    {
        var command = new Command("inspect", "Show how a file is read, what is suspect in it, and what to run next.");
        var reading = new ReadArguments();
        var json = new Option<bool>("--json") { Description = "Print the findings as JSON." };
        reading.AddTo(command);
        command.Add(json);
        command.SetAction(parsed =>
        {
            var loaded = TableReader.Load(reading.Path(parsed), reading.Options(parsed), terminal.Interrupt);
            var summary = new TableSummary(loaded.Table);
            List<string> warnings = [.. loaded.Table.Warnings, .. summary.Suspects()];
            var next = NextSteps(loaded.Table, summary, string.Join(' ', reading.AsTyped(parsed).Select(Quoting.Argument)));
            if (parsed.GetValue(json))
            {
                terminal.Out.WriteLine(Json(loaded, summary, warnings, next));
            }
            else
            {
                Print(loaded.Table, summary, next, terminal);
            }

            terminal.Warn(warnings);
        });
        return command;
    }

    private static void Print(Table table, TableSummary summary, List<Step> next, Terminal terminal)
    {
        terminal.Say($"{Text.Count(table.SampleCount, "sample")} x {Text.Count(table.VariableCount, "variable")}");
        foreach (var note in table.Notes)
        {
            terminal.Say($"  {note}");
        }

        terminal.Say();
        terminal.Say($"Samples        {Text.List([.. table.SampleIds])}");
        foreach (var type in table.Variables.GroupBy(variable => variable.Type).OrderBy(type => type.Key))
        {
            terminal.Say(Text.Invariant($"{type.Key,-14} {type.Count():N0}: {Text.List([.. type.Select(variable => variable.Name)])}"));
        }

        terminal.Say(Text.Invariant(
            $"Missing        {Text.Count(summary.Missing, "cell")} ({100.0 * summary.Missing / table.Store.Count:0.##}%)"));
        if (summary.Least <= summary.Most)
        {
            terminal.Say(Text.Invariant(
                $"Values         {summary.Least:G6} to {summary.Most:G6}; they look like {ValueScale.Describe(summary.Kind)}"));
        }

        foreach (var annotation in table.Annotations)
        {
            List<string> levels = [.. annotation.Values.OfType<string>().CountBy(value => value)
                .Select(level => Text.Invariant($"{ReadLog.Quote(level.Key)} ({level.Value})"))];
            terminal.Say($"Annotation     {annotation.Name}: {Text.List(levels, 3)}");
        }

        terminal.Say();
        terminal.Say("Next:");
        next.ForEach(step => terminal.Say($"  {step.Command}\n      {step.Purpose}"));
    }

    private static List<Step> NextSteps(Table table, TableSummary summary, string data)
    {
        List<Step> steps = [new($"skerry cluster {data}", "chooses the preparation, the model and the number of clusters")];
        var isWide = table.VariableCount >= 50 && table.VariableCount > table.SampleCount;
        var preparation = summary.Kind switch
        {
            ValueKind.Counts => " --floor 1 --log2 --normalize-samples",
            ValueKind.Intensities => " --floor 10 --log2",
            _ => "",
        };
        var isMixed = table.Variables.Any(variable => variable.Type != VariableType.Continuous);
        steps.Add(isWide ? new($"skerry bclust {data}{preparation}", "a tree of the samples, and the variables behind it")
            : isMixed ? new($"skerry bclass {data}", "a mixture for columns of mixed types")
            : table.VariableCount > 20 ? new($"skerry bcvs {data}{preparation}", "a mixture on the factors that separate the samples")
            : new($"skerry gaussian {data}", "a Gaussian mixture with full covariances"));
        return steps;
    }

    private static string Json(LoadedTable loaded, TableSummary summary, List<string> warnings, List<Step> next)
    {
        var table = loaded.Table;
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteString("file_format", loaded.Format);
            json.WriteNumber("samples", table.SampleCount);
            json.WriteNumber("variables", table.VariableCount);
            json.WriteString("samples_in", Orientation.Word(loaded.SamplesIn));
            json.WriteString("first_sample", table.SampleIds[0]);
            json.WriteString("first_variable", table.Variables[0].Name);
            json.WriteNumber("missing", summary.Missing);
            json.WritePropertyName("sum");
            json.WriteRawValue(double.IsFinite(summary.Sum) ? Text.Invariant($"{summary.Sum}") : "null");
            json.WriteString("values", summary.Kind.ToString().ToLowerInvariant());
            WriteList(json, "annotations", table.Annotations.Select(annotation => annotation.Name));
            WriteList(json, "notes", table.Notes);
            WriteList(json, "warnings", warnings);
            WriteList(json, "next", next.Select(step => step.Command));
            json.WriteStartObject("types");
            foreach (var variable in table.Variables)
            {
                json.WriteString(variable.Name, variable.Type.ToString().ToLowerInvariant());
            }

            json.WriteEndObject();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    private static void WriteList(Utf8JsonWriter json, string name, IEnumerable<string> items)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStringValue(item);
        }

        json.WriteEndArray();
    }

    private sealed record Step(string Command, string Purpose);
}
