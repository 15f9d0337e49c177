using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace Skerry.Cli;

/// <summary>
/// Says what is wrong with a command line. The parser takes an unknown option for a file's name and then blames the next word, so
/// unknown options are looked for first.
/// </summary>
internal static class ParseErrors
{
    /// <summary>Null if nothing is wrong.</summary>
    public static string? First(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var isRoot = command == parsed.RootCommandResult.Command;
        var error = parsed.Action is HelpAction && parsed.Errors.Count == 0 ? null
            : isRoot && parsed.UnmatchedTokens is [[not '-', ..] word, ..] ? UnknownCommand(word, command)
            : UnknownOption(parsed) is { } flag ? Explain(flag, command, parsed.RootCommandResult.Command)
            : parsed.Errors.Count > 0 ? parsed.Errors[0].Message
            : null;
        return error is null ? null : $"{error} See 'skerry{(isRoot ? "" : $" {command.Name}")} --help'.";
    }

    private static string UnknownCommand(string word, Command root) => $"There is no command '{word}'."
        + (Nearest(word, root.Subcommands.Select(command => command.Name)) is { } nearest ? $" Did you mean {nearest}?" : "");

    /// <summary>A word that looks like an option, and is neither an option's value, nor a file, nor after a bare --.</summary>
    private static string? UnknownOption(ParseResult parsed)
    {
        var values = parsed.CommandResult.Children.OfType<OptionResult>().SelectMany(option => option.Tokens)
            .ToHashSet<Token>(ReferenceEqualityComparer.Instance);
        return parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Where(token => token.Type == TokenType.Argument && !values.Contains(token))
            .Select(token => token.Value)
            .FirstOrDefault(word => word is ['-' or '\u2013' or '\u2014', _, ..] && !Path.Exists(word) && word.Any(char.IsAsciiLetter))
            ?.Split('=')[0];
    }

    private static string Explain(string flag, Command command, Command root)
    {
        var owners = root.Subcommands.Where(other => other.Options.Any(option => option.Name == flag)).Select(other => other.Name).ToList();
        var nearest = Nearest(flag, command.Options.Where(option => !option.Hidden).Select(option => option.Name).Append("--help"));
        return $"There is no option {flag} here."
            + (owners.Count > 0 ? $" It belongs to: {Text.List(owners, 8)}." : nearest is not null ? $" Did you mean {nearest}?" : "");
    }

    /// <summary>The name that a few slips of the fingers would give, or that was cut short; null if none is near.</summary>
    private static string? Nearest(string typed, IEnumerable<string> names)
    {
        static string Bare(string name) => name.TrimStart('-', '\u2013', '\u2014').ToLowerInvariant();
        var word = Bare(typed);
        int Distance(string name) => word.Length >= 3 && Bare(name).Contains(word, StringComparison.Ordinal)
            ? Math.Min(1, Bare(name).Length - word.Length)
            : Slips(word, Bare(name));
        return names.Where(name => Math.Abs(name.Length - typed.Length) < 20 && Distance(name) <= Math.Max(1, word.Length / 3))
            .MinBy(Distance);
    }

    /// <summary>The fewest letters to add, drop, change or swap with a neighbour (Damerau's distance).</summary>
    private static int Slips(string from, string to)
    {
        var slips = new int[from.Length + 1, to.Length + 1];
        for (var i = 0; i <= from.Length; i++)
        {
            for (var j = 0; j <= to.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    slips[i, j] = i + j;
                    continue;
                }

                var isSwap = i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1];
                var replacing = from[i - 1] == to[j - 1] ? slips[i - 1, j - 1] : 1 + (isSwap ? slips[i - 2, j - 2] : slips[i - 1, j - 1]);
                slips[i, j] = Math.Min(replacing, 1 + Math.Min(slips[i - 1, j], slips[i, j - 1]));
            }
        }

        return slips[from.Length, to.Length];
    }
}
