using MathNet.Numerics;
using Skerry.Kernels;
using Skerry.Kernels.BClass;

namespace Skerry.Models.BClass;

/// <summary>
/// A categorical or ordinal column. Its levels are the values that occur in it, whether indexes of words or numeric codes.
/// </summary>
internal sealed class MultinomialFamily : ColumnFamily
{
    private readonly Variable column;
    private readonly double[] codes;
    private readonly double weight;

    public MultinomialFamily(Variable column, double[] sorted, int samples, BClassPrior prior)
    {
        this.column = column;
        codes = [.. sorted.Distinct()];
        weight = prior.Levels ?? (prior.Paper ? 0.5 / samples / Width : 0.5);
        Prior = [0, 0, weight, SpecialFunctions.GammaLn(Width * weight) - (Width * SpecialFunctions.GammaLn(weight))];
    }

    public override FamilyKind Kind => FamilyKind.Multinomial;

    public override int Width => codes.Length;

    public override int FreeParameters => Width - 1;

    public override bool IsIndicator => true;

    public override IReadOnlyList<double> Prior { get; }

    public override double StartingHyper => 0;

    public override IEnumerable<VariateRecipe> Variates => codes.Select((_, level) => new VariateRecipe(level, weight, 1));

    public override int Level(double cell) => Array.BinarySearch(codes, cell);

    public override void Encode(double cell, Span<double> statistics) => statistics[Level(cell)] = 1;

    public override IEnumerable<string> ParameterNames(int number) => codes.Select((_, level) => Text.Invariant($"p.{number}.{level + 1}"));

    public override void Parameters(ReadOnlySpan<double> coefficients, Span<double> parameters)
    {
        for (var level = 0; level < Width; level++)
        {
            parameters[level] = LaneMath.Exp(coefficients[level]);
        }
    }

    public override void Moments(ReadOnlySpan<double> coefficients, Span<double> moments) => Parameters(coefficients, moments);

    /// <summary>Under a tiny prior weight a level's mean comes from draws too rare to be seen, so it is kept above zero.</summary>
    public override ColumnLaw Law(ReadOnlySpan<double> moments)
    {
        var probabilities = Array.ConvertAll(moments.ToArray(), probability => Math.Max(probability, 1e-9));
        var total = probabilities.Sum();
        return new MultinomialLaw(codes, Array.ConvertAll(probabilities, probability => probability / total));
    }

    public override IEnumerable<(string? Level, double Mean, double? Sd)> Profile(ColumnLaw law)
    {
        foreach (var (code, probability) in codes.Zip(((MultinomialLaw)law).Probabilities))
        {
            yield return (column.IsNumeric ? Text.Invariant($"{code}") : column.Levels[(int)code], probability, null);
        }
    }
}

/// <summary>A code that the fit never saw counts as missing.</summary>
/// <param name="Codes">The levels as cells hold them, in rising order.</param>
/// <param name="Probabilities">The probability of each.</param>
internal sealed record MultinomialLaw(double[] Codes, double[] Probabilities) : ColumnLaw
{
    private readonly double meanDeviance = Probabilities.Sum(p => -2 * p * Math.Log(p));
    private readonly double meanSquare = Probabilities.Sum(p => 4 * p * Math.Log(p) * Math.Log(p));

    public override double LogDensity(double cell) =>
        Array.BinarySearch(Codes, cell) is >= 0 and var level ? Math.Log(Probabilities[level]) : 0;

    public override (double Value, double Mean, double Variance) Misfit(double cell) =>
        Array.BinarySearch(Codes, cell) < 0 ? default : (-2 * LogDensity(cell), meanDeviance, meanSquare - (meanDeviance * meanDeviance));

    public override ImputedCell Guess(int sample, int variable)
    {
        var likeliest = Array.IndexOf(Probabilities, Probabilities.Max());
        return new ImputedCell(sample, variable, Codes[likeliest], double.NaN) { Probability = Probabilities[likeliest] };
    }
}
