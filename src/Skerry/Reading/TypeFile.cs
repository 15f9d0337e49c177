namespace Skerry.Reading;

/// <summary>Reads the <c>variable,type</c> lines of <c>--types</c>. The header is optional.</summary>
internal static class TypeFile
{
    public static Dictionary<string, VariableType> Read(string path) => InputFile.Read(path, stream =>
    {
        var types = new Dictionary<string, VariableType>();
        var rows = LabelFile.Rows(stream).Rows.FindAll(row => !LabelFile.IsComment(row));
        var hasHeader = rows is [[_, var heading, ..], ..] && heading.Contains("type", StringComparison.OrdinalIgnoreCase);
        foreach (var row in rows.Skip(hasHeader ? 1 : 0))
        {
            var word = row.ElementAtOrDefault(1) ?? "";
            if (!word.All(char.IsAsciiLetter) || !Enum.TryParse<VariableType>(word, ignoreCase: true, out var type))
            {
                throw SkerryException.Input($"The type of {ReadLog.Quote(row[0])} is {ReadLog.Quote(word)}. "
                    + "Each line should be variable,type with one of: continuous, categorical, ordinal, count, homoscedastic.");
            }

            if (!types.TryAdd(row[0], type) && types[row[0]] != type)
            {
                throw SkerryException.Input($"{ReadLog.Quote(row[0])} is given two different types.");
            }
        }

        return types;
    });
}
