using System.CommandLine;

namespace Skerry.Cli;

/// <summary>One subcommand. <see cref="App"/> finds every implementation, so a new command is one new file.</summary>
internal interface ICommand
{
    /// <summary>Its place in the help.</summary>
    int Order { get; }

    Command Build(Terminal terminal);
}
