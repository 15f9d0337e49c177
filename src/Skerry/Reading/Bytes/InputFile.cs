using System.Text;

namespace Skerry.Reading;

/// <summary>Turns any file into records of UTF-8 text, going by its first bytes and never by its name.</summary>
internal static class InputFile
{
    private const int HeadBytes = 512;

    /// <summary>Opens a path, or standard input for "-", and puts the path in front of any complaint.</summary>
    public static T Read<T>(string path, Func<Stream, T> read)
    {
        if (path != "-" && !File.Exists(path))
        {
            throw SkerryException.Input(Directory.Exists(path) ? $"'{path}' is a folder, not a file." : $"There is no file '{path}'.");
        }

        return Naming(path == "-" ? "Standard input" : path, () =>
        {
            using var stream = path == "-" ? Console.OpenStandardInput() : Open(path);
            return read(stream);
        });
    }

    /// <summary>Sharing for writing lets a file be read while Excel has it open.</summary>
    public static FileStream Open(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16, FileOptions.SequentialScan);

    /// <summary>False for what can be read only once, such as a pipe, which has no length.</summary>
    public static bool IsPlainFile(string path) => File.Exists(path)
        && (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is FileInfo { Exists: true, Length: > 0 };

    /// <summary>After Parquet's signature comes a byte that no heading such as PAR1 or PAR1B has there.</summary>
    public static bool IsParquet(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < (byte)' ' and not ((byte)'\t' or (byte)'\n' or (byte)'\r'), ..];

    /// <summary>Puts a name in front of any complaint.</summary>
    public static T Naming<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (SkerryException failure) when (failure.Kind == FailureKind.Input)
        {
            throw SkerryException.Input($"{name}: {failure.Message}", failure);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw SkerryException.Input($"{name} cannot be read: {failure.Message}", failure);
        }
    }

    public static RecordReader Records(Stream stream, string? sheet, ReadLog log, CancellationToken cancellation = default)
    {
        var shareRead = ShareRead(stream);
        (var head, stream) = Unpack(stream);
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xd0, 0xcf, 0x11, 0xe0, ..])
        {
            return Workbook.Records(new JoinedStream(new MemoryStream(head), stream), sheet, log, cancellation);
        }

        if (sheet is not null)
        {
            log.Warn("--sheet has no effect: the file is not a workbook.");
        }

        var (wide, markLength) = WideEncoding(head);
        if (wide is null && Unreadable(head.AsSpan(markLength)) is { } what)
        {
            throw SkerryException.Input($"This is {what}");
        }

        stream = new JoinedStream(new MemoryStream(head, markLength, head.Length - markLength), stream);
        if (wide is not null)
        {
            log.Note($"The text is {wide.WebName.ToUpperInvariant()}.");
            stream = Encoding.CreateTranscodingStream(stream, wide, Encoding.UTF8);
        }

        return new RecordReader(new LineReader(stream, cancellation) { ShareRead = shareRead }, log);
    }

    /// <summary>The bytes of a file that may be gzipped.</summary>
    public static Stream Unpacked(Stream file)
    {
        var (head, rest) = Unpack(file);
        return new JoinedStream(new MemoryStream(head), rest);
    }

    private static (byte[] Head, Stream Remainder) Unpack(Stream stream)
    {
        var head = Head(stream);

        // Browsers sometimes pack a .gz download a second time.
        for (var layer = 0; layer < 2 && head is [0x1f, 0x8b, ..]; layer++)
        {
            stream = new CheckedGzipStream(new JoinedStream(new MemoryStream(head), stream));
            head = Head(stream);
        }

        return (head, stream);
    }

    private static Func<double>? ShareRead(Stream file)
    {
        if (!file.CanSeek || file.Length <= file.Position)
        {
            return null;
        }

        var first = file.Position;
        var length = file.Length - first;
        return () => (double)(file.Position - first) / length;
    }

    private static byte[] Head(Stream stream)
    {
        var head = new byte[HeadBytes];
        return head.AsSpan(0, stream.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false)).ToArray();
    }

    /// <summary>UTF-16 or UTF-32, by the byte-order mark or by the zero half of Latin letters; and the length of any mark.</summary>
    private static (Encoding? Wide, int MarkLength) WideEncoding(byte[] head) => head switch
    {
        [0xef, 0xbb, 0xbf, ..] => (null, 3),
        [0xff, 0xfe, 0, 0, ..] => (new UTF32Encoding(bigEndian: false, false, true), 4),
        [0, 0, 0xfe, 0xff, ..] => (new UTF32Encoding(bigEndian: true, false, true), 4),
        [0xff, 0xfe, ..] => (new UnicodeEncoding(bigEndian: false, false, true), 2),
        [0xfe, 0xff, ..] => (new UnicodeEncoding(bigEndian: true, false, true), 2),
        [>= 9, 0, >= 9, 0, >= 9, 0, ..] => (new UnicodeEncoding(bigEndian: false, false, true), 0),
        [0, >= 9, 0, >= 9, 0, >= 9, ..] => (new UnicodeEncoding(bigEndian: true, false, true), 0),
        _ => (null, 0),
    };

    private static string? Unreadable(ReadOnlySpan<byte> head)
    {
        const string Export = "Export the table as CSV.";
        const string ByPath = "It can be read only from a file on disk, not gzipped and not through a pipe. Unpack it, and give its path.";
        var start = Encoding.Latin1.GetString(head).TrimStart(' ', '\r', '\n');
        bool Starts(string signature) => start.StartsWith(signature, StringComparison.OrdinalIgnoreCase);
        return start switch
        {
            ['B', 'Z', 'h', _, '1', 'A', 'Y', ..] => "a bzip2 file. Unpack it with bunzip2; only gzip is read directly.",
            _ when Starts("\u00fd7zXZ") => "an xz file. Unpack it with unxz; only gzip is read directly.",
            _ when Starts("(\u00b5/\u00fd") => "a Zstandard file. Unpack it with unzstd; only gzip is read directly.",
            _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) && head.Contains((byte)0) => "a tar archive. Unpack it first.",
            _ when Starts("\u0089HDF") => $"an HDF5 file, such as h5ad. {ByPath}",
            _ when Starts("\u0093NUMPY") => $"a NumPy array. {ByPath}",
            _ when IsParquet(head) => $"a Parquet file. {ByPath}",
            _ when Starts("X\n\0") || Starts("RDX2\n") || Starts("RDX3\n") => "an R data file. Export the table with write.csv.",
            _ when Starts("%%MatrixMarket") =>
                "a Matrix Market file, which holds no names. Give a folder with matrix.mtx, barcodes.tsv and features.tsv.",
            _ when Starts("<!doctype") || Starts("<html") || Starts("<?xml") => $"a web page or XML, perhaps a failed download. {Export}",
            _ when Starts("{\"") || Starts("[{") || Starts("[[") || Starts("{\n") || Starts("[\n") => $"JSON. {Export}",
            _ when Starts("%PDF") || head.Contains((byte)0) => $"a binary file, neither text nor a workbook. {Export}",
            _ => null,
        };
    }
}
