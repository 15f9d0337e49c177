using System.Text;

namespace Skerry.Reading;

/// <summary>Weka's attribute-relation format, dense or sparse.</summary>
internal static class Arff
{
    public static Layout Read(RecordReader records)
    {
        var attributes = ReadAttributes(records);
        var grid = new Grid([.. attributes.Select(attribute => attribute.Name)]);
        var weighted = 0;
        while (NextLine(records) is { } whole)
        {
            var line = WithoutWeight(whole, out var weight);
            weighted += weight == 1 ? 0 : 1;
            var values = line.StartsWith('{') ? SparseValues(line, attributes, records) : Split(line, records);
            if (values.Count != attributes.Count)
            {
                throw SkerryException.Input(
                    $"{records.Place} has {Text.Count(values.Count, "value")} for {Text.Count(attributes.Count, "attribute")}.");
            }

            var row = grid.AddRow(records.Lines.Number);
            for (var column = 0; column < row.Length; column++)
            {
                row[column] = Cell(values[column], attributes[column], grid, column);
            }
        }

        if (weighted > 0)
        {
            records.Log.Warn($"The weights of {Text.Count(weighted, "instance")} are not used: every sample counts once.");
        }

        var named = attributes.FindLastIndex(attribute => attribute.Name.Equals("class", StringComparison.OrdinalIgnoreCase));
        var target = named >= 0 ? named : attributes is [_, .., { Levels: not null }] ? attributes.Count - 1 : -1;
        var layout = new Layout("ARFF", grid) { SamplesIn = SamplesIn.Rows, IsExact = true };
        for (var column = 0; column < grid.Width; column++)
        {
            layout.Columns[column] = column == target || attributes[column].IsText ? Role.Label : Role.Data;
            if (attributes[column].Levels is not null)
            {
                layout.Nominal.Add(column);
            }
        }

        if (target >= 0)
        {
            records.Log.Note($"{ReadLog.Quote(attributes[target].Name)} is taken for the class attribute, and is not a variable.");
        }

        return layout;
    }

    /// <summary>An instance may end in its weight: "1.5, red, {5}", or "{0 1.5}, {5}".</summary>
    private static string WithoutWeight(string line, out double weight)
    {
        var open = line.LastIndexOf('{');
        var close = open <= 0 ? -1 : line.IndexOf('}', open);
        if (close > 0 && line.AsSpan(close + 1).TrimStart() is [] or ['%', ..] && line[open - 1] is ',' or ' ' or '\t' or '}'
            && CellText.TryNumber(line[(open + 1)..close].Trim(), '.', out weight))
        {
            return line[..open].TrimEnd(',', ' ', '\t');
        }

        weight = 1;
        return line;
    }

    private static List<Declaration> ReadAttributes(RecordReader records)
    {
        const string Keyword = "@attribute";
        var attributes = new List<Declaration>();
        while (NextLine(records) is { } line)
        {
            if (line.StartsWith("@data", StringComparison.OrdinalIgnoreCase) && attributes.Count > 0)
            {
                return attributes;
            }

            if (line.StartsWith(Keyword, StringComparison.OrdinalIgnoreCase))
            {
                // A long list of levels may run over several lines.
                var at = Keyword.Length;
                var name = Token(line, ref at, " \t{", records);
                var type = line[at..].Trim();
                while ((type.Length == 0 || (type[0] == '{' && !type.Contains('}'))) && type.Length < 1 << 16
                    && NextLine(records) is { } more)
                {
                    type += more;
                }

                attributes.Add(Declare(name, type, records));
            }
            else if (!line.StartsWith("@relation", StringComparison.OrdinalIgnoreCase))
            {
                throw SkerryException.Input($"{records.Place}: {ReadLog.Quote(line)} stands where ARFF has an @attribute.");
            }
        }

        throw SkerryException.Input("The ARFF file is truncated: it ends before @data.");
    }

