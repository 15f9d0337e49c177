namespace Skerry.Core;

/// <summary>Checks of options' values. Each names the option as the command line spells it.</summary>
internal static class Require
{
    public static void That(bool condition, string message)
    {
        if (!condition)
        {
            throw SkerryException.Usage(message);
        }
    }

    public static void Within(double? value, double least, double most, string option) =>
        That(value is null || (value >= least && value <= most), Text.Invariant($"{option} must be from {least} to {most}, not {value}."));

    public static void AtLeast(double? value, double least, string option) =>
        That(value is null || (value >= least && double.IsFinite(value.Value)),
            Text.Invariant($"{option} must be at least {least}, not {value}."));

    public static void Positive(double? value, string option) =>
        That(value is null || (value > 0 && double.IsFinite(value.Value)), Text.Invariant($"{option} must be above 0, not {value}."));

    public static void Finite(double? value, string option) =>
        That(value is null || double.IsFinite(value.Value), Text.Invariant($"{option} must be a finite number, not {value}."));
}
