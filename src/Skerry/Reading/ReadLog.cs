namespace Skerry.Reading;

/// <summary>Collects what becomes <see cref="Table.Notes"/> and <see cref="Table.Warnings"/>. Nothing is said twice.</summary>
internal sealed class ReadLog
{
    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    public void Note(string note) => AddOnce(Notes, note);

    public void Warn(string warning) => AddOnce(Warnings, warning);

    /// <summary>The same table, with these notes and warnings after its own.</summary>
    public Table AddTo(Table table) => new(table) { Notes = [.. table.Notes, .. Notes], Warnings = [.. table.Warnings, .. Warnings] };

    /// <summary>A user's text in quotes, cut short enough for a message.</summary>
    public static string Quote(string text) => text.Length > 60 ? $"'{text[..57]}...'" : $"'{text}'";

    private static void AddOnce(List<string> lines, string line)
    {
        if (!lines.Contains(line))
        {
            lines.Add(line);
        }
    }
}
