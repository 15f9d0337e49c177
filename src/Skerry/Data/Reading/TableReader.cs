using System.Globalization;
using System.IO.Compression;

namespace Skerry;

/// <summary>Reads a table from a file.</summary>
public static class TableReader
{
    /// <summary>Reads a file, or standard input for the path <c>-</c>.</summary>
    public static Table Read(string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        if (path != "-" && !File.Exists(path))
        {
            throw SkerryException.Input($"There is no file '{path}'.");
        }

        using var stream = path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        return Read(stream, options, cancellation);
    }

    /// <summary>Reads a stream to its end, and leaves it open.</summary>
    public static Table Read(Stream stream, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var rows = Rows(stream);
        if (rows.Count < 2 || rows.Any(row => row.Length != rows[0].Length))
        {
            throw SkerryException.Input("The file is empty or its rows differ in length.");
        }

        if (options.SamplesIn == SamplesIn.Columns || (options.SamplesIn is null && rows[0][0] is "" or "gene" && rows.Count > rows[0].Length))
        {
            rows = [.. Enumerable.Range(0, rows[0].Length).Select(j => rows.Select(row => row[j]).ToArray())];
        }

        var (header, body) = (rows[0], rows[1..]);
        var hasIds = header[0] is "id" or "" || !double.TryParse(body[0][0], CultureInfo.InvariantCulture, out _);
        var kept = Enumerable.Range(0, header.Length).Skip(hasIds ? 1 : 0)
            .Where(j => !options.Ignore.Contains(header[j]) && !options.Labels.Contains(header[j])).ToList();
        var cells = new double[body.Count * kept.Count];
        var variables = new List<Variable>();
        foreach (var j in kept)
        {
            var words = body.Select(row => row[j]).Where(word => word is not ("" or "NA")).ToList();
            List<string> levels = words.All(word => double.TryParse(word, CultureInfo.InvariantCulture, out _)) ? [] : [.. words.Distinct().Order(StringComparer.Ordinal)];
            for (var i = 0; i < body.Count; i++)
            {
                cells[(i * kept.Count) + variables.Count] = body[i][j] is "" or "NA" ? double.NaN
                    : levels.Count > 0 ? levels.IndexOf(body[i][j]) : double.Parse(body[i][j], CultureInfo.InvariantCulture);
            }

            var type = options.Types.GetValueOrDefault(header[j], levels.Count > 0 ? VariableType.Categorical : VariableType.Continuous);
            variables.Add(new Variable(header[j], type) { Levels = levels });
        }

        return new Table(cells, [.. body.Select((row, i) => hasIds ? row[0] : Text.Invariant($"{i + 1}"))], variables)
        {
            Annotations = [.. options.Labels.Select(name => Array.IndexOf(header, name) is var j and >= 0
                ? new Annotation(name, [.. body.Select(row => row[j] is "" or "NA" ? null : row[j])])
                : throw SkerryException.Input($"There is no column '{name}'."))],
        };
    }

    /// <summary>Reads a <c>variable,type</c> file for <see cref="ReadOptions.Types"/>.</summary>
    internal static Dictionary<string, VariableType> ReadTypes(string path)
    {
        using var stream = File.OpenRead(path);
        return Rows(stream).Skip(1).ToDictionary(row => row[0], row => Enum.Parse<VariableType>(row[1], ignoreCase: true));
    }

    internal static List<string[]> Rows(Stream stream)
    {
        var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        bytes.Position = 0;
        using var reader = new StreamReader(bytes.GetBuffer() is [0x1f, 0x8b, ..] ? new GZipStream(bytes, CompressionMode.Decompress) : bytes);
        var lines = reader.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Select(line => line.Split(lines[0].Contains('\t') ? '\t' : ',').Select(cell => cell.Trim('"')).ToArray())];
    }
}
