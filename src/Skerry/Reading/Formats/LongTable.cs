namespace Skerry.Reading;

/// <summary>Turns a table with a row for each pair of a sample and a variable into a matrix.</summary>
internal sealed class LongTable(Grid source, LongColumns found, ReadOptions options, ReadLog log)
{
    /// <summary>Null if the table is not long.</summary>
    public static Layout? TryPivot(Grid grid, string format, ReadOptions options, ReadLog log) =>
        new LongTableFinder(grid, options).Find() is { } found ? new LongTable(grid, found, options, log).Pivot(format) : null;

    private Layout Pivot(string format)
    {
        Report();
        List<int> used = [found.Value, .. found.Variables.Columns, .. found.Samples.Columns.Count == 1 ? found.Samples.Columns : []];
        var others = Enumerable.Range(0, source.Width).Except(used).Where(column => source.MissingInColumn[column] < source.Height)
            .ToList();
        var ofSamples = others.FindAll(column => IsAskedFor(column) || DescribesSamples(column));
        var ofVariables = others.Except(ofSamples).Where(column => found.Variables.Determines(source, column)).ToList();
        if (others.Except(ofSamples).Except(ofVariables).Except(found.OtherValues).ToList() is [_, ..] unused)
        {
            log.Note($"Columns that describe single values are left out: {Text.List(unused.ConvertAll(Heading), 12)}.");
        }

        List<int> leading = [found.Variables.Columns[0], .. ofVariables];
        var matrix = new SampleColumns(leading.ConvertAll(Heading), found.Samples.Names(source), found.Variables.Levels);
        Fill(matrix);
        var grid = matrix.ToGrid((variable, column) => source.Spelling(found.Variables.FirstRows[variable], leading[column]));
        var layout = SampleColumns.Layout($"a long table, in {format}", grid, leading.Count);
        layout.ColumnLabels.AddRange(ofSamples.Select(column => new Annotation(
            Heading(column), [.. new string?[leading.Count], .. found.Samples.FirstRows.Select(row => source.Label(row, column))])));
        return layout;
    }

    /// <summary>A column that an option names is handed on, so that the option finds it.</summary>
    private bool IsAskedFor(int column) => options.Ignore.Contains(source.Header[column])
        || (Names.Find(options.Labels, source.Header[column]).Count > 0 && found.Samples.Determines(source, column));

    private bool DescribesSamples(int column) => found.Samples.Determines(source, column) && !found.Variables.Determines(source, column);

    private string Heading(int column) => source.Header[column].Length > 0 ? source.Header[column] : Text.Invariant($"V{column + 1}");

    private void Report()
    {
        var samples = string.Join(" with ", found.Samples.Columns.Select(column => ReadLog.Quote(Heading(column))));
        var variables = Heading(found.Variables.Columns[0]);
        log.Note($"Each row is one value ({ReadLog.Quote(Heading(found.Value))}) of a sample ({samples}) and a variable "
            + $"({ReadLog.Quote(variables)}). --samples-in rows reads each row as a sample instead.");
        if (found.IsGuess)
        {
            log.Warn($"It is not clear which column names the samples; {samples} was taken. If it is the other, use --id {variables}.");
        }

        if (options.Measure is { } wanted)
        {
            Measure.Find([Heading(found.Value), .. found.OtherValues.Select(Heading)], wanted);
        }

        if (found.OtherValues.Count > 0)
        {
            log.Note(Measure.Announce(Heading(found.Value), found.OtherValues.ConvertAll(Heading)));
        }
    }

    private void Fill(SampleColumns matrix)
    {
        var height = found.Samples.Codes.Length;
        if (height < source.Height)
        {
            log.Warn("The last row sums up the others, and is left out.");
        }

        List<int> keys = [.. found.Samples.Columns, .. found.Variables.Columns];
        keys.RemoveAll(column => source.MissingInColumn[column] == 0);
        for (var row = 0; row < height; row++)
        {
            if (keys.Count > 0 && keys.FindAll(column => source.Spelling(row, column).Length == 0) is [var blank, ..])
            {
                throw SkerryException.Input(
                    $"{source.Place(row, blank)} is empty, but every row of a long table must name its sample and its variable.");
            }

            matrix.Set(found.Samples.Codes[row], found.Variables.Codes[row], SampleColumns.Value(source, row, found.Value));
        }

        var areCounts = matrix.HoldsCounts;
        if (matrix.FillAbsent(areCounts ? 0 : double.NaN) is var absent and > 0)
        {
            var outcome = areCounts ? "zero, since the values are counts. --missing-value 0 makes them missing" : "missing values";
            log.Warn($"{Text.Count(absent, "pair")} of a sample and a variable had no row, and became {outcome}.");
        }
    }
}
