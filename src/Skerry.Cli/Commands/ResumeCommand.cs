using System.CommandLine;
using Skerry.Runs;

namespace Skerry.Cli;

internal sealed class ResumeCommand : ICommand
{
    public int Order => 100;

    public Command Build(Terminal terminal)
    {
        var run = new Argument<string>("RUN") { Description = "The run folder." };
        var command = new Command("resume", "Continue a stopped run, or lengthen a finished one.") { run };
        var options = new OptionSet<ResumeOptions>(command).Continuation();
        var outputs = new OptionSet<OutputArguments>(command).Reporting();
        command.SetAction(parsed =>
        {
            var folder = parsed.GetRequiredValue(run);
            var resume = options.Apply(parsed, new());
            var output = outputs.Apply(parsed, new());
            if (resume.Sweeps is null && IsFinished(folder))
            {
                terminal.Warn([$"The run in {folder} is finished already; --sweeps lengthens a sampler's run."]);
                RunDelivery.Conclude(terminal, output, folder);
                return;
            }

            RunDelivery.Run(terminal, output, folder, progress => RunFolder.Resume(folder, resume, progress, terminal.Interrupt));
        });
        return command;
    }

    private static bool IsFinished(string folder)
    {
        using var workspace = Workspace.Open(folder);
        if (!workspace.HasResult || JobFile.Exists(workspace.Staging))
        {
            return false;
        }

        workspace.DiscardStaging();
        RunRecord.Read(folder).Source.RequireUnchanged();
        Checkpoints.Verify(folder);
        return true;
    }
}
