using System.CommandLine;

namespace Skerry.Cli;

internal sealed class PredictCommand : ICommand
{
    public int Order => 60;

    public Command Build(Terminal terminal)
    {
        var run = new Argument<string>("RUN") { Description = "A run folder, or its model.json." };
        var data = new Argument<string>("NEW") { Description = "The new samples, as they were before any preparation." };
        var command = new Command("predict", "Give cluster probabilities for new samples, and flag those that fit no cluster.")
        {
            run, data,
        };
        var batch = new Option<string>("--batch")
        {
            Description = "The new samples' batches, for a model that removed one. Default: the column of the same name.",
            HelpName = "COLUMN_OR_FILE",
        };
        command.Add(batch);
        var outputs = OutputArguments.ForTable(command);
        var reading = new ReadArguments();
        reading.AddOptionsTo(command);
        command.SetAction(parsed =>
        {
            var output = outputs.Apply(parsed, new());
            var model = RunFolder.LoadModel(parsed.GetRequiredValue(run));
            string[] expected = [.. model.Preparation.Inputs.Select(variable => variable.Name)];
            var options = reading.Options(parsed) with { ExpectedVariables = expected };
            var batches = parsed.GetValue(batch);
            var removed = model.Preparation.Steps.Batch;
            Require.That(batches is null || removed is not null, "--batch is for a model that removed a batch, and this one did not.");
            var table = FitArguments.Read(parsed.GetRequiredValue(data), options, [batches], terminal.Interrupt);
            var prediction = model.Predict(
                batches is null ? table : table.With(table.Annotation(FitArguments.LabelName(batches)) with { Name = removed! }));
            var outliers = prediction.SampleIds.Where((_, i) => prediction.Outliers[i]).ToList();
            terminal.Warn(prediction.Warnings.Concat(Spreadsheet.FormulaWarning(prediction.SampleIds)));
            terminal.Warn(outliers.Count == 0 ? [] : [$"No cluster fits {Text.Count(outliers.Count, "sample")}: {Text.List(outliers)}."]);
            var counts = prediction.Assignments.CountBy(cluster => cluster).OrderBy(entry => entry.Key)
                .Select(entry => $"{entry.Value} in cluster {entry.Key}");
            var summary = $"Placed {Text.Count(prediction.SampleIds.Count, "sample")} with the {model.Name} model: "
                + $"{string.Join(", ", counts)}. Results are in {output.Out}";
            output.WriteTable(terminal, prediction.SampleIds.Count, prediction.Columns, [summary]);
        });
        return command;
    }
}
