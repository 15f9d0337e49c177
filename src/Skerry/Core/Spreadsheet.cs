using System.Globalization;

namespace Skerry.Core;

/// <summary>Keeps users' text from being run when a result is opened in a spreadsheet.</summary>
internal static class Spreadsheet
{
    /// <summary>
    /// Whether a spreadsheet would take the text for a formula. It then gets an apostrophe, as does text that seems to have one.
    /// </summary>
    public static bool LooksLikeFormula(string text) =>
        text.TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !double.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out _);

    /// <summary>The warning, if any of these texts will get an apostrophe.</summary>
    public static IEnumerable<string> FormulaWarning(IEnumerable<string> texts) =>
        texts.Where(LooksLikeFormula).Distinct().ToList() is [_, ..] formulas
            ? [$"Names that a spreadsheet would run as formulas get a leading apostrophe in CSV files: {Text.List(formulas)}."]
            : [];
}
