using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Skerry.Reading;

/// <summary>Turns one sheet of an Excel workbook into tab-delimited lines, so that it is read by the same rules as text.</summary>
internal static class Workbook
{
    private const int RowsToTellTable = 200;

    /// <summary>The rectangle around a sheet's cells, empty ones included, all of which the library walks through.</summary>
    private const long MostCells = 100_000_000;

    public static RecordReader Records(Stream file, string? sheet, ReadLog log, CancellationToken cancellation)
    {
        // ExcelDataReader asks for Windows-1252 whatever the file holds.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var bytes = WorkbookPackage.Load(file);
        try
        {
            WorkbookPackage.Check(bytes);
            using var reader = ExcelReaderFactory.CreateReader(bytes);
            var chosen = ChooseSheet(reader, sheet, log);
            reader.Reset();
            for (var i = 0; i < chosen; i++)
            {
                reader.NextResult();
            }

            var (text, hasFractions) = AsText(reader, log, cancellation);
            WorkbookFormulas.RequireValues(bytes, reader.Name, cancellation);
            var lines = new LineReader(text, cancellation);
            return new RecordReader(lines, log) { Sheet = reader.Name, Mark = hasFractions ? DecimalMark.Point : null };
        }
        catch (Exception failure) when (failure is not (SkerryException or OperationCanceledException or OutOfMemoryException))
        {
            // The library has no one exception for a damaged file.
            throw SkerryException.Input($"The workbook is truncated, damaged or locked by a password ({failure.Message})", failure);
        }
    }

    private static int ChooseSheet(IExcelDataReader reader, string? wanted, ReadLog log)
    {
        var names = new List<string>();
        var tables = new List<int>();
        do
        {
            if (wanted is null && reader.ResultsCount > 1 && reader.VisibleState == "visible" && HoldsTable(reader))
            {
                tables.Add(names.Count);
            }

            names.Add(reader.Name);
        }
        while (reader.NextResult());

        if (wanted is not null)
        {
            return Names.Find(names, wanted) is [var found, ..]
                ? found
                : throw SkerryException.Input($"There is no sheet {ReadLog.Quote(wanted)}. The workbook has: {Text.List(names, 20)}.");
        }

        if (tables.Count > 1)
        {
            log.Warn($"Several sheets hold tables: {Text.List([.. tables.Select(i => names[i])], 12)}. "
                + "The first was read; --sheet picks another.");
        }

        return tables.FirstOrDefault();
    }

    /// <summary>A sheet of notes has hardly any numbers.</summary>
    private static bool HoldsTable(IExcelDataReader reader)
    {
        var numericRows = 0;
        for (var row = 0; row < RowsToTellTable && numericRows < 2 && reader.Read(); row++)
        {
            numericRows += Enumerable.Range(0, reader.FieldCount).Any(column => reader.GetValue(column) switch
            {
                string text => CellText.TryNumber(text.Replace(',', '.'), '.', out _),
                var value => value is double or int,
            }) ? 1 : 0;
        }

        return numericRows == 2;
    }

    private static (MemoryStream Text, bool HasFractions) AsText(IExcelDataReader reader, ReadLog log, CancellationToken cancellation)
    {
        if ((long)reader.FieldCount * reader.RowCount > MostCells)
        {
            throw SkerryException.Input($"Sheet {ReadLog.Quote(reader.Name)} spans {Text.Count(reader.RowCount, "row")} and "
                + $"{Text.Count(reader.FieldCount, "column")}, over the limit of {Text.Count(MostCells, "cell")}. "
                + "Delete any stray cell far from the table, or save the sheet as CSV.");
        }

        var hiddenRows = new List<string>();
        var isFilled = new bool[reader.FieldCount];
        var text = new MemoryStream();
        var cells = new string[reader.FieldCount];
        var hasFractions = false;
        using var writer = new StreamWriter(text, leaveOpen: true);
        while (reader.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = Spell(reader, column);
                isFilled[column] |= cells[column].Length > 0;
                hasFractions |= reader.GetValue(column) is double number && !double.IsInteger(number);
            }

            var isEmpty = Array.TrueForAll(cells, cell => cell.Length == 0);
            if (!isEmpty && reader.RowHeight == 0)
            {
                hiddenRows.Add(Text.Invariant($"{reader.Depth + 1}"));
            }

            writer.WriteLine(isEmpty ? "" : string.Join('\t', cells));
            WorkbookPackage.RequireSize(text.Length);
        }

        var hiddenColumns = Enumerable.Range(0, cells.Length).Where(column => isFilled[column] && reader.GetColumnWidth(column) == 0);
        WarnOfHidden("rows", hiddenRows, log);
        WarnOfHidden("columns", [.. hiddenColumns.Select(ColumnLetters)], log);
        writer.Flush();
        text.Position = 0;
        return (text, hasFractions);
    }

    /// <summary>A filter hides rows too, so what is hidden may be wanted or not.</summary>
    private static void WarnOfHidden(string lines, List<string> places, ReadLog log)
    {
        if (places.Count > 0)
        {
            log.Warn($"Hidden {lines} of the sheet were read like the rest: {Text.List(places, 8)}. --ignore leaves them out by name.");
        }
    }

    private static string ColumnLetters(int column) => (column >= 26 ? ColumnLetters((column / 26) - 1) : "") + (char)('A' + (column % 26));

    /// <summary>
    /// LibreOffice writes D-MMM where Excel writes d-mmm. A colour or a locale in brackets, as [Red], is no part of the date.
    /// </summary>
    private static bool ShowsDayWithoutYear(string format)
    {
        var date = format[(format.LastIndexOf(']') + 1)..];
        return date.Contains('d', StringComparison.OrdinalIgnoreCase) && !date.Contains('y', StringComparison.OrdinalIgnoreCase);
    }

    private static string Spell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) switch
        {
            null or CellError.NA => "",
            CellError.DIV0 => "#DIV/0!",
            CellError.NAME => "#NAME?",
            var error => $"#{error}!",
        },
        string text when text.AsSpan().ContainsAny('"', '\t') =>
            $"\"{text.ReplaceLineEndings(" ").Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
        string text => text.ReplaceLineEndings(" "),
        bool truth => truth ? "TRUE" : "FALSE",

        // SEPT2 typed into Excel becomes a date that shows as 2-Sep.
        DateTime date when reader.GetNumberFormatString(column, null) is { } format && ShowsDayWithoutYear(format) =>
            date.ToString("d-MMM", CultureInfo.InvariantCulture),
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
