using Skerry.Fitting;
using Skerry.Models.Bcvs;

namespace Skerry;

/// <summary>The options of <see cref="Bcvs"/>. Without <see cref="FitOptions.Clusters"/>, 1 to 8 clusters are compared.</summary>
[Model("bcvs", typeof(BcvsPredictor), Title = "Gaussian mixture on selected factors",
    Citation = "Liu JS, Zhang JL, Palumbo MJ, Lawrence CE (2003). Bayesian clustering with variable and transformation selections. "
        + "Bayesian Statistics 7, 249–275. Oxford University Press.")]
public sealed record BcvsOptions : SamplerOptions, IModelOptions
{
    private const int MostFactors = 200;

    /// <summary>How many factors to make; by default one for every five samples, from 2 to 16. It is lowered to the table's rank.</summary>
    public int? Factors { get; init; }

    /// <summary>How the factors are made.</summary>
    public FactorReduction Reduce { get; init; }

    /// <summary>By default the anchor rule where factors come in order of variance, and otherwise a free choice.</summary>
    public FactorSelection? Selection { get; init; }

    /// <summary>
    /// By default independent where the factors are uncorrelated by construction, and joint for the variables themselves.
    /// </summary>
    public NoiseFactors? Noise { get; init; }

    /// <summary>The transformations to choose from.</summary>
    public FactorTransform Transform { get; init; }

    /// <summary>What is added to a factor before it is transformed; 0 gives the plain log. By default it is sampled.</summary>
    public double? FactorShift { get; init; }

    /// <summary>How the number of clusters is treated.</summary>
    public BcvsPartitions Partitions { get; init; }

    /// <summary>The priors.</summary>
    public BcvsPrior Prior { get; init; } = new();

    /// <summary>How many partitions each chain tries before it starts from the best; 1 is k-means.</summary>
    public int Starts { get; init; } = 24;

    internal override bool SplitsByClusters => Partitions == BcvsPartitions.Finite;

    internal override void Validate()
    {
        base.Validate();
        Prior.Validate();
        Require.Within(Factors, 1, MostFactors, "--factors");
        Require.Within(Starts, 1, 100_000, "--starts");
        Require.Finite(FactorShift, "--factor-shift");
        Require.That(FactorShift is null || Transform != FactorTransform.None, "--factor-shift needs --transform log or box-cox.");
    }

    internal override FitOptions WithDefaults(Table prepared)
    {
        var variables = prepared.VariableCount;
        var reduces = Reduce != FactorReduction.None;
        Require.That(reduces || variables <= MostFactors, Text.Invariant(
            $"--reduce none can take at most {MostFactors} variables, not {variables:N0}. Use --reduce pca, or --top-variables."));
        Require.That(reduces || !(Factors < variables),
            $"With --reduce none each of the {Text.Count(variables, "variable")} is a factor. "
            + "Leave out --factors, or use --top-variables or --ignore.");
        return (BcvsOptions)base.WithDefaults(prepared) with
        {
            Factors = Factors ?? (reduces
                ? Math.Min(Math.Clamp((prepared.SampleCount + 4) / 5, 2, 16), Math.Min(variables, prepared.SampleCount - 1)) : variables),
            Selection = Selection ?? (Reduce is FactorReduction.Pca or FactorReduction.Ca ? FactorSelection.Anchor : FactorSelection.Free),
            Noise = Noise ?? (reduces ? NoiseFactors.Independent : NoiseFactors.Joint),
        };
    }

    /// <summary>A ladder needs more rungs as samples are added, and soon spans too little to be worth its cost.</summary>
    internal override (int BurnIn, int Sweeps, int Temperatures) DefaultLength(Table prepared) => prepared.SampleCount switch
    {
        <= 60 => (1000, 6000, 5),
        <= 250 => (1000, 3000, 7),
        <= 1000 => (500, 1500, 4),
        <= 10_000 => (300, 1000, 1),
        _ => (200, 500, 1),
    };

    ClusteringResult IModelOptions.Fit(FitContext context) => BcvsFit.Run(context, this);
}