    private static Declaration Declare(string name, string type, RecordReader records)
    {
        if (type.StartsWith('{') && type.LastIndexOf('}') is var close and > 0)
        {
            var levels = Split(type[1..close], records);
            var isNumeric = levels.TrueForAll(level => CellText.TryNumber(level, '.', out _));
            return new Declaration(name, [.. levels], levels.FirstOrDefault("?"), isNumeric);
        }

        return type.Split(' ', '\t', '%', '[')[0].ToLowerInvariant() switch
        {
            "numeric" or "real" or "integer" => new Declaration(name, null, "0", IsNumeric: true),
            "string" or "date" => new Declaration(name, null, "?", IsNumeric: false),
            _ => throw SkerryException.Input(
                $"{records.Place}: attribute {ReadLog.Quote(name)} has the type {ReadLog.Quote(type)}, which is not read."),
        };
    }

    private static double Cell(string value, Declaration attribute, Grid grid, int column)
    {
        var isLevel = attribute.Levels?.Contains(value) == true;
        if (value == "?" || (!isLevel && CellText.IsMissing(value)))
        {
            return grid.Missing(column);
        }

        if (attribute.Levels is not null && !isLevel)
        {
            throw SkerryException.Input($"{grid.Place(grid.Height - 1, column)}: {ReadLog.Quote(value)} is not among the declared values.");
        }

        return attribute.IsNumeric && CellText.TryNumber(value, '.', out var number) ? number : grid.Word(value, column);
    }

    /// <summary>"{1 X, 3 Y}": an attribute that is not listed is 0, or has its first level.</summary>
    private static List<string> SparseValues(string line, List<Declaration> attributes, RecordReader records)
    {
        var values = attributes.ConvertAll(attribute => attribute.Unlisted);
        var pairs = line.LastIndexOf('}') is var close and > 0 ? Split(line[1..close], records, " \t,") : [""];
        for (var i = 0; i < pairs.Count; i += 2)
        {
            if (i + 1 == pairs.Count || !CellText.TryNumber(pairs[i], '\0', out var index) || index < 0 || index >= values.Count)
            {
                throw SkerryException.Input($"{records.Place} is not a complete sparse row of attribute numbers and values.");
            }

            values[(int)index] = pairs[i + 1];
        }

        return values;
    }

    /// <summary>Values are parted by commas; in a line without any, by spaces or tabs.</summary>
    private static List<string> Split(string line, RecordReader records, string? stops = null)
    {
        stops ??= line.Contains(',') ? "," : " \t";
        var values = new List<string>();
        for (var at = 0; line.AsSpan(at).TrimStart() is not ([] or ['%', ..]);)
        {
            values.Add(Token(line, ref at, stops + "%", records));
            at = line.Length - line.AsSpan(at).TrimStart().Length;
            at += at < line.Length && line[at] == ',' ? 1 : 0;
        }

        return values;
    }

    private static string Token(string line, ref int at, string stops, RecordReader records)
    {
        var from = at = line.Length - line.AsSpan(at).TrimStart().Length;
        if (at == line.Length || line[at] is not ('\'' or '"'))
        {
            at = line.AsSpan(from).IndexOfAny(stops) is var length and >= 0 ? from + length : line.Length;
            return line[from..at].TrimEnd();
        }

        var token = new StringBuilder();
        for (at++; at < line.Length && line[at] != line[from]; at++)
        {
            token.Append(line[at] == '\\' && at + 1 < line.Length ? line[++at] : line[at]);
        }

        return at++ < line.Length ? token.ToString() : throw SkerryException.Input($"{records.Place} has a quote that is never closed.");
    }

    private static string? NextLine(RecordReader records)
    {
        while (records.Lines.Next())
        {
            if (records.Decode(records.Lines.Current) is [not ('%' or '\u001a'), ..] line)
            {
                return line;
            }
        }

        return null;
    }

    private sealed record Declaration(string Name, HashSet<string>? Levels, string Unlisted, bool IsNumeric)
    {
        public bool IsText => Levels is null && !IsNumeric;
    }
}
