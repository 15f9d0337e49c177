namespace Skerry.Reading;

/// <summary>Settles the role of every row and column of a <see cref="Layout"/>, obeying the options, and makes the table.</summary>
internal sealed class TableBuilder(Layout layout, ReadOptions options, ReadLog log)
{
    private readonly Grid grid = layout.Grid;
    private readonly string[] columnNames = new string[layout.Grid.Width];
    private readonly string[] rowNames = new string[layout.Grid.Height];
    private int idColumn;
    private MeasureBlock? measures;

    public SamplesIn SamplesIn { get; private set; }

    private bool InRows => SamplesIn == SamplesIn.Rows;

    /// <summary>Genes stay genes when the user asks to cluster them.</summary>
    private bool RowsAreFeatures =>
        !InRows || (options.SamplesIn is not null && idColumn != Layout.NoIdColumn && Names.HeadsGenes(grid.Header[idColumn]));

    public Table Build()
    {
        if (grid.Height == 0)
        {
            throw SkerryException.Input("The table has a header and no data rows.");
        }

        MissingValues.BlankWord(grid, options.MissingValue, log);
        NameRowsAndColumns();
        measures = layout.IsExact || layout.IsAssembled || !layout.HasHeader ? null : MeasureBlock.Find(layout);
        Ignore();
        SamplesIn = new Orientation(layout, idColumn, rowNames, options, measures).Decide(log);
        TakeLabels();
        ChooseMeasure();
        if (!layout.IsExact)
        {
            new Screening(layout, rowNames, options, log).Run(SamplesIn, RowsAreFeatures);
        }

        var rows = Layout.Where(layout.Rows, Role.Data);
        var columns = Layout.Where(layout.Columns, Role.Data);
        if (rows.Count == 0 || columns.Count == 0)
        {
            throw SkerryException.Input(
                $"No {(rows.Count == 0 ? "row" : "column")} of data is left beside ids, labels and text. {string.Join(' ', log.Notes)}");
        }

        WarnOfUnnamed(rows, columns);
        MissingValues.BlankNumber(grid, rows, columns, SamplesIn, options.MissingValue, log);
        var (ids, names) = InRows ? (Pick(rowNames, rows), Pick(columnNames, columns)) : (Pick(columnNames, columns), Pick(rowNames, rows));
        Names.MakeUnique(ids, "sample ids", log);
        Names.MakeUnique(names, "variable names", log);
        var stated = ColumnTypes.Stated(options, names, InRows ? columnNames : rowNames);
        var matrix = new MatrixCopy(layout, rows, columns, SamplesIn, stated, options.Tuning, log);
        var table = new Table(matrix.Store, ids, WithSymbols(matrix.Variables(names), rows))
        {
            Annotations = Annotations(InRows ? rows : columns),
            Notes = log.Notes,
            Warnings = log.Warnings,
        };
        foreach (var variable in stated.Keys)
        {
            ColumnTypes.Check(table, variable, log);
        }

        return table;
    }

    private static string[] Pick(string[] names, List<int> positions) => [.. positions.ConvertAll(position => names[position])];

    private Variable[] WithSymbols(Variable[] variables, List<int> rows) => !InRows && GeneSymbols.Of(layout, rows) is { } symbols
        ? [.. variables.Select((variable, row) => variable with { Symbol = symbols[row] })]
        : variables;

    private void ChooseMeasure()
    {
        if (measures is not null && (RowsAreFeatures || options.Measure is not null))
        {
            measures.Choose(options.Measure, columnNames, log);
        }
        else if (options.Measure is not null && !layout.IsAssembled)
        {
            throw SkerryException.Input(
                $"--measure: the samples do not have several measures. The columns are: {Text.List(columnNames, 12)}.");
        }
        else
        {
            measures?.WarnOfKept(log);
        }
    }

    private void NameRowsAndColumns()
    {
        for (var column = 0; column < grid.Width; column++)
        {
            columnNames[column] = layout.ColumnName(column);
            if (grid.Header[column].Length == 0 && grid.MissingInColumn[column] == grid.Height)
            {
                layout.Columns[column] = Role.Skipped;
            }
        }

        idColumn = layout.IsAssembled ? 0 : new IdColumnFinder(layout, options, log).Find(columnNames);
        for (var row = 0; row < grid.Height; row++)
        {
            rowNames[row] = idColumn == Layout.NoIdColumn ? Text.Invariant($"{row + 1}")
                : grid.Spelling(row, idColumn) is { Length: > 0 } name ? name
                : Text.Invariant($"row{row + 1}");
        }

        if (idColumn == Layout.NoIdColumn)
        {
            log.Note("No column names the rows, so they are numbered from 1; --id picks one.");
            return;
        }

        layout.Columns[idColumn] = Role.Skipped;
        var heading = grid.Header[idColumn].Length > 0 ? $" ({grid.Header[idColumn]})" : "";
        if (!layout.IsAssembled)
        {
            log.Note(Text.Invariant($"Column {idColumn + 1}{heading} names the rows."));
        }
    }

