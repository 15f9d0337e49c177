using System.CommandLine;
using Skerry.Runs;

namespace Skerry.Cli;

internal sealed class DiscriminateCommand : ICommand
{
    private readonly ReadArguments reading = new();

    private readonly Option<string> classes = new("--classes")
    {
        Description = "The classes of the samples in DATA: a column, or a file of id,label.",
        HelpName = "COLUMN_OR_FILE",
        Required = true,
    };

    private readonly Option<string> predict = new("--predict")
    {
        Description = "The samples to classify. Variables are matched by name.",
        HelpName = "NEW",
        Required = true,
    };

    public int Order => 50;

    public Command Build(Terminal terminal)
    {
        var command = new Command("discriminate", "Classify new samples into known classes, or a New one, with bclust's model.")
        {
            classes, predict
        };
        var options = BclustCommand.DeclareModel(new OptionSet<BclustOptions>(command)).Preparation().Machine();
        reading.AddTo(command);
        var outputs = OutputArguments.ForTable(command);
        command.SetAction(parsed =>
        {
            var settings = options.Apply(parsed, new());
            var output = outputs.Apply(parsed, new());
            settings.Validate();
            if (output.Out is not null)
            {
                Disk.RequireFree(output.Out, output.Force);
            }

            Deliver(terminal, output, Classify(parsed, terminal, settings, output.Quiet));
        });
        return command;
    }

    private static void Deliver(Terminal terminal, OutputArguments output, Discrimination result)
    {
        terminal.Warn(result.Warnings);
        var counts = result.Assignments.CountBy(name => name).OrderByDescending(entry => entry.Value)
            .Select(entry => $"{entry.Value} in {entry.Key}");
        var summary =
            $"Classified {Text.Count(result.SampleIds.Count, "sample")}: {Text.List([.. counts], 10)}. Results are in {output.Out}";
        output.WriteTable(terminal, result.SampleIds.Count, result.Columns, [.. result.Notes, summary]);
    }

    /// <summary>
    /// The new table need not have the replicates' column, nor the columns that the training table was told to ignore or retype.
    /// </summary>
    private static Table ReadNew(string path, ReadOptions options, string? replicates, CancellationToken cancellation)
    {
        if (replicates is not null && !File.Exists(replicates))
        {
            try
            {
                return TableReader.Read(path, options with { Labels = [replicates] }, cancellation);
            }
            catch (SkerryException) when (File.Exists(path))
            {
                // Any other fault of the file comes up again below.
            }
        }

        return TableReader.Read(path, options, cancellation);
    }

    private Discrimination Classify(ParseResult parsed, Terminal terminal, BclustOptions settings, bool quiet)
    {
        using var bar = new ProgressBar(terminal.IsInteractive && !quiet ? terminal.Error : null);
        var known = parsed.GetRequiredValue(classes);
        var options = reading.Options(parsed);
        var training = FitArguments.Read(reading.Path(parsed), options, [known, settings.Replicates], terminal.Interrupt);
        var forNew = new ReadOptions
        {
            IdColumn = options.IdColumn,
            Measure = options.Measure,
            MissingValue = options.MissingValue,
            DecimalMark = options.DecimalMark,
            HasHeader = options.HasHeader,
            SamplesIn = options.HasHeader is false ? options.SamplesIn : null,
            ExpectedVariables = [.. training.Variables.Select(variable => variable.Name)],
        };
        var samples = ReadNew(parsed.GetRequiredValue(predict), forNew, settings.Replicates, terminal.Interrupt);
        return Bclust.Discriminate(
            training, FitArguments.LabelName(known), samples, BclustCommand.Named(settings), bar, terminal.Interrupt);
    }
}
