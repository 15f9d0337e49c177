using System.CommandLine;

namespace Skerry.Cli;

internal sealed class ReportCommand : ICommand
{
    public int Order => 90;

    public Command Build(Terminal terminal)
    {
        var run = new Argument<string>("RUN") { Description = "The run folder." };
        var command = new Command("report", "Write report.html and the figures again, from a run folder alone.") { run };
        var outputs = new OptionSet<OutputArguments>(command).Quiet();
        command.SetAction(parsed =>
        {
            var folder = parsed.GetRequiredValue(run);
            var page = RunDelivery.WriteReport(folder);
            if (!outputs.Apply(parsed, new()).Quiet)
            {
                terminal.Say($"The report is {page}");
            }
        });
        return command;
    }
}
