using System.Text;
using Skerry.Reading;

namespace Skerry;

/// <summary>
/// Reads delimited text, Excel workbooks, GEO series matrices and data sets, GCT, RES, PCL, CDT, featureCounts and ARFF,
/// gzipped or not; and, by their paths, h5ad, 10x, Parquet and NumPy files. What was decided on the way is in
/// <see cref="Table.Notes"/>, and what is suspect in <see cref="Table.Warnings"/>.
/// </summary>
public static class TableReader
{
    /// <summary>Reads a file, a folder or list of one file for each sample, or standard input for the path <c>-</c>.</summary>
    /// <exception cref="SkerryException">The file is missing, damaged or ambiguous, or does not fit the options or the memory.</exception>
    public static Table Read(string path, ReadOptions? options = null, CancellationToken cancellation = default) =>
        Load(path, options, cancellation).Table;

    /// <summary>Reads a stream to its end, and leaves it open.</summary>
    /// <exception cref="SkerryException">The content is damaged or ambiguous, or does not fit the options or the memory.</exception>
    public static Table Read(Stream stream, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return SampleSheet.Join(options ?? new(), own => Load(stream, "", own, cancellation)).Table;
    }

    internal static LoadedTable Load(string path, ReadOptions? options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        return SampleSheet.Join(options ?? new(), own => LoadData(path, own, cancellation));
    }

    private static LoadedTable LoadData(string path, ReadOptions options, CancellationToken cancellation)
    {
        if (options.OtherFiles.Count == 0 && MatrixFiles.TryRead(path, options, cancellation) is { } matrix)
        {
            return matrix;
        }

        if (options.OtherFiles.Count == 0 && !Directory.Exists(path))
        {
            return InputFile.Read(path, stream => Load(stream, path, options, cancellation));
        }

        var log = new ReadLog();
        var layout = options.OtherFiles.Count > 0
            ? new SampleFiles([path, .. options.OtherFiles], options, log, cancellation).Read()
            : SampleFolder.Read(path, options, log, cancellation);
        return Build(layout, options, log);
    }

    private static LoadedTable Load(Stream stream, string path, ReadOptions options, CancellationToken cancellation)
    {
        var log = new ReadLog();
        var unpacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        var records = InputFile.Records(stream, options.Sheet, log, cancellation);
        var extension = Path.GetExtension(unpacked).ToLowerInvariant();
        var layout = ReadSignedFormat(records, extension, options) ?? PlainTable.Read(records, path, extension, options, cancellation);
        if (layout.TakesClassFile && Path.ChangeExtension(unpacked, ".cls") is var classFile && File.Exists(classFile))
        {
            AddClasses(layout, classFile, log);
        }

        return Build(layout, options, log);
    }

    internal static LoadedTable Build(Layout layout, ReadOptions options, ReadLog log)
    {
        MatrixFiles.WarnOfLayer(options, log);
        log.Notes.Insert(0, $"Read as {layout.Format}.");
        var builder = new TableBuilder(layout, options, log);
        return new LoadedTable(builder.Build(), layout.Format, builder.SamplesIn);
    }

    /// <summary>Null for a file that does not start with the signature of a format.</summary>
    private static Layout? ReadSignedFormat(RecordReader records, string extension, ReadOptions options)
    {
        var start = FirstLine(records.Lines);
        bool Starts(string signature) => start.StartsWith(signature, StringComparison.OrdinalIgnoreCase);
        if (Starts("!Series_") || Starts("!Sample_"))
        {
            records.Delimiter = start.FirstOrDefault(letter => letter is '\t' or ',' or ';', '\t');
            return Geo.ReadSeriesMatrix(records, options);
        }

        return start switch
        {
            ['#', '1', '.', '2' or '3'] or ['#', '1', '.', '2' or '3', '\t' or ',' or ';', ..] => GenePattern.ReadGct(records, options),
            ['^', ..] when start.Contains('=') || Starts("^Annotation") => Geo.ReadSoft(records, options),
            _ when Starts("@relation") || Starts("@attribute") => Arff.Read(records),
            _ when start.Split('\t', 5) is [_, var second, _, "", ..] && (extension == ".res" || second == "Accession") =>
                GenePattern.ReadRes(records, options),
            _ => null,
        };
    }

    /// <summary>The start of the first line that is neither empty nor an ARFF comment, without quotes. Nothing is consumed.</summary>
    private static string FirstLine(LineReader lines)
    {
        var text = lines.Peek().AsSpan();
        while ((text = text.TrimStart(" \r\n"u8)).Length > 0)
        {
            var length = text.IndexOfAny("\r\n"u8) is var end and >= 0 ? end : text.Length;
            if (text[0] != '%' && text[..length].ContainsAnyExcept((byte)'\t'))
            {
                return Encoding.Latin1.GetString(text[..Math.Min(length, 500)]).Replace("\"", "", StringComparison.Ordinal).TrimEnd(' ');
            }

            text = text[length..];
        }

        return "";
    }

    /// <summary>Nobody asked for the file, so one that does not fit is only warned of.</summary>
    private static void AddClasses(Layout layout, string path, ReadLog log)
    {
        var samples = Layout.Where(layout.Columns, Role.Data);
        try
        {
            var classes = LabelFile.Read(path, samples.ConvertAll(layout.ColumnName));
            var values = new string?[layout.Grid.Width];
            for (var i = 0; i < samples.Count; i++)
            {
                values[samples[i]] = classes.Values[i];
            }

            layout.ColumnLabels.Add(classes with { Values = values });
            log.Note($"The annotation '{classes.Name}' comes from {Path.GetFileName(path)}.");
        }
        catch (SkerryException failure)
        {
            log.Warn($"The class file was not used. {failure.Message}");
        }
    }
}

/// <summary>A table with the form that its file had.</summary>
internal sealed record LoadedTable(Table Table, string Format, SamplesIn SamplesIn);
