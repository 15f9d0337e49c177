namespace Skerry.Cli;

/// <summary>The shells whose rules of quoting differ.</summary>
internal enum ShellKind
{
    Posix,
    PowerShell,
    CommandPrompt,
}

/// <summary>Writes arguments so that the user's shell reads them back as they are.</summary>
internal static class Quoting
{
    private static readonly ShellKind Current = Detect(OperatingSystem.IsWindows(), Environment.GetEnvironmentVariable);

    /// <summary>On Windows, Git Bash and Cygwin set MSYSTEM or SHELL, the command prompt sets PROMPT, and PowerShell sets none.</summary>
    public static ShellKind Detect(bool isWindows, Func<string, string?> variable) =>
        !isWindows || (variable("MSYSTEM") ?? variable("SHELL")) is not null ? ShellKind.Posix
        : variable("PROMPT") is not null ? ShellKind.CommandPrompt
        : ShellKind.PowerShell;

    public static string Command(IEnumerable<string> arguments) => string.Join(' ', arguments.Prepend("skerry").Select(Argument));

    public static string Argument(string text) => Argument(text, Current);

    public static string Argument(string text, ShellKind shell)
    {
        var plainMarks = shell == ShellKind.Posix ? "-_./:,=+@%" : "-_./:=+\\";
        if (text.Length > 0 && text.All(letter => char.IsAsciiLetterOrDigit(letter) || plainMarks.Contains(letter))
            && !(shell == ShellKind.PowerShell && text is ['-', not '-', ..]))
        {
            return text;
        }

        return shell switch
        {
            ShellKind.Posix => $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'",

            // Double quotes suit the command prompt too, should the guess of the shell be wrong.
            ShellKind.PowerShell when text.Any(IsActiveInPowerShell) || text.EndsWith('\\') => ForPowerShell(text),
            ShellKind.PowerShell => $"\"{text}\"",
            _ => ForCommandPrompt(text),
        };
    }

    private static bool IsActiveInPowerShell(char letter) => letter is '$' or '`' or '"' or (>= '\u201c' and <= '\u201e');

    /// <summary>PowerShell takes a typographic apostrophe for a quote too.</summary>
    private static string ForPowerShell(string text) =>
        $"'{string.Concat(text.Select(letter => new string(letter, letter is '\'' or (>= '\u2018' and <= '\u201b') ? 2 : 1)))}'";

    /// <summary>
    /// A quote is doubled. A percent sign would start a variable even within quotes, so it stands outside them, behind a caret.
    /// Backslashes are doubled wherever a quote follows them.
    /// </summary>
    private static string ForCommandPrompt(string text)
    {
        static string Guard(string part) => part + new string('\\', part.Length - part.TrimEnd('\\').Length);
        static string Quote(string part) => part.Length == 0 ? "" : $"\"{string.Join("\"\"", part.Split('"').Select(Guard))}\"";
        return text.Length == 0 ? "\"\"" : string.Join("^%", text.Split('%').Select(Quote));
    }
}
