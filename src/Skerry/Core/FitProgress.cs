namespace Skerry;

/// <summary>How far a fit has come.</summary>
/// <param name="Stage">What it is doing, such as "sampling".</param>
/// <param name="Fraction">How much of that stage is done, from 0 to 1.</param>
public readonly record struct FitProgress(string Stage, double Fraction);
