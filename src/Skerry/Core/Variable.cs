using System.Text.Json.Serialization;

namespace Skerry;

/// <summary>What a column holds. Only <c>bclass</c> tells the numeric types apart.</summary>
public enum VariableType
{
    /// <summary>Real numbers.</summary>
    Continuous,

    /// <summary>Unordered levels.</summary>
    Categorical,

    /// <summary>A few ordered levels.</summary>
    Ordinal,

    /// <summary>Whole numbers from zero up.</summary>
    Count,

    /// <summary>Real numbers whose variance is the same in every cluster. Never inferred.</summary>
    Homoscedastic,
}

/// <summary>One column of a <see cref="Table"/>.</summary>
/// <param name="Name">Unique within the table.</param>
/// <param name="Type">What the column holds.</param>
public sealed record Variable(string Name, VariableType Type = VariableType.Continuous)
{
    /// <summary>
    /// The words of a column of words, whose cells are indexes into this list. Empty where the cells are the numbers that
    /// were read, even if those are codes for categories.
    /// </summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>The gene's symbol, such as CD3E, where the file gives one beside an id such as ENSG00000198851.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Symbol { get; init; }

    internal bool IsNumeric => Levels.Count == 0;
}
