using System.Runtime.CompilerServices;

namespace Skerry.Reading;

/// <summary>
/// Knows the binary formats by their first bytes, and the folders by their files. The libraries behind them are loaded only
/// when such a file is met.
/// </summary>
internal static class MatrixFiles
{
    private enum Format
    {
        None,
        Hdf5,
        Parquet,
        NumPy,
        MatrixMarket,
        RawFolder,
    }

    /// <summary>Null if the path is of none of these formats.</summary>
    public static LoadedTable? TryRead(string path, ReadOptions options, CancellationToken cancellation)
    {
        var format = path == "-" ? Format.None : InputFile.Naming(path, () => Recognize(path));
        return format == Format.None ? null : Read(format, new MatrixRequest(path, options, new ReadLog(), cancellation));
    }

    /// <summary>The files of a folder that are read; null if it is of none of these formats.</summary>
    public static IReadOnlyList<string>? FilesOf(string folder) => Recognize(folder) switch
    {
        Format.MatrixMarket => TenXFolder.Files(folder),
        Format.RawFolder => RawFolder.Files(folder),
        _ => null,
    };

    public static void WarnOfLayer(ReadOptions options, ReadLog log)
    {
        if (options.Layer is not null)
        {
            log.Warn("--layer has no effect: only an h5ad file has layers.");
        }
    }

    private static Format Recognize(string path)
    {
        if (Directory.Exists(path))
        {
            return RawFolder.IsOne(path) ? Format.RawFolder : TenXFolder.Matrices(path).Count > 0 ? Format.MatrixMarket : Format.None;
        }

        // Looking at the start of a pipe would use it up.
        if (!InputFile.IsPlainFile(path))
        {
            return Format.None;
        }

        using var file = InputFile.Open(path);
        var head = new byte[8];
        file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return head switch
        {
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => Format.Hdf5,
            [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..] => Format.NumPy,
            _ when InputFile.IsParquet(head) => Format.Parquet,
            _ => TenXFolder.IsMatrix(path) ? Format.MatrixMarket : Format.None,
        };
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static LoadedTable Read(Format format, MatrixRequest request) => InputFile.Naming(request.Path, () =>
    {
        var (_, options, log, _) = request;
        WarnOfUnused(options.Sheet, "--sheet", log);
        WarnOfUnused(options.HasHeader, "--header", log);
        WarnOfUnused(options.DecimalMark, "--decimal", log);
        WarnOfUnused(format == Format.Parquet ? null : options.Measure, "--measure", log);
        if (format != Format.Hdf5)
        {
            WarnOfLayer(options, log);
        }

        if (format == Format.Parquet)
        {
            return TableReader.Build(ParquetFile.Read(request), options, log);
        }

        var file = format switch
        {
            Format.Hdf5 => Hdf5File.Read(request),
            Format.NumPy => NumPyFile.Read(request),
            Format.RawFolder => RawFolder.Read(request),
            _ => TenXFolder.Read(request),
        };
        return new MatrixTable(file, options, log).Build();
    });

    private static void WarnOfUnused(object? value, string option, ReadLog log)
    {
        if (value is not null)
        {
            log.Warn($"{option} has no effect on a file of this format.");
        }
    }
}