    private void Ignore()
    {
        foreach (var name in options.Ignore)
        {
            List<int> columns = [.. Names.Find(columnNames, name), .. measures?.ColumnsOf(name) ?? []];
            var positions = columns.Count > 0 ? columns : Names.Find(rowNames, name);
            var roles = columns.Count > 0 ? layout.Columns : layout.Rows;
            positions.ForEach(position => roles[position] = Role.Skipped);
            if (positions.Count == 0 && layout.ColumnLabels.RemoveAll(label => label.Name == name) == 0)
            {
                // New samples for a saved model need not have what was left out of the old ones.
                var complaint = $"--ignore: there is no column or row {ReadLog.Quote(name)}. The columns are: "
                    + $"{Text.List(columnNames, 12)}.";
                log.Warn(options.ExpectedVariables is null ? throw SkerryException.Input(complaint) : complaint);
            }
        }

        if (options.Ignore.Count > 0)
        {
            log.Note($"Left out as asked: {Text.List([.. options.Ignore], 12)}.");
        }
    }

    /// <summary>Each label takes the spelling that it was asked for by, which is how the caller will look it up.</summary>
    private void TakeLabels()
    {
        var (names, roles) = InRows ? (columnNames, layout.Columns) : (rowNames, layout.Rows);
        var carried = InRows ? [] : layout.ColumnLabels.ConvertAll(label => label.Name);
        foreach (var name in options.Labels)
        {
            if (Names.Find(carried, name) is [var index, ..])
            {
                layout.ColumnLabels[index] = layout.ColumnLabels[index] with { Name = name };
                continue;
            }

            var positions = Names.Find(names, name);
            if (positions.Count == 0 && Names.Find(options.SheetHeadings, name).Count == 0)
            {
                carried.AddRange(options.SheetHeadings);
                var line = InRows ? "column" : "row";
                var known = carried.Count > 0 ? $"annotations are: {Text.List(carried, 30)}" : $"{line}s are: {Text.List(names, 20)}";
                throw SkerryException.Input(
                    $"There is no {line} {ReadLog.Quote(name)} to take labels from (samples are in {Orientation.Word(SamplesIn)}). "
                    + $"The {known}.");
            }

            positions.ForEach(position => (roles[position], names[position]) = (Role.Label, name));
        }
    }

    private List<Annotation> Annotations(List<int> samples)
    {
        var labelColumns = Layout.Where(layout.Columns, Role.Label);
        List<Annotation> annotations = InRows
            ? labelColumns.ConvertAll(column => new Annotation(columnNames[column], samples.ConvertAll(row => grid.Label(row, column))))
            : [
                .. layout.ColumnLabels.ConvertAll(label => label with { Values = samples.ConvertAll(column => label.Values[column]) }),
                .. Layout.Where(layout.Rows, Role.Label).ConvertAll(
                    row => new Annotation(rowNames[row], samples.ConvertAll(column => grid.Label(row, column)))),
            ];
        string[] names = [.. annotations.ConvertAll(annotation => annotation.Name)];
        Names.MakeUnique(names, "annotation names", log);
        if (names.Length > 0)
        {
            log.Note($"Kept as annotations of the samples, and not as variables: {Text.List(names, 12)}.");
        }

        if (!InRows && labelColumns.Count > 0)
        {
            log.Note($"Columns that describe the variables are left out: {Text.List(Pick(columnNames, labelColumns), 12)}.");
        }

        return [.. annotations.Select((annotation, i) => annotation with { Name = names[i] })];
    }

    private void WarnOfUnnamed(List<int> rows, List<int> columns)
    {
        if (layout.HasHeader && !layout.ColumnsAreSettled
            && columns.FindAll(column => grid.Header[column].Length == 0) is [_, ..] unnamedColumns)
        {
            log.Warn($"Columns with no name were named by their position: {Text.List(Pick(columnNames, unnamedColumns))}.");
        }

        if (idColumn != Layout.NoIdColumn && rows.FindAll(row => grid.Spelling(row, idColumn).Length == 0) is [_, ..] unnamedRows)
        {
            log.Warn($"Rows with no name were named by their position: {Text.List(Pick(rowNames, unnamedRows))}.");
        }
    }
}
