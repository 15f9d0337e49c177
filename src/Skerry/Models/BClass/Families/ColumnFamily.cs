using Skerry.Kernels.BClass;

namespace Skerry.Models.BClass;

/// <summary>
/// Asks for a variate in each group: the log of a Gamma(Shape + Slope x the statistic's sum), or a normal for a shape of 0.
/// </summary>
internal readonly record struct VariateRecipe(int Statistic, double Shape = 0, double Slope = 0);

/// <summary>
/// The host's side of one column's family: its sufficient statistics, its prior, and what the coefficients of those statistics mean.
/// The kernel's side is an <see cref="IFamilyKernel"/>.
/// </summary>
internal abstract class ColumnFamily
{
    public abstract FamilyKind Kind { get; }

    /// <summary>How many statistics a cell has, and how many parameters a group has.</summary>
    public abstract int Width { get; }

    /// <summary>Whether the statistics are indicators of which exactly one is set, and need no count beside them.</summary>
    public virtual bool IsIndicator => false;

    /// <summary>In the order of <see cref="FamilyPrior"/>.</summary>
    public abstract IReadOnlyList<double> Prior { get; }

    /// <summary>Zero for a family without a hyperparameter.</summary>
    public abstract double StartingHyper { get; }

    public abstract IEnumerable<VariateRecipe> Variates { get; }

    /// <summary>How many parameters are free to differ between two groups.</summary>
    public virtual int FreeParameters => Width;

    /// <summary>The length of what <see cref="Moments"/> gives.</summary>
    public virtual int MomentCount => Width;

    /// <summary>The family of a column of a table whose columns all vary.</summary>
    public static ColumnFamily Of(Table table, int variable, BClassOptions options)
    {
        var column = table.Variables[variable];
        var cells = Array.FindAll(table.Column(variable), cell => !double.IsNaN(cell));
        Array.Sort(cells);
        return (column.IsNumeric ? column.Type : VariableType.Categorical) switch
        {
            VariableType.Categorical or VariableType.Ordinal => new MultinomialFamily(column, cells, table.SampleCount, options.Prior),
            VariableType.Count => new PoissonFamily(column, cells, options.Prior),
            VariableType.Homoscedastic => new NormalFamily(cells, options.Prior, homoscedastic: true),
            _ => new NormalFamily(cells, options.Prior, options.Homoscedastic),
        };
    }

    /// <summary>Writes the statistics of a cell that is not missing over zeros.</summary>
    public abstract void Encode(double cell, Span<double> statistics);

    /// <summary>Which indicator a cell sets, where <see cref="IsIndicator"/> holds.</summary>
    public virtual int Level(double cell) => throw new NotSupportedException();

    /// <summary>The parameters' names in the draws files, for the column with this number.</summary>
    public abstract IEnumerable<string> ParameterNames(int number);

    /// <summary>A group's parameters in the column's own units.</summary>
    public abstract void Parameters(ReadOnlySpan<double> coefficients, Span<double> parameters);

    /// <summary>A group's moments, whose average over groups and draws describes their mixture.</summary>
    public abstract void Moments(ReadOnlySpan<double> coefficients, Span<double> moments);

    /// <summary>The distribution with these moments.</summary>
    public abstract ColumnLaw Law(ReadOnlySpan<double> moments);

    /// <summary>The rows of profiles.csv for one cluster.</summary>
    public virtual IEnumerable<(string? Level, double Mean, double? Sd)> Profile(ColumnLaw law)
    {
        var guess = law.Guess(0, 0);
        return [(null, guess.Value, guess.StandardDeviation)];
    }
}
