namespace Skerry.Cli;

/// <summary>Writes arguments so that a POSIX shell reads them back as they are.</summary>
internal static class Quoting
{
    public static string Command(IEnumerable<string> arguments) => string.Join(' ', arguments.Prepend("skerry").Select(Argument));

    public static string Argument(string text) =>
        text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || "-_./:,=+@%".Contains(c, StringComparison.Ordinal))
            ? text
            : $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
