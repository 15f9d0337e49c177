using System.Text.Json.Nodes;

namespace Skerry.Results;

/// <summary>What a stage that follows the fit adds to a result. Each part comes after the model's own.</summary>
internal sealed record ResultSection
{
    public IReadOnlyList<ResultFile> Files { get; init; } = [];

    /// <summary>Entries of summary.json.</summary>
    public JsonObject Summary { get; init; } = [];

    /// <summary>Columns of assignments.csv.</summary>
    public IReadOnlyList<Column> SampleColumns { get; init; } = [];

    /// <summary>Lines of the printed summary and of the report.</summary>
    public IReadOnlyList<string> Highlights { get; init; } = [];
}
