using System.CommandLine;

namespace Skerry.Cli;

internal sealed class CombineCommand : ICommand
{
    public int Order => 110;

    public Command Build(Terminal terminal)
    {
        var runs = new Argument<string[]>("RUN")
        {
            Description = "Finished runs of the same data and settings.",
            Arity = ArgumentArity.OneOrMore,
        };
        var command = new Command("combine", "Join chains, or numbers of clusters, that were run apart.") { runs };
        var outputs = OutputArguments.Destination(command, "DIR", "The folder for the combined run.").Reporting();
        var options = new OptionSet<ResumeOptions>(command).Continuation();
        command.SetAction(parsed =>
        {
            var output = outputs.Apply(parsed, new());
            var folder = output.Out ?? throw SkerryException.Usage("combine needs --out DIR.");
            RunDelivery.Run(terminal, output, folder, progress =>
                RunFolder.Combine(
                    folder, parsed.GetRequiredValue(runs), options.Apply(parsed, new()), output.Force, progress, terminal.Interrupt));
        });
        return command;
    }
}
