using System.CommandLine;
using System.Globalization;

namespace Skerry.Cli;

/// <summary>
/// Declares a command's options, each with how it changes a record of settings. An option that is not given changes nothing.
/// </summary>
internal sealed class OptionSet<T>(Command command)
{
    private readonly List<Func<ParseResult, T, T>> changes = [];

    public Command Command => command;

    public OptionSet<T> Text(string name, string value, string help, Func<T, string, T> change)
    {
        var option = new Option<string>(name) { Description = help, HelpName = value };
        command.Add(option);
        changes.Add((parsed, settings) => parsed.GetValue(option) is { } text ? change(settings, text) : settings);
        return this;
    }

    public OptionSet<T> Flag(string name, string help, Func<T, T> change)
    {
        var option = new Option<bool>(name) { Description = help, Arity = ArgumentArity.Zero };
        command.Add(option);
        changes.Add((parsed, settings) => parsed.GetValue(option) ? change(settings) : settings);
        return this;
    }

    public OptionSet<T> Integer(string name, string help, Func<T, int, T> change) =>
        Text(name, "N", help, (settings, text) => change(settings, OptionValues.Integer<int>(text, name)));

    public OptionSet<T> Number(string name, string help, Func<T, double, T> change) =>
        Text(name, "X", help, (settings, text) => change(settings, OptionValues.Number(text, name)));

    /// <summary>One of an enum's members, spelled in kebab case.</summary>
    public OptionSet<T> Choice<TEnum>(string name, string help, Func<T, TEnum, T> change)
        where TEnum : struct, Enum
    {
        var members = Enum.GetValues<TEnum>();
        var words = Array.ConvertAll(members, member => Json.Word(member));
        return Text(name, string.Join('|', words), help, (settings, text) =>
            Array.IndexOf(words, text.ToLowerInvariant()) is >= 0 and var at
                ? change(settings, members[at])
                : throw SkerryException.Usage($"{name} can be {string.Join(", ", words)}; not '{text}'."));
    }

    /// <summary>A list such as <c>a=1,b=2</c>, whose keys are those given.</summary>
    public OptionSet<T> Pairs(string name, string help, params (string Key, Func<T, double, T> Change)[] keys) =>
        Text(name, string.Join(',', keys.Select(key => key.Key + "=")), help, (settings, text) =>
            text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Aggregate(settings, (current, pair) =>
                pair.Split('=', StringSplitOptions.TrimEntries) is [var key, var value]
                && Array.Find(keys, known => known.Key == key).Change is { } change
                    ? change(current, OptionValues.Number(value, $"{name} {key}"))
                    : throw SkerryException.Usage(
                        $"{name} takes key=number with the keys {string.Join(", ", keys.Select(known => known.Key))}; not '{pair}'.")));

    public T Apply(ParseResult parsed, T defaults) => changes.Aggregate(defaults, (settings, change) => change(parsed, settings));
}

/// <summary>Numbers on the command line, which never follow the locale.</summary>
internal static class OptionValues
{
    public static TInteger Integer<TInteger>(string text, string option)
        where TInteger : struct, System.Numerics.IBinaryInteger<TInteger> =>
        TInteger.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value) ? value
            : throw SkerryException.Usage($"{option} takes a whole number, not '{text}'.");

    public static double Number(string text, string option) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value
            : throw SkerryException.Usage($"{option} takes a number, not '{text}'.");
}
