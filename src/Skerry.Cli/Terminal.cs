namespace Skerry.Cli;

/// <summary>Where a command prints, and how it learns of an interruption.</summary>
/// <param name="Out">The summary.</param>
/// <param name="Error">Progress, warnings and errors.</param>
/// <param name="IsInteractive">Whether a person is watching <paramref name="Error"/>, so that a progress bar may be drawn.</param>
/// <param name="Interrupt">Set by SIGINT and SIGTERM.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive, CancellationToken Interrupt)
{
    private readonly System.Diagnostics.Stopwatch clock = System.Diagnostics.Stopwatch.StartNew();

    /// <summary>Since the command began, which is a moment after its process did.</summary>
    public double SecondsSinceStart => clock.Elapsed.TotalSeconds;

    public void Say(string line = "") => Out.WriteLine(Printable(line));

    /// <summary>Prints what would have been a file.</summary>
    public void Print(Runs.Output output)
    {
        using var bytes = new MemoryStream();
        output.Write(bytes);
        Out.Write(System.Text.Encoding.UTF8.GetString(bytes.ToArray()));
    }

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            Error.WriteLine($"warning: {Printable(warning)}");
        }
    }

    public void Fail(string message) => Error.WriteLine($"error: {Printable(message)}");

    /// <summary>Names come from users' files, and must not be able to steer the terminal.</summary>
    private static string Printable(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? '?' : c));
}
