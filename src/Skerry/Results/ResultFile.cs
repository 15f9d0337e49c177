namespace Skerry.Results;

/// <summary>What one file of a run folder is to hold. A result only describes its files; the run folder writes them.</summary>
/// <param name="Path">Relative to the folder, with forward slashes.</param>
internal abstract record ResultFile(string Path);

/// <summary>A CSV file.</summary>
internal sealed record ResultTable(string Path, int Rows, IEnumerable<Column> Columns) : ResultFile(Path);

/// <summary>A file of plain text.</summary>
internal sealed record ResultText(string Path, string Content) : ResultFile(Path);
