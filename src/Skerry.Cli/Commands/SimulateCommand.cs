using System.CommandLine;
using Skerry.Results;
using Skerry.Runs;

namespace Skerry.Cli;

internal sealed class SimulateCommand : ICommand
{
    public int Order => 120;

    public Command Build(Terminal terminal)
    {
        var scenario = new Argument<string?>("SCENARIO")
        {
            Description = "Which data; leave it out for a list.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("simulate", "Write the papers' simulated data at any size, with the true labels beside it.") { scenario };
        var outputs = OutputArguments.Destination(command, "FILE", "The CSV file to write; the labels go to NAME.labels.csv.").Quiet();
        var options = new OptionSet<SimulationOptions>(command)
            .Integer("--samples", "Default: as in the paper.", (o, n) => o with { Samples = n })
            .Integer("--variables", "Default: as in the paper.", (o, n) => o with { Variables = n })
            .Integer("--clusters", "Where the scenario lets it vary.", (o, n) => o with { Clusters = n })
            .Integer("--replicates", "Of each individual, where the scenario has them.", (o, n) => o with { Replicates = n })
            .Text("--seed", "N", "Default: 1.", (o, text) => o with { Seed = OptionValues.Integer<long>(text, "--seed") });
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(scenario) is { } name)
            {
                Write(terminal, Simulation.Draw(name, options.Apply(parsed, new())), outputs.Apply(parsed, new()));
            }
            else
            {
                Printer.Table(terminal, ["scenario", "data"], Simulation.Scenarios.Select(entry => new[] { entry.Key, entry.Value }));
            }
        });
        return command;
    }

    private static void Write(Terminal terminal, Simulation simulation, OutputArguments output)
    {
        var path = output.Out ?? throw SkerryException.Usage("simulate needs --out FILE.");
        var table = simulation.Table;
        var zipped = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        var labelsPath = Path.ChangeExtension(zipped ? path[..^3] : path, ".labels.csv");
        Disk.RequireFree(labelsPath, output.Force);
        var id = Column.Words("id", i => table.SampleIds[i]);
        var data = Output.Table(path, table.SampleCount,
        [
            id,
            .. table.Annotations.Select(annotation => Column.Words(annotation.Name, i => annotation.Values[i])),
            .. table.Variables.Select((variable, j) => variable.IsNumeric
                ? Column.Numbers(variable.Name, i => table[i, j]) with { IsWhole = variable.Type != VariableType.Continuous }
                : Column.Words(variable.Name, i => double.IsNaN(table[i, j]) ? null : variable.Levels[(int)table[i, j]])),
        ]);
        Disk.WriteNamed(zipped ? data.Zipped() : data, output.Force);
        var labels = Column.Integers("label", i => simulation.Labels[i]);
        Disk.WriteNamed(Output.Table(labelsPath, table.SampleCount, [id, labels]), output.Force);
        if (!output.Quiet)
        {
            terminal.Say($"Wrote {Text.Count(table.SampleCount, "sample")} x {Text.Count(table.VariableCount, "variable")} "
                + $"to {path}, and their clusters to {labelsPath}");
        }
    }
}
