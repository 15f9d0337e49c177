using System.CommandLine;
using Skerry.Runs;

namespace Skerry.Cli;

/// <summary>The command of one model. A subclass declares the model's own options.</summary>
internal abstract class FitCommand<TOptions>(string name, string description, int order) : ICommand
    where TOptions : FitOptions, new()
{
    private static bool hasRehearsed;

    public int Order => order;

    public Command Build(Terminal terminal)
    {
        var command = new Command(name, description);
        var options = new OptionSet<TOptions>(command).Search();
        Declare(options);
        options.Preparation().Machine();
        var arguments = new FitArguments(command);
        command.SetAction(parsed =>
        {
            var settings = options.Apply(parsed, new TOptions());
            settings.Validate();
            Rehearse(settings);
            arguments.Run(parsed, terminal, Labels(settings), WithLabelNames(settings));
        });
        return command;
    }

    protected abstract void Declare(OptionSet<TOptions> options);

    /// <summary>The columns or files that the model's options name, which are read as annotations.</summary>
    protected virtual IEnumerable<string?> Labels(TOptions options) => [];

    /// <summary>The options with each of <see cref="Labels"/> replaced by its <see cref="FitArguments.LabelName"/>.</summary>
    protected virtual TOptions WithLabelNames(TOptions options) => options;

    /// <summary>
    /// A tiny fit that runs the same code as the real one; null for a model whose fits take so long that compiling does not count.
    /// </summary>
    protected virtual ClusteringResult? Rehearsal(TOptions options) => null;

    /// <summary>
    /// Lane code cannot be compiled ahead of time, so a spare core compiles it, and the writers, while the data are being read.
    /// </summary>
    private void Rehearse(TOptions options)
    {
        if (Math.Min(options.Threads ?? int.MaxValue, Environment.ProcessorCount) < 2 || Interlocked.Exchange(ref hasRehearsed, true))
        {
            return;
        }

        new Thread(() =>
        {
            try
            {
                foreach (var output in Rehearsal(options) is { } result ? ResultFiles.Of(result) : [])
                {
                    output.Write(Stream.Null);
                }
            }
            catch (SkerryException)
            {
                // Whatever is wrong with the machine, the real fit will say.
            }
        })
        { IsBackground = true, Name = "skerry rehearsal" }.Start();
    }
}
