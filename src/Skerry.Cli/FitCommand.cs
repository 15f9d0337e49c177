using System.CommandLine;

namespace Skerry.Cli;

/// <summary>The command of one model. A subclass declares the model's own options.</summary>
internal abstract class FitCommand<TOptions>(string name, string description, int order) : ICommand
    where TOptions : FitOptions, new()
{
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
            arguments.Run(parsed, terminal, Labels(settings), WithLabelNames(settings));
        });
        return command;
    }

    protected abstract void Declare(OptionSet<TOptions> options);

    /// <summary>The columns or files that the model's options name, which are read as annotations.</summary>
    protected virtual IEnumerable<string?> Labels(TOptions options) => [];

    /// <summary>The options with each of <see cref="Labels"/> replaced by its <see cref="FitArguments.LabelName"/>.</summary>
    protected virtual TOptions WithLabelNames(TOptions options) => options;
}
