using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Parquet;
using Parquet.Schema;

namespace Skerry.Reading;

/// <summary>
/// A Parquet file is a data frame like a CSV file, so it becomes a <see cref="Grid"/>, and its ids, labels and orientation are
/// settled by the same rules. It is read a row group at a time.
/// </summary>
internal sealed class ParquetFile
{
    private const string Format = "Parquet";

    private readonly MatrixRequest request;
    private readonly List<DataField> fields;
    private readonly Grid grid;
    private readonly int rowCount;

    private ParquetFile(ParquetReader reader, MatrixRequest request)
    {
        this.request = request;
        fields = ChooseFields(reader, request.Log);
        var rows = reader.RowGroups.Sum(group => group.RowCount);
        if (rows != reader.Metadata!.NumRows || reader.RowGroups.Any(group => group.RowCount < 0))
        {
            throw new InvalidDataException("Its row groups do not add up to the rows that it states.");
        }

        Limits.RequireSize(rows, fields.Count);
        rowCount = (int)rows;
        grid = new Grid([.. fields.Select(field => IsUnnamedIndex(field.Name) ? "" : field.Name.Trim())]) { LineWord = "Row" };
    }

    public static Layout Read(MatrixRequest request)
    {
        var grid = ReadGrid(request);
        return LongTable.TryPivot(grid, Format, request.Options, request.Log) ?? new Layout(Format, grid);
    }

    private static Grid ReadGrid(MatrixRequest request) => GuardedFile.Blaming(Format, () =>
    {
        using var stream = new GuardedFile(request.Path, request.Cancellation);
        stream.Allow(stream.Length / 8);
        new ParquetCheck(stream).RequireFooter();
        var reader = ParquetReader.CreateAsync(stream, cancellationToken: request.Cancellation).GetAwaiter().GetResult();
        var file = new ParquetFile(reader, request);
        foreach (var group in reader.RowGroups.Where(group => group.RowCount > 0))
        {
            file.AddRows(file.ReadColumns(group, stream), (int)group.RowCount);
        }

        return file.grid;
    });

    private static bool IsUnnamedIndex(string name) => name.StartsWith("__index_level_", StringComparison.Ordinal);

    /// <summary>The columns of plain values. pandas stores its index last, and it goes first here, as it would in a CSV file.</summary>
    private static List<DataField> ChooseFields(ParquetReader reader, ReadLog log)
    {
        static bool IsPlain(Parquet.Schema.Field field) => field is DataField { IsArray: false } data
            && (ParquetColumn.HoldsNumbers(data.ClrType) || ParquetColumn.HoldsText(data.ClrType));
        var all = reader.Schema.Fields;
        if (all.Where(field => !IsPlain(field)).Select(field => field.Name).ToList() is [_, ..] others)
        {
            log.Warn($"Columns that hold neither plain numbers nor text were left out: {Text.List(others, 12)}.");
        }

        var pandas = reader.CustomMetadata.TryGetValue("pandas", out var json) ? JsonNode.Parse(json) : null;
        var index = pandas?["index_columns"]?.AsArray().OfType<JsonValue>().Select(name => name.ToString()).ToList() ?? [];
        List<DataField> fields = [.. all.Where(IsPlain).Cast<DataField>().OrderBy(field => !index.Contains(field.Name))];
        return fields.Count > 0 ? fields : throw SkerryException.Input("The file has no column of plain numbers or text.");
    }

    private ParquetColumn[] ReadColumns(ParquetRowGroupReader group, GuardedFile stream)
    {
        var rows = (int)group.RowCount;
        var bytes = (double)fields.Count * ((sizeof(double) * (double)rows) + (sizeof(float) * (double)rowCount));
        MemoryBudget.Require(bytes, $"Reading a row group of {Text.Count(rows, "row")} into the table", "Write smaller row groups.");
        var columns = new ParquetColumn[fields.Count];
        for (var column = 0; column < columns.Length; column++)
        {
            var field = fields[column];
            if (group.GetMetadata(field)?.MetaData is not { } description || description.NumValues != rows)
            {
                throw new InvalidDataException($"The column {ReadLog.Quote(field.Name)} does not have a value for each row.");
            }

            stream.Allow(rows);
            new ParquetCheck(stream).RequirePages(description);
            using var data = group.ReadRawColumnDataBaseAsync(field, request.Cancellation).AsTask().GetAwaiter().GetResult();
            columns[column] = ParquetColumn.Of(data, rows, field.MaxDefinitionLevel > 0);
        }

        return columns;
    }

    private void AddRows(ParquetColumn[] columns, int rows)
    {
        var tuning = request.Options.Tuning;
        var isLarge = (long)rowCount * grid.Width > tuning.SingleFromCells;
        var rowsLookedAt = SingleRows.RowsLookedAt(grid.Width, tuning.SingleFromCells);
        var cells = new double[grid.Width];
        for (var column = 0; grid.Height == 0 && column < columns.Length; column++)
        {
            if (columns[column].Texts is not null)
            {
                grid.SpeltColumns[column] = [];
            }
        }

        for (var row = 0; row < rows; row++)
        {
            request.Cancellation.ThrowIfCancellationRequested();
            Gather(columns, row, cells);
            var slot = grid.Height;
            if (grid.Singles?.TryStore(slot, cells) ?? false)
            {
                grid.AddSingleRow(slot + 1, slot);
            }
            else
            {
                cells.CopyTo(grid.AddRow(slot + 1, slot));
            }

            if (isLarge && grid.Height == rowsLookedAt && SingleRows.For(grid, rowsLookedAt) is { } singles)
            {
                singles.Reserve(rowCount, rowCount);
                grid.UseSingles(singles);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ParquetColumn[] columns, int row, double[] cells)
    {
        for (var column = 0; column < cells.Length; column++)
        {
            if (columns[column].Texts is { } texts)
            {
                cells[column] = TextCell(texts[row], column);
                continue;
            }

            // The file's own NaN could have the bits of a word.
            var number = columns[column][row];
            cells[column] = double.IsNaN(number) ? grid.Missing(column) : number;
        }
    }

    private double TextCell(string text, int column)
    {
        grid.SpeltColumns[column].Add(text);
        return CellText.IsMissing(text) ? grid.Missing(column)
            : !text.Contains(',') && CellText.TryNumber(text, '.', out var number) ? number
            : grid.Word(text, column);
    }
}
