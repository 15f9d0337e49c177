using Skerry.Results;
using Skerry.Runs;

namespace Skerry.Cli;

/// <summary>Where a command's result goes, and how much it says.</summary>
internal sealed record OutputArguments
{
    public string? Out { get; init; }

    public bool Force { get; init; }

    public bool NoReport { get; init; }

    public bool Quiet { get; init; }

    public bool ProgressLines { get; init; }

    /// <summary>--out and --force.</summary>
    public static OptionSet<OutputArguments> Destination(System.CommandLine.Command command, string value, string help) =>
        new OptionSet<OutputArguments>(command)
            .Text("--out", value, help,
                (o, path) => o with { Out = path.Length > 0 ? path : throw SkerryException.Usage("--out is empty.") })
            .Flag("--force", "Replace what an earlier run wrote there.", o => o with { Force = true });

    /// <summary>The options of a command whose result is one table, which <see cref="WriteTable"/> delivers.</summary>
    public static OptionSet<OutputArguments> ForTable(System.CommandLine.Command command) =>
        Destination(command, "FILE", "The CSV file to write. Default: standard output.").Quiet();

    /// <summary>Prints a table, or writes it to <see cref="Out"/> and, unless quiet, says a summary in its place.</summary>
    public void WriteTable(Terminal terminal, int rows, IEnumerable<Column> columns, IEnumerable<string> summary)
    {
        var table = Output.Table(Out ?? "", rows, columns);
        if (Out is null)
        {
            terminal.Print(table);
            return;
        }

        Disk.WriteNamed(table, Force);
        foreach (var line in Quiet ? [] : summary)
        {
            terminal.Say(line);
        }
    }
}

/// <summary>Adds the switches of commands that write a run folder.</summary>
internal static class OutputArgumentsExtensions
{
    public static OptionSet<OutputArguments> Quiet(this OptionSet<OutputArguments> options) =>
        options.Flag("--quiet", "Print only warnings and errors.", o => o with { Quiet = true });

    public static OptionSet<OutputArguments> Reporting(this OptionSet<OutputArguments> options) =>
        options.Flag("--no-report", "Do not write report.html and the figures.", o => o with { NoReport = true })
            .Quiet()
            .Flag("--progress", "Print progress as lines that start with 'progress:', for a log or another program; even if quiet.",
                o => o with { ProgressLines = true });
}
