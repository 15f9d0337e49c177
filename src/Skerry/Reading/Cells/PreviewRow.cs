namespace Skerry.Reading;

/// <summary>One of a file's first rows, with what each cell could be. The delimiter, header and decimal mark are told from these.</summary>
internal sealed class PreviewRow
{
    private readonly Kind[] kinds;

    private PreviewRow(RecordReader record)
    {
        Cells = record.Texts(record.Count);
        kinds = new Kind[Cells.Length];
        Extent = record.Extent;
        Bytes = record.Lines.Current.Length;
        for (var cell = 0; cell < Cells.Length; cell++)
        {
            kinds[cell] = KindOf(record.Bytes(cell), Cells[cell]);
            Filled += Cells[cell].Length > 0 ? 1 : 0;
            if (kinds[cell] is Kind.Whole or Kind.Fraction)
            {
                Numbers++;
                NumberBytes += Cells[cell].Length;
                QuotedNumbers += record.Fields[cell].IsQuoted ? 1 : 0;
            }
        }

        IsComment = Cells[0] is ['#', ..] && IsWord(0) && (Numbers == 0 || Cells[0] is ['#'] or ['#', ' ' or '#', ..]);
    }

    private enum Kind : byte
    {
        Missing,
        Word,
        Whole,
        Fraction,
    }

    public string[] Cells { get; }

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Extent { get; }

    /// <summary>How many cells are not empty.</summary>
    public int Filled { get; }

    public int Numbers { get; }

    public int QuotedNumbers { get; }

    public int Bytes { get; }

    public int NumberBytes { get; }

    public bool IsComment { get; }

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public static List<PreviewRow> Split(byte[] lines, char delimiter)
    {
        const int MostRows = 1000;
        var records = new RecordReader(new LineReader(new MemoryStream(lines)), new ReadLog()) { Delimiter = delimiter };
        var rows = new List<PreviewRow>();
        for (var counted = 0; counted < MostRows && records.Next(); counted += rows[^1].IsComment ? 0 : 1)
        {
            rows.Add(new PreviewRow(records));
        }

        return rows;
    }

    /// <summary>Whether a column holds numbers, and no more words than numbers.</summary>
    public static bool IsNumeric(IReadOnlyList<PreviewRow> rows, int column)
    {
        var numbers = 0;
        var words = 0;
        for (var i = 0; i < rows.Count; i++)
        {
            numbers += rows[i].IsNumber(column) ? 1 : 0;
            words += rows[i].IsWord(column) ? 1 : 0;
        }

        return numbers > 0 && numbers >= words;
    }

    /// <summary>The length of row that accounts for the most cells.</summary>
    public static int UsualLength(IReadOnlyList<PreviewRow> rows)
    {
        var cells = new Dictionary<int, int>();
        var usual = 0;
        foreach (var row in rows)
        {
            var length = row.Cells.Length;
            cells[length] = cells.GetValueOrDefault(length) + length;
            usual = cells[length] >= cells.GetValueOrDefault(usual) ? length : usual;
        }

        return usual;
    }

    public bool IsWord(int column) => column < kinds.Length && kinds[column] == Kind.Word;

    public bool IsNumber(int column) => column < kinds.Length && kinds[column] is Kind.Whole or Kind.Fraction;

    public bool IsFraction(int column) => column < kinds.Length && kinds[column] == Kind.Fraction;

    private static Kind KindOf(ReadOnlySpan<byte> bytes, string text) =>
        CellText.TryPlain(bytes, (byte)'.', out var value) || CellText.TryNumber(text, ',', out value)
            || CellText.TryNumber(text, '.', out value)
            ? double.IsInteger(value) ? Kind.Whole : Kind.Fraction
            : CellText.IsMissing(text) ? Kind.Missing : Kind.Word;
}
