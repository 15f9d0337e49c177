namespace Skerry;

/// <summary>A label for each sample, such as its tissue or known class. It is shown and scored against, and never fitted.</summary>
/// <param name="Name">Unique within the table.</param>
/// <param name="Values">One for each sample; null where it is unknown.</param>
public sealed record Annotation(string Name, IReadOnlyList<string?> Values);
