using System.CommandLine;

namespace Skerry.Cli;

/// <summary>Parses the command line, runs the command, and turns each kind of failure into its exit code.</summary>
internal static class App
{
    private const int InternalFault = 1;
    private const int Interrupted = 130;

    public static int Run(string[] args, Terminal terminal) => Run(args, terminal, Discovery.All<ICommand>());

    public static int Run(string[] args, Terminal terminal, IEnumerable<ICommand> commands)
    {
        var root = new RootCommand("Bayesian clustering: which groups are in a table, which variables make them, and how sure that is.");
        foreach (var command in commands.OrderBy(command => command.Order))
        {
            root.Add(command.Build(terminal));
        }

        try
        {
            // Without a replacer, a file whose name starts with @ is a file and not a list of arguments.
            var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (ParseErrors.First(parsed) is { } error)
            {
                throw SkerryException.Usage(error);
            }

            return parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
        }
        catch (Exception failure)
        {
            return Explain(failure is AggregateException many ? many.Flatten().InnerExceptions[0] : failure, terminal);
        }
    }

    private static int Explain(Exception failure, Terminal terminal)
    {
        var (code, message) = failure switch
        {
            SkerryException known => ((int)known.Kind, known.Message),
            OperationCanceledException => (Interrupted, "Interrupted."),
            OutOfMemoryException => ((int)FailureKind.Resource, "Out of memory. --top-variables makes the table smaller."),
            IOException or UnauthorizedAccessException => ((int)FailureKind.Resource, failure.Message),
            _ => (InternalFault, $"Internal fault; please report it.\n{failure}"),
        };
        terminal.Fail(message);
        return code;
    }
}
