namespace Skerry.Reading;

/// <summary>The largest input that is read. Each is far above real use, and stops a damaged or wrong file early.</summary>
internal static class Limits
{
    /// <summary>After decompression.</summary>
    public const long FileBytes = 64L << 30;

    /// <summary>A workbook, packed or unpacked. It is held in memory while it is read.</summary>
    public const int WorkbookBytes = 1 << 30;

    public const int LineBytes = 64 << 20;

    /// <summary>Rows, and likewise columns: so samples, and likewise variables.</summary>
    public const int RowsOrColumns = 5_000_000;

    /// <summary>Those that are stored: in a sparse matrix the zeros do not count.</summary>
    public const long Cells = 2_000_000_000;

    public const string Advice =
        "Cut the file down first, for example to its most variable genes; --top-variables acts only after reading.";

    private const int BestGzipRatio = 1032;

    /// <summary>The most that a file can unpack to. A size beyond it is damage, and is refused before any memory is taken.</summary>
    public static long MostUnpackedBytes(long fileBytes) => BestGzipRatio * fileBytes;

    /// <summary>For a table whose every cell is stored.</summary>
    public static void RequireSize(long rows, long columns)
    {
        RequireSides(rows, columns);
        if (rows * columns > Cells)
        {
            throw Exceeded("The table", Cells, "cell");
        }
    }

    public static void RequireSides(long rows, long columns)
    {
        if (rows > RowsOrColumns || columns > RowsOrColumns)
        {
            throw Exceeded("The table", RowsOrColumns, rows > RowsOrColumns ? "row" : "column");
        }
    }

    public static SkerryException Exceeded(string what, long limit, string unit) =>
        SkerryException.Input($"{what} is over the limit of {Text.Count(limit, unit)}. {Advice}");
}
