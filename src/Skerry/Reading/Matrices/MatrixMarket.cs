using System.Runtime.CompilerServices;
using System.Text;

namespace Skerry.Reading;

/// <summary>Matrix Market's coordinate form: a banner, the shape, and then a row, a column and a value on each line.</summary>
internal sealed class MatrixMarket
{
    /// <summary>The shortest line of an entry: "1 1" and its end.</summary>
    private const int LeastLineBytes = 4;

    private readonly LineReader lines;
    private readonly MatrixRequest request;
    private readonly bool hasValues;
    private readonly int entries;
    private bool isExact = true;

    /// <summary>Reads up to the first entry.</summary>
    public MatrixMarket(FileStream file, MatrixRequest request)
    {
        this.request = request;
        lines = new LineReader(InputFile.Unpacked(file), request.Cancellation);
        var banner = lines.Next() ? Encoding.Latin1.GetString(lines.Current).ToLowerInvariant() : "";
        var words = banner.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (words is not ["%%matrixmarket", "matrix", "coordinate", "integer" or "real" or "double" or "pattern", "general"])
        {
            throw SkerryException.Input("The matrix must start with '%%MatrixMarket matrix coordinate integer general', or 'real' "
                + $"for 'integer'. It starts with {ReadLog.Quote(banner)}.");
        }

        hasValues = words[3] != "pattern";
        var shape = NextLine() ? lines.Current : default;
        if (!TryWhole(ref shape, out var rows) || !TryWhole(ref shape, out var columns) || !TryWhole(ref shape, out var stated))
        {
            throw Fault("should give the numbers of rows, columns and entries");
        }

        if (stated > Limits.MostUnpackedBytes(file.Length) / LeastLineBytes)
        {
            throw Fault($"promises {Text.Count(stated, "value")}, more than the truncated or damaged file can hold");
        }

        Rows = rows;
        Columns = columns;
        entries = stated <= Limits.Cells ? (int)stated : throw Limits.Exceeded("The matrix", Limits.Cells, "stored value");
    }

    public long Rows { get; }

    public long Columns { get; }

    public SparseCells Read(bool samplesInRows)
    {
        var samples = samplesInRows ? Rows : Columns;
        var variables = samplesInRows ? Columns : Rows;
        var cells = new MatrixCells(samples, variables, linesAreSamples: true, request);
        cells.RequireShape();
        cells.RequireMemory((double)(sizeof(int) + sizeof(float)) * entries);
        var gathered = new SparseEntries((int)samples, (int)variables, entries);
        ReadEntries(gathered, samplesInRows);
        if (NextLine())
        {
            throw Fault($"is beyond the {Text.Count(entries, "value")} that the matrix promises");
        }

        if (!isExact)
        {
            request.Log.Note("The values are kept in single precision, to about seven digits.");
        }

        return cells.Sparse(gathered.Compress());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryWhole(ref ReadOnlySpan<byte> text, out long number)
    {
        var at = 0;
        while (at < text.Length && text[at] <= ' ')
        {
            at++;
        }

        var first = at;
        for (number = 0; at < text.Length && (uint)(text[at] - '0') <= 9; at++)
        {
            number = (10 * number) + (text[at] - '0');
        }

        text = text[at..];
        return at - first is > 0 and <= 18 && (text.IsEmpty || text[0] <= ' ');
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadEntries(SparseEntries gathered, bool samplesInRows)
    {
        for (var entry = 0; entry < entries; entry++)
        {
            if (!NextLine())
            {
                throw SkerryException.Input(
                    Text.Invariant($"The matrix is truncated: it ends after {entry:N0} of the {entries:N0} values that it promises."));
            }

            var text = lines.Current;
            if (!TryWhole(ref text, out var row) || !TryWhole(ref text, out var column) || !TryValue(text, out var value))
            {
                throw Fault("should be a row, a column and a value");
            }

            if (row < 1 || row > Rows || column < 1 || column > Columns)
            {
                throw Fault(Text.Invariant($"is outside the matrix of {Rows:N0} x {Columns:N0}"));
            }

            isExact &= (float)value == value || double.IsNaN(value);
            gathered.Add((int)(samplesInRows ? row : column) - 1, (int)(samplesInRows ? column : row) - 1, (float)value);
        }

        if (!lines.IsTerminated)
        {
            request.Log.Warn("The last line of the matrix has no line end, so its value may be cut short. Is the file complete?");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryValue(ReadOnlySpan<byte> rest, out double value)
    {
        var text = rest[Ascii.Trim(rest)];
        if (!hasValues || CellText.IsUsualMissing(text))
        {
            value = hasValues ? double.NaN : 1;
            return hasValues != text.IsEmpty;
        }

        return CellText.TryPlain(text, (byte)'.', out value);
    }

    /// <summary>Passes over comments and empty lines.</summary>
    private bool NextLine()
    {
        while (lines.Next())
        {
            if (lines.Current is [not (byte)'%', ..] && lines.Current.ContainsAnyExcept((byte)' '))
            {
                return true;
            }
        }

        return false;
    }

    private SkerryException Fault(string complaint) => SkerryException.Input(
        Text.Invariant($"Line {lines.Number} of the matrix, {ReadLog.Quote(Encoding.Latin1.GetString(lines.Current))}, {complaint}."));
}
