using System.Text.Json.Serialization;

namespace Skerry.Models.BClass;

/// <summary>The predictive distribution of one column, in one cluster or for one missing cell. It is stored in model.json.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "family")]
[JsonDerivedType(typeof(NormalLaw), "normal")]
[JsonDerivedType(typeof(PoissonLaw), "poisson")]
[JsonDerivedType(typeof(MultinomialLaw), "multinomial")]
internal abstract record ColumnLaw
{
    /// <summary>Up to a term that is the same in every cluster.</summary>
    public abstract double LogDensity(double cell);

    /// <summary>
    /// How badly a cell fits, on the scale of a squared z-score, with that figure's mean and variance for cells that do fit.
    /// </summary>
    public abstract (double Value, double Mean, double Variance) Misfit(double cell);

    public abstract ImputedCell Guess(int sample, int variable);
}
